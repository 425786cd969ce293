#include "core/fit/fit_motion.h"

#include "core/base/parallel.h"
#include "core/fit/pose/fit_poses.h"
#include "core/fit/track/tracker.h"
#include "core/mesh/correspondence.h"
#include "core/rig/skinning/skinning.h"

#include <algorithm>

namespace marrow {
namespace {

/// Beyond this part of the rig's diagonal, the rig does not explain a frame.
constexpr double lost_beyond = 0.05;

/// The frames that are poses of the rig's mesh. Returns which those were.
std::vector<bool> fit_registered(const Rig& rig, std::span<const MotionFrame> frames, FittedMotion& motion,
                                 Monitor& monitor) {
    constexpr int batch = 8 * lane_count;
    std::vector<bool> done(frames.size());
    for (int first = 0; first < count_of(frames); first += batch) {
        monitor.report({"Fitting poses", 1.0 * first / count_of(frames)});
        std::vector<int> indices;
        std::vector<Points> positions;
        for (int frame = first; frame < std::min(first + batch, count_of(frames)); ++frame) {
            if (std::optional<Points> pose = as_pose_of(rig.mesh, frames[frame].mesh)) {
                done[indices.emplace_back(frame)] = true;
                positions.push_back(std::move(*pose));
            }
        }
        std::vector<const Points*> targets(positions.size());
        std::ranges::transform(positions, targets.begin(), [](const Points& pose) { return &pose; });
        const std::vector<Pose> poses = fit_poses(rig, targets);
        parallel_for(count_of(indices), 1, [&](int i) {
            Eigen::VectorXd errors = vertex_errors(rig, poses[i], positions[i]) / diagonal(rig.mesh.positions);
            motion.errors_percent[indices[i]] = 100 * std::sqrt(errors.squaredNorm() / count_of(errors));
            std::ranges::nth_element(errors.begin(), errors.begin() + errors.size() / 2, errors.end());
            motion.clip.keys[indices[i]].pose = poses[i];
            motion.clip.keys[indices[i]].lost = !(errors[errors.size() / 2] < lost_beyond);
        });
    }
    return done;
}

void fill_in_lost_keys(Clip& clip, const std::string& first_frame) {
    Clip found = clip;
    std::erase_if(found.keys, [](const Key& key) { return key.lost; });
    if (found.keys.empty())
        throw InputError(first_frame, "the rig fits none of the frames",
                         "Check that they show this character in the rig's unit and up axis, or give landmarks for the "
                         "first frame.");
    for (Key& key : clip.keys) {
        if (key.lost)
            key.pose = found.sample(key.time);
    }
}

/// Each pass moves every key part of the way to the middle of its neighbours.
void smooth_in_time(Clip& clip, double amount) {
    if (!(amount > 0))
        return;
    for (int pass = 0; pass < 4; ++pass) {
        const std::vector<Key> before = clip.keys;
        for (std::size_t i = 1; i + 1 < before.size(); ++i) {
            const Pose middle = Clip{"", {before[i - 1], before[i + 1]}}.sample(before[i].time);
            clip.keys[i].pose = Clip{"", {{0, before[i].pose}, {1, middle}}}.sample(amount / 2);
        }
    }
}

} // namespace

FittedMotion fit_motion(const Rig& rig, std::span<const MotionFrame> frames, const MotionOptions& options,
                        Monitor* monitor) {
    if (frames.empty())
        throw InputError("", "There are no frames", "Give meshes or point clouds of the character in motion.");
    if (!(diagonal(rig.mesh.positions) > 0))
        throw InputError("", "The rig's mesh has no size", "Choose another rig.");
    for (const MotionFrame& frame : frames) {
        if (frame.mesh.vertex_count() == 0)
            throw InputError(frame.name, "has no vertices", "Leave this frame out.");
    }
    for (const auto& [own, theirs] : options.landmarks) {
        if (std::min(own, theirs) < 0 || own >= rig.mesh.vertex_count() || theirs >= frames[0].mesh.vertex_count())
            throw InputError(frames[0].name, "a landmark's vertex is out of range", "Place it again.");
    }
    const CancellationScope scope(monitor);
    Monitor silent;
    Monitor& watcher = monitor != nullptr ? *monitor : silent;
    FittedMotion motion{{options.clip}, std::vector<double>(frames.size())};
    for (std::size_t frame = 0; frame < frames.size(); ++frame)
        motion.clip.append(Pose(rig.skeleton.size()));

    const std::vector<bool> registered = fit_registered(rig, frames, motion, watcher);
    std::optional<Tracker> tracker;
    for (int frame = 0; frame < count_of(frames); ++frame) {
        if (registered[frame])
            continue;
        if (!tracker)
            tracker.emplace(rig);
        const TrackedPose tracked =
            tracker->track(frames[frame].mesh, std::span(motion.clip.keys).first(frame),
                           frame == 0 ? std::span(options.landmarks) : std::span<const std::pair<int, int>>());
        motion.clip.keys[frame].pose = tracked.pose;
        motion.clip.keys[frame].lost = tracked.lost;
        motion.errors_percent[frame] = 100 * tracked.error;
        motion.tracked = true;
        watcher.report({"Tracking", (frame + 1.0) / count_of(frames), 100 * tracked.error});
    }
    fill_in_lost_keys(motion.clip, frames[0].name);
    smooth_in_time(motion.clip, options.smoothing);
    return motion;
}

} // namespace marrow
