#include "core/predict/body/find_body.h"

#include "core/base/assertion.h"
#include "core/base/error.h"
#include "core/base/parallel.h"
#include "core/base/rotation.h"
#include "core/mesh/objects.h"
#include "core/mesh/query/outer_surface.h"
#include "core/predict/body/network_plan.h"

#include <numbers>

namespace marrow {
namespace {

struct BodySearchTuning {
    int surface_points = 8000;
    int finalists = 5;          ///< Of the first looks, which are followed up.
    int alignments = 2;         ///< Times that a finalist is turned to the axes of the body that was seen.
    int final_looks = 2;        ///< By which it is then judged.
    double upright_bonus = 1.2; ///< In log odds: most files are Y up,
    double facing_bonus = 0.5;  ///< and many face +Z.
    double spread_cost = 3;     ///< In log odds, for each factor e in how far off the joints are expected to be.
    double convincing = 0.6;    ///< The least probability of a standard body.
    double most_spread = 0.24;  ///< The most mean spread of one, in root mean square radii of the surface.
};

constexpr BodySearchTuning body_search_tuning;

/// One look at the surface, with the answer in its coordinates.
class Viewer {
public:
    Viewer(const OrientedPoints& surface, const BodyNetwork& network) : surface_(surface), network_(network) {}

    /// @param axes from the surface's to the network's. @param sample which points to show; odd ones in a mirror.
    BodyAnswer look(const Mat3& axes, int sample) const {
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

private:
    const OrientedPoints& surface_;
    const BodyNetwork& network_;
};

struct Guess {
    Mat3 axes;
    BodyKind kind = BodyKind::Humanoid;
    double score = 0;
};

/// The turns by right angles, of the world's axes or of the surface's own.
std::vector<Guess> first_guesses(const OrientedPoints& surface, const BodySearch& search) {
    std::vector<Vec3> ups;
    for (int axis = 0; axis < 3; ++axis)
        ups.insert(ups.end(), {Vec3::Unit(axis), -Vec3::Unit(axis)});
    const Points centred = surface.positions.colwise() - surface.positions.rowwise().mean();
    const Vec3 longest = principal_axes(centred.lazyProduct(centred.transpose())).col(0);
    if (search.up)
        ups = {search.up->normalized()};
    else if (longest.cwiseAbs().maxCoeff() < std::cos(std::numbers::pi / 6))
        ups.insert(ups.end(), {longest, -longest});
    std::vector<Guess> guesses;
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
            Guess& guess = guesses.emplace_back();
            guess.axes << up.cross(front).transpose(), up.transpose(), front.transpose();
        }
    }
    return guesses;
}

/// Sets the guess's kind, and returns its log odds with what else speaks for it.
double log_odds(Guess& guess, const BodyAnswer& answer, const BodySearch& search) {
    guess.kind = search.kind.value_or(likeliest_plan(answer));
    const double probability = plan_probability(answer, guess.kind);
    constexpr double surest = 0.003; // Beyond this the odds say nothing more.
    return std::log((probability + 1e-9) / (1 - probability + surest)) -
           body_search_tuning.spread_cost * answer.spreads.array().log().mean() +
           body_search_tuning.upright_bonus * std::max(0.0, guess.axes(1, 1)) +
           body_search_tuning.facing_bonus * std::max(0.0, guess.axes(2, 2));
}

Guess best_guess(const Viewer& viewer, std::vector<Guess> guesses, const BodySearch& search) {
    std::vector<Mat3> seen_axes(guesses.size());
    const auto look = [&](int i, int sample) {
        const BodyAnswer answer = viewer.look(guesses[i].axes, sample);
        const double score = log_odds(guesses[i], answer, search);
        seen_axes[i] = body_axes(filled_plan(guesses[i].kind, answer.joints));
        return score;
    };
    parallel_for(count_of(guesses), 1, [&](int i) { guesses[i].score = look(i, 0); });
    std::ranges::stable_sort(guesses, std::greater<>(), &Guess::score);
    guesses.resize(std::min(body_search_tuning.finalists, count_of(guesses)));
    if (!search.front) // Front and back are the easiest to confuse, so both get a fair trial.
        guesses.push_back({Vec3(-1, 1, -1).asDiagonal() * guesses[0].axes});
    seen_axes.resize(guesses.size());
    parallel_for(count_of(guesses), 1, [&](int i) {
        const Mat3 first = guesses[i].axes;
        for (int round = 1; round <= body_search_tuning.alignments; ++round) {
            look(i, round);
            // What the artist said stays true.
            const bool keeps_up = !search.up || seen_axes[i].row(1).dot(first.row(1)) > 0.5;
            if (keeps_up && (!search.front || seen_axes[i].row(2).dot(first.row(2)) > 0.5))
                guesses[i].axes = seen_axes[i];
        }
        guesses[i].score = 0;
        for (int round = 1; round <= body_search_tuning.final_looks; ++round)
            guesses[i].score += look(i, body_search_tuning.alignments + round);
    });
    return std::ranges::max(guesses, {}, &Guess::score);
}

} // namespace

