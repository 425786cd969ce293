#include "core/predict/body/headings.h"

#include "core/base/parallel.h"
#include "core/base/rotation.h"
#include "core/predict/body/network_plan.h"

#include <numbers>

namespace marrow {
namespace {

/// What is not a count is in log odds.
struct HeadingTuning {
    int finalists = 4;          ///< The most first looks that are followed up,
    double behind = 7;          ///< and the furthest that they may be behind the best.
    double beyond_doubt = 4.5;  ///< What is seen so surely with Y up need not be laid on its side.
    double hopeless = -4;       ///< A sure creature that is no likelier to be a standard body is followed up roughly.
    int alignments = 2;         ///< Times that a finalist is turned to the axes of the body that was seen.
    int final_looks = 2;        ///< By which it is then judged.
    double usual_bonus = 1.7;   ///< For standing Y up and facing +Z, as glTF asks.
    double sideways_cost = 3.9; ///< Few files have another up, and there are twenty ways to.
    double turned_cost = 2.5;   ///< Of the rest, four in five face +Z, and so one in fifteen each other way.
    double spread_cost = 3;     ///< For each factor e in how far off the joints are expected to be.
};

constexpr HeadingTuning heading_tuning;

int effort(int count, const BodySearch& search) {
    return search.is_rough ? count / 2 : count;
}

/// The turns by right angles, of the world's axes or of the surface's own.
std::vector<Heading> first_headings(const OrientedPoints& surface, const BodySearch& search) {
    std::vector<Vec3> ups;
    for (int axis = 0; axis < 3; ++axis)
        ups.insert(ups.end(), {Vec3::Unit(axis), -Vec3::Unit(axis)});
    const Points centred = surface.positions.colwise() - surface.positions.rowwise().mean();
    const Vec3 longest = principal_axes(centred.lazyProduct(centred.transpose())).col(0);
    if (search.up)
        ups = {search.up->normalized()};
    else if (longest.cwiseAbs().maxCoeff() < std::cos(std::numbers::pi / 6))
        ups.insert(ups.end(), {longest, -longest});
    std::vector<Heading> all;
    if (search.front && !search.up) // It faces across its up.
        std::erase_if(ups, [&](const Vec3& up) {
            return std::abs(up.dot(search.front->normalized())) > std::cos(std::numbers::pi / 6);
        });
    for (const Vec3& up : ups) {
        const int headings = search.front ? 1 : search.up || up == Vec3::UnitY() ? 8 : 4;
        for (int heading = 0; heading < headings; ++heading) {
            const Vec3 front =
                search.front
                    ? search.front->normalized()
                    : Vec3(Eigen::AngleAxisd(2 * std::numbers::pi * heading / headings, up) * up.unitOrthogonal());
            Heading& own = all.emplace_back();
            own.axes << up.cross(front).transpose(), up.transpose(), front.transpose();
        }
    }
    return all;
}

double log_odds_of(double probability, const Mat3& axes) {
    constexpr double surest = 0.003; // Beyond this the odds say nothing more.
    return std::log((probability + 1e-9) / (1 - probability + surest)) + heading_tuning.usual_bonus -
           heading_tuning.sideways_cost * (1 - std::max(0.0, axes(1, 1))) -
           heading_tuning.turned_cost * std::max(0.0, axes(1, 1)) * (1 - std::max(0.0, axes(2, 2)));
}

/// What one look says of the likeliest standard body, and of any other creature.
struct Sighting {
    Heading body;
    Heading creature;
    Mat3 body_axes; ///< As its joints have them.
};

Sighting sight(const Viewer& viewer, const Mat3& axes, int sample, const BodySearch& search) {
    const BodyAnswer answer = viewer.look(axes, sample);
    const BodyKind kind = search.kind.value_or(likeliest_plan(answer));
    const double log_odds = log_odds_of(plan_probability(answer, kind), axes);
    return {{axes, kind, log_odds, log_odds - heading_tuning.spread_cost * answer.spreads.array().log().mean()},
            {axes, BodyKind::Free, log_odds_of(answer.creature, axes)},
            body_axes(filled_plan(kind, answer.joints))};
}

/// The best first.
std::vector<Sighting> first_sightings(const Viewer& viewer, const BodySearch& search) {
    std::vector<Heading> headings = first_headings(viewer.surface(), search);
    const auto on_side = std::ranges::stable_partition(
        headings, [&](const Heading& heading) { return heading.axes.row(1).isApprox(Vec3::UnitY().transpose()); });
    std::vector<Sighting> sightings;
    const auto look_until = [&](int end) {
        const int begin = count_of(sightings);
        sightings.resize(end);
        parallel_for(end - begin, 1,
                     [&](int i) { sightings[begin + i] = sight(viewer, headings[begin + i].axes, 0, search); });
    };
    look_until(count_of(headings) - static_cast<int>(on_side.size()));
    if (std::ranges::none_of(sightings,
                             [](const Sighting& seen) { return seen.body.log_odds > heading_tuning.beyond_doubt; }))
        look_until(count_of(headings));
    std::ranges::stable_sort(sightings, std::greater<>(), [](const Sighting& seen) { return seen.body.score; });
    return sightings;
}

Heading followed_up(const Viewer& viewer, const Mat3& first, const BodySearch& search) {
    Heading heading{first};
    const int alignments = effort(heading_tuning.alignments, search);
    const int final_looks = effort(heading_tuning.final_looks, search);
    for (int round = 1; round <= alignments; ++round) {
        const Mat3 seen = sight(viewer, heading.axes, round, search).body_axes;
        // What the artist said stays true.
        const bool keeps_up = !search.up || seen.row(1).dot(first.row(1)) > 0.5;
        if (keeps_up && (!search.front || seen.row(2).dot(first.row(2)) > 0.5))
            heading.axes = seen;
    }
    for (int round = 1; round <= final_looks; ++round) {
        const Heading seen = sight(viewer, heading.axes, alignments + round, search).body;
        heading.kind = seen.kind;
        heading.log_odds += seen.log_odds / final_looks;
        heading.score += seen.score / final_looks;
    }
    return heading;
}

} // namespace

BodyAnswer Viewer::look(const Mat3& axes, int sample) const {
    const int count = count_of(surface_.positions);
    std::vector<int> chosen(BodyNetwork::sample_size);
    for (int i = 0; i < count_of(chosen); ++i)
        chosen[i] = (sample * (count / 17 + 1) * 3 + i) % count;
    const bool is_mirrored = sample % 2 == 1;
    const Mat3 view = Vec3(is_mirrored ? -1 : 1, 1, 1).asDiagonal() * axes;
    Points points = gather(surface_.positions, chosen);
    const Vec3 centre = points.rowwise().mean();
    points.colwise() -= centre;
    const double radius = std::sqrt(points.squaredNorm() / count_of(points));
    BodyAnswer answer = network_.infer({view * points / radius, view * gather(surface_.normals, chosen)});
    const BodyAnswer seen = answer;
    for (int joint = 0; joint < body_joint_count; ++joint) {
        const int source = is_mirrored ? twin_joint(joint) : joint;
        answer.joints.col(joint) = centre + radius * view.transpose() * seen.joints.col(source);
        answer.spreads[joint] = radius * seen.spreads[source];
    }
    if (is_mirrored)
        answer.regions.middleRows(index_of(SkinRegion::UpperArm, Side::Left), limb_region_count)
            .swap(answer.regions.middleRows(index_of(SkinRegion::UpperArm, Side::Right), limb_region_count));
    for (int& point : answer.centres)
        point = chosen[point];
    return answer;
}

bool are_alike(const Mat3& axes, const Mat3& other) {
    constexpr double furthest = 0.3 * std::numbers::pi;
    return Eigen::AngleAxisd(axes * other.transpose()).angle() < furthest;
}

std::vector<Heading> likely_headings(const Viewer& viewer, BodySearch search) {
    const std::vector<Sighting> sightings = first_sightings(viewer, search);
    const Heading creature =
        std::ranges::max_element(sightings, {}, [](const Sighting& seen) { return seen.creature.log_odds; })->creature;
    const auto is_hopeless = [](const Sighting& seen) { return seen.body.log_odds < heading_tuning.hopeless; };
    if (!search.kind && creature.log_odds > heading_tuning.beyond_doubt && std::ranges::all_of(sightings, is_hopeless))
        search.is_rough = true;
    std::vector<Heading> headings;
    for (const Sighting& seen : sightings) {
        if (count_of(headings) < effort(heading_tuning.finalists, search) &&
            seen.body.score >= sightings[0].body.score - heading_tuning.behind)
            headings.push_back(seen.body);
    }
    if (headings.empty()) // The scores are no numbers.
        headings.push_back(sightings[0].body);
    if (!search.front) // Front and back are the easiest to confuse, so both get a fair trial.
        headings.push_back({Vec3(-1, 1, -1).asDiagonal() * headings[0].axes});
    parallel_for(count_of(headings), 1, [&](int i) { headings[i] = followed_up(viewer, headings[i].axes, search); });
    std::ranges::stable_sort(headings, std::greater<>(), &Heading::score);
    if (!search.kind)
        headings.push_back(creature);
    std::vector<Heading> distinct;
    for (const Heading& heading : headings) {
        if (std::ranges::none_of(distinct, [&](const Heading& kept) {
                return kept.kind == heading.kind && are_alike(kept.axes, heading.axes);
            }))
            distinct.push_back(heading);
    }
    return distinct;
}

} // namespace marrow
