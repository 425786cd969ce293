#include "core/predict/body/find_body.h"

#include "core/base/assertion.h"
#include "core/base/error.h"
#include "core/base/parallel.h"
#include "core/mesh/objects.h"
#include "core/mesh/query/outer_surface.h"
#include "core/predict/body/body_fit.h"
#include "core/predict/body/headings.h"
#include "core/predict/body/network_plan.h"

namespace marrow {
namespace {

struct BodySearchTuning {
    int surface_points = 8000;
    int proposals = 3;         ///< At the most,
    double behind = 4;         ///< and no further behind the best than this, in log odds.
    double convincing = 0.5;   ///< The least probability of a standard body.
    double most_spread = 0.24; ///< The most mean spread of one, in root mean square radii of the surface.
};

constexpr BodySearchTuning body_search_tuning;

FoundBody mean_answer(const Viewer& viewer, const Heading& heading, int samples) {
    FoundBody found; // Not in braces: GCC 14 frees an aggregate's members twice if it is cancelled halfway.
    found.surface = viewer.surface();
    std::vector<BodyAnswer> answers(samples);
    parallel_for(samples, 1, [&](int sample) { answers[sample] = viewer.look(heading.axes, sample); });

    // The mean of the answers, each weighted by 1 / sigma^2.
    Points joints = Points::Zero(3, body_joint_count);
    Eigen::RowVectorXd precisions = Eigen::RowVectorXd::Zero(body_joint_count);
    std::vector<int> labelled;
    found.regions.resize(skin_region_count, samples * answers[0].regions.cols());
    for (const BodyAnswer& answer : answers) {
        const Eigen::RowVectorXd precision = answer.spreads.array().square().inverse();
        joints += answer.joints * precision.asDiagonal();
        precisions += precision;
        found.confidence += plan_probability(answer, heading.kind) / samples;
        found.regions.middleCols(count_of(labelled), answer.regions.cols()) = answer.regions;
        labelled.insert(labelled.end(), answer.centres.begin(), answer.centres.end());
    }
    joints.array().rowwise() /= precisions.array();
    found.joints = filled_plan(heading.kind, joints);
    // What the network says of itself, or how much its answers differ, whichever is more.
    Eigen::VectorXd sigmas = Eigen::VectorXd::Zero(body_joint_count);
    for (const BodyAnswer& answer : answers)
        sigmas += answer.spreads.cwiseMax((answer.joints - joints).colwise().norm().transpose()) / samples;
    found.spreads = sigmas(network_joints(found.joints.plan()));
    found.labelled = {gather(found.surface.positions, labelled), gather(found.surface.normals, labelled)};
    return found;
}

/// The network weighs the kinds in one heading against each other. This weighs the headings:
///     P(this heading) = odds / (odds + sum of the odds of what is seen in the others)
double share_among(const Heading& own, std::span<const Heading> all) {
    double rivals = 0;
    for (const Heading& other : all)
        rivals += are_alike(own.axes, other.axes) ? 0 : std::exp(other.log_odds - std::max(own.log_odds, 0.0));
    return 1 / (1 + rivals);
}

} // namespace

bool FoundBody::is_convincing() const {
    if (!(confidence > body_search_tuning.convincing)) // Also if nothing was looked at yet.
        return false;
    const Points centred = surface.positions.colwise() - surface.positions.rowwise().mean();
    return spreads.mean() < body_search_tuning.most_spread * std::sqrt(centred.squaredNorm() / count_of(centred));
}

std::vector<FoundBody> propose_bodies(const Mesh& mesh, const std::string& subject, const BodyNetwork& network,
                                      const BodySearch& search) {
    MARROW_ASSERT(search.samples > 0);
    const OrientedPoints surface =
        outer_surface(mesh.positions, moving_triangles(mesh), body_search_tuning.surface_points);
    constexpr int fewest_points = 200;
    if (count_of(surface.positions) < fewest_points || !(diagonal(surface.positions) > 0))
        throw InputError(subject, "has too little surface to find a body in", "Use a mesh of a whole character.");
    const Viewer viewer(surface, network);
    const std::vector<Heading> headings = likely_headings(viewer, search);
    std::vector<FoundBody> proposals;
    for (const Heading& heading : headings) {
        const bool is_close = heading.kind != BodyKind::Free && heading.log_odds > -body_search_tuning.behind &&
                              heading.score > headings[0].score - body_search_tuning.behind;
        if (proposals.empty() || (is_close && count_of(proposals) < body_search_tuning.proposals)) {
            FoundBody& found = proposals.emplace_back(mean_answer(viewer, heading, search.samples));
            found.confidence *= share_among(heading, headings);
            found.score = heading.score - headings[0].score - measure_fit(found).cost();
        }
    }
    std::ranges::stable_sort(proposals, std::greater<>(), &FoundBody::score);
    return proposals;
}

FoundBody find_body(const Mesh& mesh, const std::string& subject, const BodyNetwork& network,
                    const BodySearch& search) {
    return std::move(propose_bodies(mesh, subject, network, search).front());
}

} // namespace marrow