bool FoundBody::is_convincing() const {
    const Points centred = surface.positions.colwise() - surface.positions.rowwise().mean();
    return confidence > body_search_tuning.convincing &&
           spreads.mean() < body_search_tuning.most_spread * std::sqrt(centred.squaredNorm() / count_of(centred));
}

FoundBody find_body(const Mesh& mesh, const std::string& subject, const BodyNetwork& network,
                    const BodySearch& search) {
    MARROW_ASSERT(search.samples > 0);
    FoundBody found; // Not in braces: GCC 14 frees an aggregate's members twice if it is cancelled halfway.

    found.surface = outer_surface(mesh.positions, moving_triangles(mesh), body_search_tuning.surface_points);
    constexpr int fewest_points = 200;
    if (count_of(found.surface.positions) < fewest_points || !(diagonal(found.surface.positions) > 0))
        throw InputError(subject, "has too little surface to find a body in", "Use a mesh of a whole character.");
    const Viewer viewer(found.surface, network);
    const Guess guess = best_guess(viewer, first_guesses(found.surface, search), search);
    std::vector<BodyAnswer> answers(search.samples);
    parallel_for(search.samples, 1, [&](int sample) { answers[sample] = viewer.look(guess.axes, sample); });

    // The mean of the answers, each weighted by 1 / sigma^2.
    Points joints = Points::Zero(3, body_joint_count);
    Eigen::RowVectorXd precisions = Eigen::RowVectorXd::Zero(body_joint_count);
    std::vector<int> labelled;
    found.regions.resize(skin_region_count, search.samples * answers[0].regions.cols());
    for (const BodyAnswer& answer : answers) {
        const Eigen::RowVectorXd precision = answer.spreads.array().square().inverse();
        joints += answer.joints * precision.asDiagonal();
        precisions += precision;
        found.confidence += plan_probability(answer, guess.kind) / search.samples;
        found.regions.middleCols(count_of(labelled), answer.regions.cols()) = answer.regions;
        labelled.insert(labelled.end(), answer.centres.begin(), answer.centres.end());
    }
    joints.array().rowwise() /= precisions.array();
    found.joints = filled_plan(guess.kind, joints);
    // What the network says of itself, or how much its answers differ, whichever is more.
    Eigen::VectorXd sigmas = Eigen::VectorXd::Zero(body_joint_count);
    for (const BodyAnswer& answer : answers)
        sigmas += answer.spreads.cwiseMax((answer.joints - joints).colwise().norm().transpose()) / search.samples;
    found.spreads = sigmas(network_joints(found.joints.plan()));
    found.labelled = {gather(found.surface.positions, labelled), gather(found.surface.normals, labelled)};
    return found;
}

} // namespace marrow
