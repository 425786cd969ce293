#include "core/anatomy/creature/limb_sorting.h"

#include "core/base/tree.h"

#include <algorithm>
#include <map>
#include <numbers>

namespace marrow {
namespace {

/// 0 at `none`, 1 at `full`, and linear between.
struct Ramp {
    double none;
    double full;

    double operator()(double value) const { return std::clamp((value - none) / (full - none), 0.0, 1.0); }
};

/// Lengths are parts of the figure's size. Tuned on the creatures of the training set.
struct SortingTuning {
    Ramp grounded{0.45, 0.12};  ///< By its lowest point's height, as a part of its base's.
    Ramp sheet{1.5, 2.8};       ///< By its area over that of a tube of its girth.
    Ramp broad{0.01, 0.05};     ///< By its area, in squared sizes.
    Ramp on_top{0.5, 0.8};      ///< By the sine of the slope from the middle of the trunk to its base.
    Ramp trailing{0.35, 0.6};   ///< By the part of its length that lies on the ground.
    Ramp ear_sized{0.2, 0.1};   ///< By its part of all the skin. An elephant's ear has less than the last.
    double snout = 0.06;        ///< What grows this near to the front end is on the head, if there is one or not.
    double foreleg_gap = 0.3;   ///< In its lengths: an arm that comes this near to the hind feet's level is a leg.
    double off_centre = 0.12;   ///< In its lengths: a limb that keeps nearer to the middle has no side.
    double longest_fin = 0.36;  ///< Of the trunk with its tail. Longer sheets on a legless body are wings.
    double shortest_leg = 0.45; ///< Of the longest.
    double shortest_arm = 0.055;
    double shortest_tentacle = 0.2;
    double antenna_girths = 11;  ///< An antenna is longer than this, and an ear shorter.
    double smallest_wing = 0.55; ///< Of the area of the largest on its side.
};

constexpr SortingTuning sorting_tuning;

struct LimbTraits {
    double length = 0;
    double span = 0; ///< From the middle of the body to its tip, across or up.
    double girth = 0;
    double area = 0;
    double lowest = 0;
    double sideways = 0; ///< How far it is to the left of what holds it, on average, in its lengths.
    double grounded = 0; ///< This and the rest go from 0 to 1.
    double downward = 0;
    double sheet = 0;
    double trailing = 0;
    double on_head = 0;
    double on_top = 0; ///< Of the body, pointing up.
    double on_tail = 0;
    double ear_sized = 0;
    Votes votes{};
};

LimbTraits traits_of(const StickFigure& figure, std::span<const FigureLimb> limbs, int index) {
    const FigureLimb& limb = limbs[index];
    const std::span<const int> path = limb.free_part();
    const std::vector<double> along = figure.distances_along(path);
    const StickNode& base = figure.nodes[path.front()];
    LimbTraits traits{.length = along.back()};
    double lowest = base.place.y();
    double tube = 0;
    for (int place = 1; place < count_of(path); ++place) {
        const StickNode& node = figure.nodes[path[place]];
        const double share = (along[place] - along[place - 1]) / traits.length;
        traits.girth += share * node.girth;
        traits.sideways += share * (node.place.x() - figure.nodes[limb.holder].place.x()) / traits.length;
        traits.trailing += node.place.y() - 2 * node.girth < figure.ground ? share : 0;
        tube += 2 * std::numbers::pi * node.girth * share * traits.length;
        lowest = std::min(lowest, node.place.y() - node.girth);
    }
    for (const FigureLimb& part : limbs) {
        if (&part != &limb && part.parent_limb != index)
            continue;
        for (const int node : part.free_part()) {
            traits.area += figure.nodes[node].area;
            traits.votes.chances += figure.nodes[node].area * figure.nodes[node].votes.chances;
        }
    }
    constexpr double tiny = 1e-12;
    traits.votes.chances /= traits.area + tiny;
    traits.grounded = sorting_tuning.grounded((lowest - figure.ground) /
                                              (figure.nodes[limb.holder].place.y() - figure.ground + tiny));
    traits.downward = std::max(0.0, base.place.y() - figure.nodes[path.back()].place.y()) / traits.length;
    traits.on_top = sorting_tuning.on_top((base.place - figure.nodes[limb.holder].place).normalized().y());
    traits.sheet = sorting_tuning.sheet(traits.area / (tube + tiny));
    traits.trailing = sorting_tuning.trailing(traits.trailing);
    double skin = tiny;
    for (const StickNode& node : figure.nodes)
        skin += node.area;
    traits.ear_sized = sorting_tuning.ear_sized(traits.area / skin);
    traits.span = (figure.nodes[path.back()].place - figure.nodes[limb.holder].place).head<2>().norm() / figure.size;
    traits.lowest = lowest / figure.size;
    traits.length /= figure.size;
    traits.girth /= figure.size;
    traits.area /= figure.size * figure.size;
    return traits;
}

LimbKind on_the_head(const LimbTraits& traits) {
    return traits.length > sorting_tuning.antenna_girths * traits.girth && traits.sheet < 0.5 ? LimbKind::Antenna
                                                                                              : LimbKind::Ear;
}

/// Each kind's score is a weighted sum of the traits that speak for it and against it.
LimbKind kind_at_side(const LimbTraits& limb) {
    const Votes& votes = limb.votes;
    const double broad_sheet = limb.sheet * sorting_tuning.broad(limb.area);
    const double is_long = limb.length > sorting_tuning.shortest_tentacle ? 1 : 0;
    const double bears = std::max({limb.downward, votes[Vote::Leg] + votes[Vote::Arm],
                                   1 - votes.chances.sum() + votes[Vote::Head] + votes[Vote::Ear]});
    const double headlike = votes[Vote::Head] * (1 - limb.grounded); // No ear reaches the ground.
    const double fleshy = 1 - votes[Vote::Wing] - votes[Vote::Trunk];
    const std::array<std::pair<double, LimbKind>, 7> scores{{
        {1.6 * votes[Vote::Trunk], LimbKind::Other},
        {2 * votes[Vote::Leg] + limb.grounded * (votes[Vote::Arm] + 1.3 * bears) + 0.5 * limb.downward -
             0.8 * limb.sheet - 0.5 * limb.on_head - 1.5 * headlike - 0.3,
         LimbKind::Leg},
        {2 * votes[Vote::Arm] + votes[Vote::Leg] * (1 - limb.grounded) + 0.5 - limb.sheet - 0.5 * limb.on_head -
             headlike - limb.on_tail,
         limb.length > sorting_tuning.shortest_arm ? LimbKind::Arm : LimbKind::Other},
        {2.5 * votes[Vote::Wing] + (0.6 * limb.sheet + 1.2 * broad_sheet) * (1 - votes[Vote::Leg] - votes[Vote::Arm]) -
             1.5 * limb.grounded * limb.downward - 0.5 * limb.on_head - limb.on_tail,
         LimbKind::Wing},
        {limb.ear_sized * (2 * (votes[Vote::Ear] * (1 - limb.grounded) + headlike) + 0.7 * limb.on_head) + limb.on_top,
         on_the_head(limb)},
        {2 * votes[Vote::Tail] + limb.on_tail + 0.4 * votes[Vote::Trunk],
         limb.sheet > 0.5 ? LimbKind::Fin : LimbKind::Other},
        {is_long * (1 - limb.sheet) * (2.5 * limb.trailing * fleshy + 2 * votes[Vote::Tail] * (1 - limb.on_tail)),
         LimbKind::Tentacle},
    }};
    return std::ranges::max(scores).second;
}

LimbKind kind_in_middle(const LimbTraits& limb) {
    if (limb.votes[Vote::Leg] * limb.grounded > 0.5)
        return LimbKind::Leg;
    if (limb.sheet + limb.votes[Vote::Wing] > 0.5 && limb.on_head < 0.5)
        return LimbKind::Fin;
    if (limb.length > std::max(sorting_tuning.shortest_tentacle, sorting_tuning.antenna_girths * limb.girth) &&
        limb.sheet < 0.5)
        return limb.on_head > 0.5 ? on_the_head(limb) : LimbKind::Tentacle;
    return LimbKind::Other;
}

/// What a sheet is depends on the rest: a swimmer's are fins, and a walker's are tail feathers or frills.
void sort_sheets(std::span<FigureLimb> limbs, std::span<const LimbTraits> traits, double axis_length) {
    const bool has_legs = std::ranges::count(limbs, LimbKind::Leg, &FigureLimb::kind) > 0;
    double longest = 0;
    for (int limb = 0; limb < count_of(limbs); ++limb)
        longest = std::max(longest, limbs[limb].kind == LimbKind::Wing ? traits[limb].span : 0);
    const bool swims = !has_legs && longest < sorting_tuning.longest_fin * axis_length;
    for (int limb = 0; limb < count_of(limbs); ++limb) {
        LimbKind& kind = limbs[limb].kind;
        if (kind == LimbKind::Wing && swims)
            kind = LimbKind::Fin;
        if (kind == LimbKind::Fin && has_legs)
            kind = traits[limb].votes[Vote::Tail] > 0.5 ? LimbKind::Tail : LimbKind::Other;
    }
}

/// A much smaller wing beside a large one is a lobe of that, and must beat with it.
void join_lobes(const StickFigure& figure, std::span<FigureLimb> limbs, std::span<const LimbTraits> traits) {
    for (int index = 0; index < count_of(limbs); ++index) {
        FigureLimb& limb = limbs[index];
        const int largest = std::ranges::max(all_indices(count_of(limbs)), {}, [&](int other) {
            return limbs[other].kind == LimbKind::Wing && limbs[other].side == limb.side ? traits[other].area : 0;
        });
        if (limb.kind != LimbKind::Wing || traits[index].area >= sorting_tuning.smallest_wing * traits[largest].area)
            continue;
        limb.kind = traits[index].on_tail + traits[index].votes[Vote::Tail] > 1 ? LimbKind::Tail : LimbKind::Other;
        if (limb.kind == LimbKind::Tail)
            continue;
        limb.parent_limb = largest;
        limb.holder = std::ranges::min(limbs[largest].free_part(), {}, [&](int node) {
            return (figure.nodes[node].place - figure.nodes[limb.free_part().front()].place).norm();
        });
    }
}

/// Beside long legs, a short one is a palp or a fang.
void sort_short_legs(std::span<FigureLimb> limbs, std::span<const LimbTraits> traits) {
    double longest = 0;
    for (int limb = 0; limb < count_of(limbs); ++limb)
        longest = std::max(longest, limbs[limb].kind == LimbKind::Leg ? traits[limb].length : 0);
    for (int limb = 0; limb < count_of(limbs); ++limb) {
        if (limbs[limb].kind == LimbKind::Leg && traits[limb].length < sorting_tuning.shortest_leg * longest)
            limbs[limb].kind = LimbKind::Other;
    }
}

/// The votes call a front leg an arm, and a sprawling one does not reach down to the belly. Claws have more legs behind
/// them than one pair.
void sort_forelimbs(std::span<FigureLimb> limbs, std::span<const LimbTraits> traits) {
    const auto hind = std::ranges::find(limbs, LimbKind::Leg, &FigureLimb::kind);
    if (hind == limbs.end() || std::ranges::count(limbs, LimbKind::Leg, &FigureLimb::kind) > 2)
        return;
    for (int limb = 0; limb < count_of(limbs); ++limb) {
        if (limbs[limb].kind == LimbKind::Arm &&
            traits[limb].length > sorting_tuning.shortest_leg * traits[hind - limbs.begin()].length &&
            traits[limb].lowest - traits[hind - limbs.begin()].lowest <
                sorting_tuning.foreleg_gap * traits[limb].length)
            limbs[limb].kind = LimbKind::Leg;
    }
}

} // namespace

void sort_limbs(const StickFigure& figure, std::span<const int> axis, int head, std::span<FigureLimb> limbs) {
    const std::vector<double> along = figure.distances_along(axis);
    const int thickest = static_cast<int>(std::ranges::find(axis, 0) - axis.begin());
    std::vector<LimbTraits> traits;
    for (int index = 0; index < count_of(limbs); ++index) {
        FigureLimb& limb = limbs[index];
        LimbTraits& own = traits.emplace_back(traits_of(figure, limbs, index));
        const StickNode& tip = figure.nodes[limb.path.back()];
        const auto twin = std::ranges::find(limbs, tip.twin, [](const FigureLimb& other) { return other.path.back(); });
        limb.twin = twin == limbs.end() ? -1 : static_cast<int>(twin - limbs.begin());
        const bool is_central = figure.is_symmetric() ? limb.twin == index
                                                      : std::abs(own.sideways) < sorting_tuning.off_centre &&
                                                            own.grounded * own.downward < 0.5;
        limb.side = is_central ? Side::Centre : own.sideways > 0 ? Side::Left : Side::Right;
        if (limb.parent_limb >= 0) {
            limb.side = limbs[limb.parent_limb].side;
            continue;
        }
        const int place = static_cast<int>(std::ranges::find(axis, limb.holder) - axis.begin());
        const bool is_in_front = place >= head || along.back() - along[place] < sorting_tuning.snout * figure.size;
        own.on_head = is_in_front ? 1 - own.grounded : 0; // A spider's first legs seem to grow from its head.
        own.on_tail = place < thickest ? figure.nodes[limb.holder].votes[Vote::Tail] : 0;
        limb.kind = is_central ? kind_in_middle(own) : kind_at_side(own);
    }
    sort_short_legs(limbs, traits);
    sort_forelimbs(limbs, traits);
    sort_sheets(limbs, traits, along.back() / figure.size);
    join_lobes(figure, limbs, traits);
}

void number_limbs(const StickFigure& figure, std::span<FigureLimb> limbs) {
    std::vector<int> order = all_indices(count_of(limbs));
    std::ranges::stable_sort(order, std::greater<>(), [&](int limb) {
        const std::span<const int> path = limbs[limb].free_part();
        return limbs[limb].kind == LimbKind::Tail
                   ? figure.distances_along(path).back()
                   : figure.nodes[path.front()].place.z() + figure.nodes[path.back()].place.z();
    });
    std::map<std::pair<LimbKind, Side>, int> counts;
    for (const int limb : order)
        limbs[limb].pair = counts[{limbs[limb].kind, limbs[limb].side}]++;
}

} // namespace marrow
