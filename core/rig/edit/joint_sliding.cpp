#include "core/rig/edit/joint_sliding.h"

#include "core/base/assertion.h"
#include "core/base/parallel.h"
#include "core/base/smoothstep.h"
#include "core/rig/edit/locks.h"

#include <algorithm>

namespace marrow {
namespace {

/// In radii of the limb.
struct SlidingTuning {
    double blend = 1.6;  ///< The length over which the skin passes from one bone to the next.
    double within = 1.6; ///< Skin that is further from the limb's line starts to be left alone,
    double fade = 1;     ///< and is so wholly this much further.
};

constexpr SlidingTuning sliding_tuning;

/// The median distance from the limb's line of the skin that the two bones share. Zero if they share none.
double radius_at_joint(const Rig& rig, int bone, const Vec3& direction) {
    constexpr float shared = 0.1F;
    std::vector<double> radii;
    for (int vertex = 0; vertex < rig.mesh.vertex_count(); ++vertex) {
        if (rig.weights.weight(vertex, bone) > shared && rig.weights.weight(vertex, rig.skeleton[bone].parent) > shared)
            radii.push_back(direction.cross(rig.mesh.positions.col(vertex) - rig.skeleton[bone].joint).norm());
    }
    const auto middle = radii.begin() + count_of(radii) / 2;
    std::ranges::nth_element(radii, middle);
    return radii.empty() ? 0 : *middle;
}

/// With f the bone's part of what it and its parent hold, s the place along the limb and p the usual profile:
///     f becomes p(s - slide) + (1 - min(1, |slide| / blend)) (f - p(s))
void slide_border(Rig& rig, int bone, double slide, const Vec3& direction) {
    const int parent = rig.skeleton[bone].parent;
    const double radius = radius_at_joint(rig, bone, direction);
    if (!(radius > 0))
        return;
    const double blend = sliding_tuning.blend * radius;
    const double kept = 1 - std::min(1.0, std::abs(slide) / blend);
    const auto profile = [&](double along) { return smoothstep(0.5 + along / blend); };
    parallel_chunks(rig.mesh.vertex_count(), 8192, [&](Chunk chunk) {
        WeightMixer mixer;
        for (int vertex = chunk.begin; vertex < chunk.end; ++vertex) {
            const float own = rig.weights.weight(vertex, bone);
            const float both = own + rig.weights.weight(vertex, parent);
            if (both == 0 || keeps_weights(rig, vertex))
                continue;
            const Vec3 offset = rig.mesh.positions.col(vertex) - rig.skeleton[bone].joint;
            const double along = direction.dot(offset);
            const double beyond = std::max(0.0, std::abs(along - slide / 2) - std::abs(slide) / 2 - blend);
            const double aside = direction.cross(offset).norm() / radius - sliding_tuning.within;
            const double reach = smoothstep(1 - aside / sliding_tuning.fade) * smoothstep(1 - beyond / blend);
            const double wanted = std::clamp(profile(along - slide) + kept * (own / both - profile(along)), 0.0, 1.0);
            if (const auto gain = static_cast<float>(reach * (wanted * both - own)); gain != 0) {
                mixer.add(rig.weights[vertex], 1);
                mixer.add(bone, gain);
                mixer.add(parent, -gain);
                mixer.pour(rig.weights, vertex);
            }
        }
    });
    rig.swing_twist.reset();
}

} // namespace

Vec3 limb_direction(const Skeleton& skeleton, int bone) {
    const Bone& own = skeleton[bone];
    MARROW_ASSERT(own.parent >= 0);
    const Vec3 onward = own.axes * Vec3::UnitY();
    const bool branches = std::ranges::count_if(skeleton, [&](const Bone& other) {
                              return other.parent == own.parent && other.role.is_known();
                          }) > 1;
    return branches ? onward : (onward + (own.joint - skeleton[own.parent].joint).normalized()).normalized();
}

void slide_weights(Rig& rig, const Skeleton& moved) {
    MARROW_ASSERT(moved.size() == rig.skeleton.size());
    const double unseen = 1e-3 * diagonal(rig.mesh.positions);
    for (int bone = 0; bone < rig.bone_count(); ++bone) {
        const Bone& own = rig.skeleton[bone];
        if (own.parent < 0 || own.locks.weights || rig.skeleton[own.parent].locks.weights)
            continue;
        const Vec3 direction = limb_direction(rig.skeleton, bone);
        if (const double slide = direction.dot(moved[bone].joint - own.joint); std::abs(slide) > unseen)
            slide_border(rig, bone, slide, direction);
    }
}

} // namespace marrow
