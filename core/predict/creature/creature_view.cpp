#include "core/predict/creature/creature_view.h"

#include "core/base/parallel.h"
#include "core/base/rotation.h"
#include "core/mesh/objects.h"
#include "core/mesh/query/outer_surface.h"
#include "core/mesh/symmetry/mirror_plane.h"
#include "core/predict/body/headings.h"

#include <algorithm>
#include <cmath>

namespace marrow {
namespace {

/// Scores are in log odds, and lengths are parts of the diagonal.
struct ViewTuning {
    int surface_points = 8000;
    int mirror_probes = 600;
    double mirror_tolerance = 0.008; ///< A probe misses if its reflection is further from the surface.
    double most_misses = 0.05;       ///< Of the probes, in a symmetric body. That allows for a small prop.
    double miss_cost = 5;            ///< Of a heading whose mirror all probes miss.
    double axis_cosine = 0.998;      ///< A mirror within 3.6° of an axis is taken to be square to it.
    double y_up_bonus = 4.5;         ///< Most files are Y up,
    double z_up_bonus = 0.7;         ///< and nearly all others are Z up.
    double facing_bonus = 1.4;       ///< Many face +Z.
    double unheard = 0.004;          ///< Below this the network's probability says nothing more.
    double least_odds = -3;          ///< Of a thing that is turned to stand as a creature.
    double humanoid_share = 0.3;     ///< A creature on four long legs looks like a person once it is stood on end.
    int finalists = 4;               ///< The most headings that get more than one look,
    double behind = 8;               ///< and the furthest that they may be behind the best.
    int final_looks = 4;
    int voting_looks = 8;
    int voters = 3; ///< The patches whose answers are averaged at a place.
};

constexpr ViewTuning view_tuning;

struct Mirror {
    Plane plane;
    double misses = 0;
};

/// The planes through the middle of the box, and those that a search finds.
std::vector<Mirror> possible_mirrors(const Points& positions, std::span<const Triangle> triangles,
                                     const OrientedPoints& surface) {
    std::vector<Mirror> mirrors;
    for (int axis = 0; axis < 3; ++axis)
        mirrors.push_back({{Vec3::Unit(axis), bounds(positions).center()[axis]}});
    for (const MirrorPlane& found : mirror_planes(positions, triangles)) {
        const Vec3 axis = nearest_axis(found.plane.normal);
        const Vec3 middle = bounds(positions).center();
        const Vec3 foot = middle - found.plane.height(middle) * found.plane.normal;
        mirrors.push_back(
            {axis.dot(found.plane.normal) > view_tuning.axis_cosine ? Plane{axis, axis.dot(foot)} : found.plane});
    }
    const SurfaceQuery query(positions, triangles);
    const double tolerance = view_tuning.mirror_tolerance * diagonal(positions);
    const int probes = std::min(view_tuning.mirror_probes, count_of(surface.positions));
    parallel_for(count_of(mirrors), 1, [&](int index) {
        Mirror& mirror = mirrors[index];
        for (int probe = 0; probe < probes; ++probe) {
            const auto nearest = query.closest(mirror.plane.reflect(surface.positions.col(probe)));
            mirror.misses += nearest && nearest->distance < tolerance ? 0 : 1.0 / probes;
        }
    });
    std::ranges::stable_sort(mirrors, {}, &Mirror::misses);
    return mirrors;
}

struct CreatureHeading {
    Mat3 axes;
    Mirror mirror;
    double prior = 0;
    double score = 0;
    std::vector<BodyAnswer> answers{}; ///< One for each look so far.
};

/// The eight ways to stand with the mirror between left and right, less those that the artist has ruled out.
void add_headings(const Mirror& mirror, const BodySearch& search, std::vector<CreatureHeading>& headings) {
    const Vec3& normal = mirror.plane.normal;
    const Vec3 upward = search.up.value_or(std::abs(normal.y()) < std::sqrt(0.5) ? Vec3::UnitY() : Vec3::UnitZ());
    const Vec3 first = (upward - upward.dot(normal) * normal).normalized();
    constexpr double agrees = 0.9; // A cosine.
    if (first.dot(upward.normalized()) < agrees)
        return;
    for (const Vec3& up : {first, Vec3(-first), normal.cross(first), first.cross(normal)}) {
        for (const Vec3& left : {normal, Vec3(-normal)}) {
            CreatureHeading heading{.axes = Mat3::Zero(), .mirror = mirror};
            heading.axes << left.transpose(), up.transpose(), left.cross(up).transpose();
            heading.prior =
                view_tuning.y_up_bonus * std::max(0.0, up.y()) + view_tuning.z_up_bonus * std::max(0.0, up.z()) +
                view_tuning.facing_bonus * std::max(0.0, heading.axes(2, 2)) - view_tuning.miss_cost * mirror.misses;
            const auto obeys = [&](const std::optional<Vec3>& asked, int row) {
                return !asked || heading.axes.row(row).dot(asked->normalized()) > agrees;
            };
            const auto is_same = [&](const CreatureHeading& other) { return are_alike(other.axes, heading.axes); };
            if (obeys(search.up, 1) && obeys(search.front, 2) && std::ranges::none_of(headings, is_same))
                headings.push_back(heading);
        }
    }
}

CreatureHeading heading_as_given(const std::vector<Mirror>& mirrors, const BodySearch& search) {
    CreatureHeading heading{turn_as_given(search).toRotationMatrix(), {{}, 1}};
    for (const Mirror& mirror : mirrors) {
        if (mirror.misses < heading.mirror.misses && mirror.plane.normal.cross(Vec3(heading.axes.row(0))).isZero(1e-6))
            heading.mirror = mirror;
    }
    return heading;
}

std::vector<CreatureHeading> possible_headings(const std::vector<Mirror>& mirrors, const BodySearch& search) {
    std::vector<CreatureHeading> headings;
    for (const Mirror& mirror : mirrors) {
        if (headings.empty() || mirror.misses < view_tuning.most_misses ||
            headings[0].mirror.misses >= view_tuning.most_misses)
            add_headings(mirror, search, headings);
    }
    return headings.empty() ? std::vector{heading_as_given(mirrors, search)} : headings;
}

/// The log odds that this is any creature, upright and facing the network.
double log_odds_of_creature(const BodyAnswer& answer) {
    const double probability = answer.creature + answer.kinds[static_cast<int>(BodyKind::Quadruped)] +
                               view_tuning.humanoid_share * answer.kinds[static_cast<int>(BodyKind::Humanoid)];
    return std::log((probability + view_tuning.unheard) / (1 - probability + view_tuning.unheard));
}

/// @pre they have had equally many looks, and no more than these.
void look_again(std::span<CreatureHeading> headings, const Viewer& viewer, int looks) {
    const int had = count_of(headings[0].answers);
    for (CreatureHeading& heading : headings)
        heading.answers.resize(looks);
    parallel_for(count_of(headings) * (looks - had), 1, [&](int index) {
        CreatureHeading& heading = headings[index / (looks - had)];
        const int look = had + index % (looks - had);
        heading.answers[look] = viewer.look(heading.axes, look);
    });
}

/// Puts the best first.
void score_headings(std::span<CreatureHeading> headings, const Viewer& viewer, int looks) {
    look_again(headings, viewer, looks);
    for (CreatureHeading& heading : headings) {
        heading.score = heading.prior;
        for (const BodyAnswer& answer : heading.answers)
            heading.score += log_odds_of_creature(answer) / looks;
    }
    std::ranges::stable_sort(headings, std::greater<>(), &CreatureHeading::score);
}

Votes votes_of(const Eigen::VectorXf& regions) {
    const auto both = [&](SkinRegion first) {
        constexpr int parts_of_limb = 3;
        return regions.segment<parts_of_limb>(index_of(first, Side::Left)).sum() +
               regions.segment<parts_of_limb>(index_of(first, Side::Right)).sum();
    };
    Votes votes;
    votes[Vote::Trunk] = regions[index_of(SkinRegion::Torso)];
    votes[Vote::Head] = regions[index_of(SkinRegion::Head)] + regions[index_of(SkinRegion::Hair)];
    votes[Vote::Leg] = both(SkinRegion::Thigh);
    votes[Vote::Arm] = both(SkinRegion::UpperArm);
    votes[Vote::Wing] = regions[index_of(SkinRegion::Wing)];
    votes[Vote::Tail] = regions[index_of(SkinRegion::Tail)];
    votes[Vote::Ear] = regions[index_of(SkinRegion::Ear)];
    return votes;
}

} // namespace

Quat turn_as_given(const BodySearch& search) {
    const bool faces_y = search.front && std::abs(search.front->normalized().y()) > std::sqrt(0.5);
    const Quat raise = turn_between(search.up.value_or(faces_y ? Vec3::UnitZ() : Vec3::UnitY()), Vec3::UnitY());
    const Vec3 front = search.front ? raise * *search.front : Vec3::UnitZ();
    return Eigen::AngleAxisd(-std::atan2(front.x(), front.z()), Vec3::UnitY()) * raise;
}

CreatureView::CreatureView(const Mesh& mesh, const BodyNetwork& network, const BodySearch& search) {
    const std::vector<Triangle> triangles = moving_triangles(mesh);
    const OrientedPoints surface = outer_surface(mesh.positions, triangles, view_tuning.surface_points);
    if (count_of(surface.positions) < view_tuning.voters || !(diagonal(surface.positions) > 0)) {
        to_body_ = turn_as_given(search);
        return;
    }
    const Viewer viewer(surface, network);
    const std::vector<Mirror> mirrors = possible_mirrors(mesh.positions, triangles, surface);
    std::vector<CreatureHeading> headings = possible_headings(mirrors, search);
    score_headings(headings, viewer, 1);
    headings.resize(std::min(count_of(headings), view_tuning.finalists));
    while (headings.back().score < headings[0].score - view_tuning.behind)
        headings.pop_back();
    score_headings(headings, viewer, view_tuning.final_looks);
    is_creature_ = headings[0].score - headings[0].prior > view_tuning.least_odds;
    // Its mirror is reason enough to turn it about the vertical, but not to lay it on its side.
    if (!is_creature_ &&
        (headings[0].mirror.misses >= view_tuning.most_misses || headings[0].axes(1, 1) < std::sqrt(0.5)))
        headings = {heading_as_given(mirrors, search)};

    const CreatureHeading& best = headings[0];
    double odds = 0;
    for (const CreatureHeading& heading : headings)
        odds += std::exp(heading.score - best.score);
    confidence_ = 1 / odds;
    is_symmetric_ = best.mirror.misses < view_tuning.most_misses;
    to_body_.linear() = best.axes;
    to_body_.translation().x() = -best.mirror.plane.offset * best.axes.row(0).dot(best.mirror.plane.normal);

    look_again(std::span(headings).first(1), viewer, view_tuning.voting_looks);
    std::vector<int> voters;
    for (const BodyAnswer& answer : best.answers) {
        voters.insert(voters.end(), answer.centres.begin(), answer.centres.end());
        for (const auto& regions : answer.regions.colwise())
            votes_.push_back(votes_of(regions));
    }
    Points places = to_body_ * gather(surface.positions, voters);
    if (is_symmetric_)
        places.row(0) = places.row(0).cwiseAbs();
    voters_.emplace(places);
}

Votes CreatureView::votes_at(const Vec3& place) const {
    const Vec3 folded(is_symmetric_ ? std::abs(place.x()) : place.x(), place.y(), place.z());
    Votes mean;
    for (const int voter : voters_ ? voters_->nearest(folded, view_tuning.voters) : std::vector<int>())
        mean.chances += votes_[voter].chances / view_tuning.voters;
    return mean;
}

} // namespace marrow
