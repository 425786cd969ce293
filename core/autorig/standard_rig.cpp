#include "core/autorig/standard_rig.h"

#include "core/anatomy/standard_skeleton.h"
#include "core/base/rotation.h"
#include "core/learn/learn.h"
#include "core/skin/body_weights.h"
#include "core/skin/hanging.h"
#include "core/skin/skin_probe.h"

namespace marrow {
namespace {

/// The root mean square bend, in radians, at which a measured joint counts as much as the one from the shape.
constexpr double telling_bend = 0.2;

/// In trunks. A joint that measures further from where the shape has it is explaining something else, such as a muscle.
constexpr double furthest_move = 0.12;

/// A shoulder's fit also explains the shrug of its collarbone, which draws it toward the neck.
constexpr double furthest_shoulder_move = 0.06;

bool is_measured(const Role& role) {
    return role.side != Side::Centre && role.part != BodyPart::Shoulder && role.part != BodyPart::Toes;
}

/// How much the joint turns across the examples, about its mean.
double bend_of(const Clip& clip, int bone) {
    Points turns(3, clip.keys.size());
    for (int key = 0; key < count_of(clip.keys); ++key)
        turns.col(key) = rotation_vector(clip.keys[key].pose[bone].rotation);
    return std::sqrt((turns.colwise() - turns.rowwise().mean()).squaredNorm() / count_of(turns));
}

} // namespace

Rig standard_rig(const Mesh& mesh, const BodyJoints& body, SkinRegions& regions, int influences) {
    Rig rig{mesh, standard_skeleton(body), {}};
    rig.body = body.kind;
    std::vector<Shell> shells;
    rig.weights =
        body_weights(mesh, rig.skeleton, std::vector(rig.skeleton.size(), true), body, regions, influences, &shells);
    mend_strays(rig);
    label_hanging_parts(regions, shells, rig);
    return rig;
}

void measure_joints(Rig& rig, BodyJoints& body, const std::vector<bool>& settled, const ExampleSet& examples,
                    RigObserver* observer) {
    Rig start = rig;
    for (Bone& bone : start.skeleton)
        bone.locks = {.joint = !is_measured(bone.role), .structure = true, .name = true};
    const Rig solved = refine_rig(start, examples, {.influences = rig.weights.limit(), .rest = rig.mesh}, observer);
    const double trunk = body.trunk_length();
    for (int joint = 0; joint < body.plan().joint_count(); ++joint) {
        const Role role = body.plan().role_at(joint);
        if (!is_measured(role) || settled[joint])
            continue;
        const int bone = find_role(solved.skeleton, role);
        const double bend = bend_of(*solved.find_clip(examples_clip), bone);
        const double limit = trunk * (role.part == BodyPart::UpperArm ? furthest_shoulder_move : furthest_move);
        const Vec3 move = solved.skeleton[bone].joint - body.places.col(joint);
        // The measured joint counts for bend^2 / (bend^2 + telling_bend^2).
        body.places.col(joint) += bend * bend / (bend * bend + telling_bend * telling_bend) *
                                  std::min(1.0, limit / (move.norm() + 1e-300)) * move;
    }
    std::vector<int> own_index;
    for (const Bone& bone : solved.skeleton)
        own_index.push_back(find_bone_id(rig.skeleton, bone.id));
    rig.weights = solved.weights.renumbered(own_index);
}

Rig solve_within_tree(Rig rig, const ExampleSet& examples, const RiggingOptions& options, bool keeps_bind,
                      int more_bones, RigObserver* observer) {
    // An ear that hardly moves would be spent on the face, to free the head for the neck.
    for (Bone& bone : rig.skeleton)
        bone.locks = {.joint = true, .weights = bone.role.part == BodyPart::Ear, .structure = true, .name = true};
    return refine_rig(rig, examples,
                      {.bones = rig.bone_count() + more_bones,
                       .influences = rig.weights.limit(),
                       .symmetry = options.symmetry == Symmetry::On ? Symmetry::On : Symmetry::Off,
                       .surface_weight = options.surface_weight,
                       .rest = keeps_bind ? std::optional(rig.mesh) : std::nullopt},
                      observer);
}

} // namespace marrow
