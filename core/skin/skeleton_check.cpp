#include "core/skin/skeleton_check.h"

#include "core/anatomy/standard_skeleton.h"
#include "core/base/words.h"

namespace marrow {
namespace {

struct SkeletonCheckTuning {
    double off_skin = 0.02; ///< Of the diagonal. A robot's joint may lie in the gap between two segments.
    int rays = 26;
    double open_sky = 0.5;   ///< The part of the rays that escape, from which a point is under no cover.
    double same_limb = 0.05; ///< In statures. Two shins that touch are further apart, bone to bone.
    double backward = -0.5;  ///< The cosine between the toes and the front that the sides imply.
};

constexpr SkeletonCheckTuning skeleton_check_tuning;

const std::string move_the_joint = "Move the joint, or place a marker there.";

void find_bare_joints(const Rig& rig, const SurfaceQuery& surface, double size, std::vector<Warning>& findings) {
    const std::vector<bool> deforms = deforming_bones(rig);
    Warning finding{.kind = WarningKind::JointOutside, .remedy = move_the_joint};
    std::vector<std::string> names;
    for (int bone = 0; bone < rig.bone_count(); ++bone) {
        const Bone& own = rig.skeleton[bone];
        // A skirt's or a prop's bone may well turn about a point in the air.
        const bool is_of_body = rig.body == BodyKind::Free ? own.parent >= 0 : is_standard(own.role);
        if (deforms[bone] && is_of_body && lies_outside(surface, own.joint, size)) {
            finding.bone_ids.push_back(own.id);
            names.push_back(place_name(rig.skeleton, bone));
        }
    }
    finding.cause = "The joint of the " + list_in_words(names) + " lies outside the body.";
    if (!names.empty())
        findings.push_back(std::move(finding));
}

void find_shared_limbs(const Skeleton& skeleton, const BodyJoints& body, const SurfaceQuery& surface,
                       std::vector<Warning>& findings) {
    const auto middle = [&](const PlanChain& limb) -> Vec3 {
        return body.at(limb, limb_hinge) + body.bone(limb, limb_hinge) / 2;
    };
    const auto limbs = body.plan().limbs();
    for (int limb = 0; limb < count_of(limbs); ++limb) {
        for (int other = 0; other < limb; ++other) {
            const Vec3 across = middle(limbs[other]) - middle(limbs[limb]);
            if (across.norm() > skeleton_check_tuning.same_limb * body.stature())
                continue;
            if (const auto skin =
                    across.isZero() ? std::nullopt : surface.cast(middle(limbs[limb]), across.normalized());
                skin && skin->distance < across.norm())
                continue;
            const int first = find_role(skeleton, limbs[other].role(limb_hinge));
            const int second = find_role(skeleton, limbs[limb].role(limb_hinge));
            findings.push_back({.kind = WarningKind::SharedLimb,
                                .cause = "The bones of the " + place_name(skeleton, first) + " and the " +
                                         place_name(skeleton, second) + " lie in one limb.",
                                .remedy = "Move one's joints to their own limb, or place markers there.",
                                .bone_ids = {skeleton[first].id, skeleton[second].id}});
        }
    }
}

/// The sides say which way a person faces, and so do the toes.
void find_swapped_sides(const Skeleton& skeleton, const BodyJoints& body, std::vector<Warning>& findings) {
    if (!body.plan().is_person)
        return;
    std::vector<int> feet;
    for (const Side side : both_sides) {
        const int foot = find_role(skeleton, {BodyPart::Foot, side});
        const int toes = find_role(skeleton, {BodyPart::Toes, side});
        if (foot < 0 || toes < 0 ||
            (body_axes(body) * (skeleton[toes].joint - skeleton[foot].joint)).normalized().z() >
                skeleton_check_tuning.backward)
            return;
        feet.push_back(skeleton[foot].id);
    }
    findings.push_back({.kind = WarningKind::SwappedSides,
                        .cause = "Its left bones are on its right side, going by where its toes point.",
                        .remedy = "Swap the sides' names, or rig it again and say which way it faces.",
                        .bone_ids = feet});
}

} // namespace

bool lies_outside(const SurfaceQuery& surface, const Vec3& point, double size) {
    if (surface.closest(point)->distance < skeleton_check_tuning.off_skin * size || surface.contains(point))
        return false;
    int escapes = 0;
    for (int ray = 0; ray < skeleton_check_tuning.rays; ++ray)
        escapes += surface.cast(point, sphere_direction(ray, skeleton_check_tuning.rays)) ? 0 : 1;
    return escapes > skeleton_check_tuning.open_sky * skeleton_check_tuning.rays;
}

std::vector<Warning> check_skeleton(const Rig& rig, const SurfaceQuery& surface, double size) {
    std::vector<Warning> findings;
    find_bare_joints(rig, surface, size, findings);
    if (const std::optional<BodyJoints> body = body_joints_of(rig.skeleton, rig.body)) {
        find_shared_limbs(rig.skeleton, *body, surface, findings);
        find_swapped_sides(rig.skeleton, *body, findings);
    }
    return findings;
}

std::string place_name(const Skeleton& skeleton, int bone) {
    const Role& role = skeleton[bone].role;
    if (!role.is_known())
        return "bone " + skeleton[bone].name;
    std::string words = to_text(Role{is_finger(role.part) ? BodyPart::Hand : role.part, role.side});
    std::ranges::replace(words, '_', ' ');
    return words.substr(0, words.find('.'));
}

} // namespace marrow
