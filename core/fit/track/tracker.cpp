#include "core/fit/track/tracker.h"

#include "core/base/parallel.h"
#include "core/base/rotation.h"
#include "core/base/tree.h"
#include "core/fit/track/tracker_tuning.h"
#include "core/mesh/objects.h"
#include "core/mesh/symmetry/mirror_plane.h"
#include "core/mesh/weld.h"

#include <algorithm>
#include <numbers>

namespace marrow {
namespace {

constexpr const TrackerTuning& tuning = tracker_tuning;

double quantile(Eigen::VectorXd values, double part) {
    const auto place = values.begin() + static_cast<Eigen::Index>(part * static_cast<double>(values.size() - 1));
    std::nth_element(values.begin(), place, values.end());
    return *place;
}

/// The middle of the points, whatever a few outliers do.
Vec3 middle_of(const Points& points) {
    Vec3 middle;
    for (int axis = 0; axis < 3; ++axis)
        middle[axis] = (quantile(points.row(axis), 0.25) + quantile(points.row(axis), 0.75)) / 2;
    return middle;
}

SkinSamples part_of(const SkinSamples& skin, std::span<const int> samples) {
    return {skin.skeleton,
            {gather(skin.rest.positions, samples), gather(skin.rest.normals, samples)},
            skin.weights.gathered(samples)};
}

/// Most of a frame must lie on the skin, and a fair part of the skin on the frame.
bool is_lost(const Distances& distances) {
    return quantile(distances.of_probes, tuning.frame_on_skin) > tuning.lost_gap ||
           quantile(distances.of_samples, tuning.skin_on_frame) > tuning.lost_gap;
}

} // namespace

Tracker::Tracker(const Rig& rig) : rig_(rig), space_(UnitSpace::around(rig.mesh.positions)) {
    const Welding welding = weld(std::array{&rig.mesh.positions}, moving_triangles(rig.mesh));
    const Points positions = space_.to_unit_all(gather(rig.mesh.positions, welding.sources));
    const std::vector<Triangle> triangles = welding.apply(moving_triangles(rig.mesh));
    const Patches patches = make_patches(connected_graph(std::array{&positions}, triangles), positions,
                                         tuning.skin_samples, tuning.sample_detail_bias);
    skin_ = {rig.skeleton, patch_points(patches, positions, triangles),
             rig.weights.gathered(welding.sources).gathered(patches.seeds)};
    for (const int welded : welding.nearest_welded(rig.mesh.positions))
        sample_of_vertex_.push_back(patches.of_vertex[welded]);
    for (Bone& bone : skin_.skeleton)
        bone.joint = space_.to_unit(bone.joint);

    known_poses_.emplace_back(rig.skeleton.size());
    for (const Clip& clip : rig.clips) {
        for (std::size_t key = 0; key < clip.keys.size() && known_poses_.size() < tuning.known_poses;
             key += 1 + clip.keys.size() / 16)
            known_poses_.push_back(in_unit_space(clip.keys[key].pose, space_.centre));
    }
    const auto children = children_of(parents_of(rig.skeleton));
    for (int bone = 0; bone < rig.bone_count(); ++bone) {
        const int parent = rig.skeleton[bone].parent;
        const auto forks = [&](int other) {
            return children[other].size() > 1 && descends_from(parents_of(rig.skeleton), other, bone);
        };
        if (parent >= 0 && (children[parent].size() > 1 || rig.skeleton[parent].parent < 0) &&
            std::ranges::count_if(all_indices(rig.bone_count()), forks) < 2)
            limbs_.push_back(bone);
    }
    std::ranges::reverse(limbs_);
}

/// @param centre of the frame, which becomes the origin.
Pose Tracker::in_unit_space(Pose pose, const Vec3& centre) const {
    for (int bone = 0; bone < count_of(pose); ++bone)
        pose[bone].translation =
            (pose[bone].translation - (rig_.skeleton[bone].parent < 0 ? Vec3(centre - space_.centre) : Vec3::Zero())) /
            space_.size;
    return pose;
}

Tracker::Guess Tracker::best_of(const SkinSamples& skin, const PointCloud& cloud, std::vector<Pose> poses, int refined,
                                const IcpOptions& options) {
    std::vector<Guess> guesses(poses.size());
    const auto judge = [&](Pose pose) {
        const double cost = measure_distances(skin, cloud, pose).cost();
        return Guess{std::move(pose), cost};
    };
    parallel_for(count_of(poses), 1, [&](int i) {
        guesses[i] = count_of(poses) > refined ? judge(std::move(poses[i])) : Guess{std::move(poses[i])};
    });
    std::ranges::stable_sort(guesses, {}, &Guess::cost);
    guesses.resize(std::min(count_of(guesses), refined));
    parallel_for(count_of(guesses), 1,
                 [&](int i) { guesses[i] = judge(fit_closest_points(skin, cloud, guesses[i].pose, options)); });
    return std::ranges::min(guesses, {}, &Guess::cost);
}

/// With nothing to go on: the poses that the rig knows, at the middle of the frame and facing every way.
Tracker::Guess Tracker::acquire(const PointCloud& cloud) const {
    std::vector<Pose> poses;
    for (std::size_t known = 0; known < std::min<std::size_t>(known_poses_.size(), tuning.remembered_poses); ++known) {
        for (int heading = 0; heading < tuning.headings; ++heading) {
            Pose& pose = poses.emplace_back(known_poses_[known]);
            pose[0].rotation =
                from_rotation_vector({0, 2 * std::numbers::pi * heading / tuning.headings, 0}) * pose[0].rotation;
            pose[0].translation += middle_of(cloud.points) - middle_of(skin_.posed(pose).positions);
        }
    }
    return best_of(skin_, cloud, std::move(poses), tuning.refined_guesses, tuning.acquiring);
}

Pose Tracker::from_landmarks(const Points& frame, std::span<const std::pair<int, int>> landmarks) const {
    std::vector<Handle> handles;
    RigidFit fit;
    for (const auto& [own, theirs] : landmarks) {
        handles.push_back({sample_of_vertex_.at(own), frame.col(theirs)});
        fit.add(skin_.rest.positions.col(handles.back().node), handles.back().place);
    }
    Pose pose(rig_.skeleton.size());
    pose[0] = {Quat(fit.motion().linear()), fit.motion() * skin_.skeleton[0].joint - skin_.skeleton[0].joint};
    return fit_handles(skin_, std::move(pose), handles);
}

void Tracker::rescue_limbs(const PointCloud& cloud, std::span<const Pose> memory, Guess& guess) const {
    const std::vector<int> parents = parents_of(rig_.skeleton);
    Distances distances = measure_distances(skin_, cloud, guess.pose);
    for (const int limb : limbs_) {
        // With a floor, or a fit that is nearly exact would take the gaps between its samples for faults.
        const double usual = std::max(quantile(distances.of_samples, 0.5), tuning.least_gap);
        std::vector<int> members;
        std::vector<int> others;
        for (int sample = 0; sample < distances.of_samples.size(); ++sample)
            (descends_from(parents, skin_.weights.leading_bone(sample), limb) ? members : others).push_back(sample);
        const auto astray = (distances.of_samples(members).array() > tuning.astray_gaps * usual).count();
        // A limb may also lie snugly on another's points, and then its own are left unexplained.
        const bool unexplained = (distances.of_probes.array() > tuning.unexplained_gaps * usual).count() >
                                 distances.of_probes.size() / tuning.unexplained_one_in;
        if (members.empty() || others.empty() || (tuning.astray_one_in * astray < count_of(members) && !unexplained))
            continue;
        std::vector<Pose> poses;
        for (const Pose& source : memory) {
            Pose& pose = poses.emplace_back(guess.pose);
            for (int bone = limb; bone < count_of(pose); ++bone)
                pose[bone] = descends_from(parents, bone, limb) ? source[bone] : pose[bone];
        }
        for (int k = 0; k < 6; ++k)
            poses.emplace_back(guess.pose)[limb].rotation *=
                from_rotation_vector((k < 3 ? 1 : -1) * tuning.rescue_radians * Vec3::Unit(k % 3));
        IcpOptions only_this_limb = tuning.rescuing;
        only_this_limb.limb = limb;
        // The rest of the body stays, so the limb is tried alone, against the points that the rest leaves unexplained.
        const Eigen::VectorXd left_over = measure_distances(part_of(skin_, others), cloud, guess.pose).of_probes;
        std::vector<int> probes = all_indices(count_of(cloud.probes));
        std::erase_if(probes, [&](int probe) { return left_over[probe] < tuning.astray_gaps * usual; });
        if (probes.empty())
            continue;
        PointCloud open = cloud;
        open.probes = gather(cloud.probes, probes);
        Guess rescued =
            best_of(part_of(skin_, members), open, std::move(poses), tuning.refined_rescues, only_this_limb);
        if (Distances after = measure_distances(skin_, cloud, rescued.pose); after.cost() < guess.cost) {
            guess = {std::move(rescued.pose), after.cost()};
            distances = std::move(after);
        }
    }
}

TrackedPose Tracker::track(const Mesh& frame, std::span<const Key> earlier,
                           std::span<const std::pair<int, int>> landmarks) const {
    const Points points = sample_surface(frame.positions, frame.triangles(),
                                         frame.triangles().empty() ? std::min(tuning.cloud_points, frame.vertex_count())
                                                                   : tuning.cloud_points);
    const UnitSpace placing{middle_of(points), space_.size};
    const PointCloud cloud(placing.to_unit_all(points), tuning.skin_samples);

    std::vector<Pose> memory;
    for (auto key = earlier.rbegin(); key != earlier.rend() && memory.size() < tuning.remembered_poses; ++key) {
        if (!key->lost)
            memory.push_back(in_unit_space(key->pose, placing.centre));
    }
    std::vector<Pose> starts;
    if (!landmarks.empty())
        starts.push_back(from_landmarks(placing.to_unit_all(frame.positions), landmarks));
    if (!memory.empty())
        starts.push_back(memory[0]);
    if (memory.size() > 1) {
        Pose& onward = starts.emplace_back(memory[0]);
        for (std::size_t bone = 0; bone < onward.size(); ++bone) {
            onward[bone].rotation =
                memory[1][bone].rotation.slerp(1 + tuning.momentum, memory[0][bone].rotation).normalized();
            onward[bone].translation += tuning.momentum * (memory[0][bone].translation - memory[1][bone].translation);
        }
    }
    Guess guess = starts.empty() ? acquire(cloud) : best_of(skin_, cloud, starts, 2, tuning.following);
    if (!starts.empty() && is_lost(measure_distances(skin_, cloud, guess.pose)))
        guess = std::ranges::min(guess, acquire(cloud), {}, &Guess::cost);
    memory.insert(memory.end(), known_poses_.begin(), known_poses_.end());
    for (int pass = 0; pass < 2; ++pass) {
        const double before = guess.cost;
        rescue_limbs(cloud, memory, guess);
        const bool rescued = guess.cost < tuning.worth_rescuing_again * before;
        guess = best_of(skin_, cloud, {guess.pose}, 1, tuning.finishing);
        if (!rescued)
            break;
    }

    const Distances distances = measure_distances(skin_, cloud, guess.pose);
    const double cap = quantile(distances.of_probes, tuning.outlier_quantile);
    TrackedPose result{std::move(guess.pose), std::sqrt(distances.of_probes.cwiseMin(cap).array().square().mean()),
                       is_lost(distances)};
    for (int bone = 0; bone < rig_.bone_count(); ++bone)
        result.pose[bone].translation =
            space_.size * result.pose[bone].translation +
            (rig_.skeleton[bone].parent < 0 ? Vec3(placing.centre - space_.centre) : Vec3::Zero());
    return result;
}

} // namespace marrow
