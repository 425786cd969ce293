#include "core/animate/creature/creature_puppet.h"

#include "core/animate/cycles.h"
#include "core/base/assertion.h"
#include "core/base/rotation.h"
#include "core/base/tree.h"

namespace marrow {
namespace {

/// How far a whole part bends, in degrees.
struct Looseness {
    LimbKind kind;
    double sideways;
    double up_and_down; ///< Twice in a cycle, as the body bobs.
    double lag;
};

constexpr std::array loose_parts{Looseness{LimbKind::Tail, 30, 9, 0.45}, Looseness{LimbKind::Tentacle, 35, 22, 0.7},
                                 Looseness{LimbKind::Antenna, 12, 12, 0.3}, Looseness{LimbKind::Ear, 3, 4, 0.2},
                                 Looseness{LimbKind::Proboscis, 25, 12, 0.4}};

} // namespace

Creature::Creature(Rig standing) : rig(std::move(standing)) {
    const std::optional<CreaturePlan> found = creature_plan_of(rig.skeleton);
    MARROW_ASSERT(found.has_value());
    plan = *found;
    Box box = bounds(rig.mesh.positions);
    if (rig.mesh.vertex_count() == 0) {
        for (const Bone& own : rig.skeleton)
            box.extend(own.joint).extend(own.tail());
    }
    size = box.sizes().maxCoeff();
    ground = box.min().y();
}

Points Creature::skin_from(int bone) const {
    const std::vector<int> parents = parents_of(rig.skeleton);
    std::vector<int> vertices = all_indices(rig.mesh.vertex_count());
    std::erase_if(vertices,
                  [&](int vertex) { return !descends_from(parents, rig.weights.leading_bone(vertex), bone); });
    return gather(rig.mesh.positions, vertices);
}

CreaturePuppet::CreaturePuppet(const Creature& creature)
    : pose(creature.rig.skeleton, creature.plan.trunk[0]), creature_(creature) {}

void CreaturePuppet::turn(int bone, const Vec3& angles) {
    const int parent = creature_.bone(bone).parent;
    pose.rotate_branch(bone,
                       from_rotation_vector(one_degree * (parent < 0 ? angles : pose.rotations[parent] * angles)));
}

void CreaturePuppet::bend(std::span<const int> chain, const Vec3& angles) {
    for (const int bone : chain)
        turn(bone, angles / count_of(chain));
}

void CreaturePuppet::sway(std::span<const int> chain, const Vec3& angles, double phase, double lag) {
    for (int bone = 0; bone < count_of(chain); ++bone)
        turn(chain[bone], angles / count_of(chain) * wave_at(phase - lag * (bone + 1) / count_of(chain)));
}

void CreaturePuppet::set(int bone, const Quat& rotation) {
    pose.rotate_branch(bone, rotation * pose.rotations[bone].conjugate());
}

void CreaturePuppet::steady_head(double share) {
    const CreaturePlan& plan = creature_.plan;
    const Quat back = pose.rotations[plan.trunk.back()].conjugate();
    std::vector<int> bones = plan.forward_bones();
    bones.erase(bones.begin(), bones.begin() + count_of(plan.trunk));
    for (const int bone : bones)
        pose.rotate_branch(bone, Quat::Identity().slerp(share / count_of(bones), back));
}

void CreaturePuppet::sway_loose_parts(double phase, double liveliness) {
    constexpr double stagger = 0.23;     // In cycles, so that no two parts move as one.
    constexpr double fully_loose = 0.35; // Of the body's size. A shorter part, such as an abdomen, is stiffer.
    for (const auto& [kind, sideways, up_and_down, lag] : loose_parts) {
        double own_phase = phase;
        for (const CreatureLimb& limb : creature_.plan.limbs_of(kind)) {
            const Vec3 along =
                (creature_.bone(limb.bones.back()).tail() - creature_.bone(limb.bones.front()).joint).normalized();
            const double length = creature_.length_of(limb.bones) / creature_.size;
            const double swing = liveliness * std::min(1.0, std::sqrt(length / fully_loose));
            // What hangs or stands up would only twist about the vertical.
            const Vec3 across = Vec3::UnitX().cross(along).normalized();
            sway(limb.bones, swing * sideways * across, own_phase, lag);
            sway(limb.bones, swing * up_and_down * along.cross(across), 2 * own_phase, lag);
            own_phase += stagger;
        }
    }
}

} // namespace marrow
