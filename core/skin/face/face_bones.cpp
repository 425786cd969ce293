#include "core/skin/face/face_bones.h"

#include "core/anatomy/standard_skeleton.h"
#include "core/skin/face/eyeballs.h"
#include "core/skin/face/jaw.h"

namespace marrow {
namespace {

int add_to_head(Rig& rig, const HeadSkin& head, const Role& role, const Vec3& joint, const Vec3& end) {
    return add_chain(rig.skeleton, head.bone, role.part, role.side,
                     std::array<Vec3, 2>{head.to_world * joint, head.to_world * end})[0];
}

void add_jaw(Rig& rig, const HeadSkin& head, const Jaw& jaw) {
    constexpr double faint = 0.01;
    const int bone = add_to_head(rig, head, {BodyPart::Jaw}, jaw.hinge, jaw.lip);
    WeightMixer mixer;
    for (int vertex = 0; vertex < rig.mesh.vertex_count(); ++vertex) {
        const int point = head.of_vertex[vertex];
        if (point < 0 || jaw.shares[point] < faint)
            continue;
        const auto moved = static_cast<float>(jaw.shares[point] * rig.weights.weight(vertex, head.bone));
        mixer.add(rig.weights[vertex], 1);
        mixer.add(head.bone, -moved);
        mixer.add(bone, moved);
        mixer.pour(rig.weights, vertex);
    }
}

void add_eye(Rig& rig, const HeadSkin& head, const Eyeball& ball, Side side) {
    // A person's eyes rest parallel, whichever way their sockets open.
    const Vec3 gaze = head.is_person ? Vec3::UnitZ() : ball.gaze;
    const int bone = add_to_head(rig, head, {BodyPart::Eye, side}, ball.centre, ball.centre + 2 * ball.radius * gaze);
    std::vector<bool> is_own(count_of(head.points));
    for (const int point : ball.points)
        is_own[point] = true;
    for (int vertex = 0; vertex < rig.mesh.vertex_count(); ++vertex) {
        if (head.of_vertex[vertex] >= 0 && is_own[head.of_vertex[vertex]])
            rig.weights.set_rigid(vertex, bone);
    }
}

} // namespace

std::vector<Warning> add_face_bones(Rig& rig) {
    const std::optional<HeadSkin> head = head_skin(rig);
    const auto eyes = head ? find_eyeballs(*head) : std::nullopt;
    const double eye_level = eyes && head->is_person ? (*eyes)[0].centre.y() - (*eyes)[0].radius / 2
                                                     : std::numeric_limits<double>::infinity();
    const std::optional<Jaw> jaw = head ? find_jaw(*head, eye_level) : std::nullopt;
    std::vector<Warning> warnings;
    if (jaw)
        add_jaw(rig, *head, *jaw);
    else
        warnings.push_back({.kind = WarningKind::UnusedOption,
                            .cause = "It gets no jaw, as Marrow finds no mouth that can open.",
                            .remedy = "The lips must be parted in the mesh, even if they touch."});
    if (eyes) {
        add_eye(rig, *head, (*eyes)[0], Side::Left);
        add_eye(rig, *head, (*eyes)[1], Side::Right);
    } else {
        warnings.push_back({.kind = WarningKind::UnusedOption,
                            .cause = "It gets no bones for its eyes, as Marrow finds no eyeballs.",
                            .remedy = "Each must be a round piece of its own."});
    }
    for (Pose* pose : all_poses(rig))
        pose->resize(rig.skeleton.size());
    pair_bones_by_role(rig.skeleton);
    return warnings;
}

} // namespace marrow
