#include "core/transfer/body_skinning.h"

#include "core/anatomy/standard_skeleton.h"
#include "core/base/rotation.h"
#include "core/base/tree.h"
#include "core/mesh/query/inside.h"
#include "core/predict/body/extra_bones.h"
#include "core/predict/body/fingers.h"
#include "core/rig/edit/inheritance.h"
#include "core/skin/body_weights.h"
#include "core/transfer/retarget.h"

namespace marrow {
namespace {

class BodySkinner {
public:
    BodySkinner(const Rig& source, const Mesh& target, const BodyWarp& warp)
        : source_(source), warp_(warp), deforms_(deforming_bones(source)),
          anchors_(warp.anchors(source.skeleton, deforms_)),
          is_on_line_(source.skeleton.size()), rig_{target, source.skeleton, {}} {
        rig_.body = source.body;
        for (int bone = 0; bone < rig_.bone_count(); ++bone)
            rig_.skeleton[bone].joint = warp.warped(source.skeleton[bone].joint, anchors_[bone]);
        keep_inside();
        update_axes();
    }

    Rig run(const BodyJoints& body, const SkinRegions& regions) {
        lay_extras(regions);
        std::vector<bool> coarse = deforms_;
        for (int bone = 0; bone < rig_.bone_count(); ++bone)
            coarse[bone] = deforms_[bone] && !is_finger(rig_.skeleton[bone].role.part);
        rig_.weights =
            body_weights(rig_.mesh, rig_.skeleton, coarse, body, regions, std::min(4, source_.weights.limit()));
        std::vector<Side> with_fingers;
        for (const Side side : both_sides) {
            if (std::ranges::any_of(rig_.skeleton, [&](const Bone& bone) {
                    return is_finger(bone.role.part) && bone.role.side == side;
                }))
                lay_fingers(with_fingers.emplace_back(side));
        }
        weigh_fingers(rig_, with_fingers, deforms_);
        rig_.clips = retarget_clips(source_, rig_.skeleton, rotations_, warp_.scale());
        match_morph_keys(rig_.clips, *source_.mesh.morphs, *rig_.mesh.morphs);
        return std::move(rig_);
    }

private:
    /// A collar bone, or one with no role such as a second toe, may have been carried out of the skin that it is to
    /// move.
    void keep_inside() {
        std::vector<int> loose = all_indices(rig_.bone_count());
        std::erase_if(loose, [&](int bone) {
            const BodyPart part = rig_.skeleton[bone].role.part;
            return !deforms_[bone] || (part != BodyPart::None && part != BodyPart::Shoulder);
        });
        Points joints(3, loose.size());
        for (int i = 0; i < count_of(loose); ++i)
            joints.col(i) = rig_.skeleton[loose[i]].joint;
        if (!loose.empty())
            joints = moved_inside(joints, rig_.mesh);
        for (int i = 0; i < count_of(loose); ++i)
            rig_.skeleton[loose[i]].joint = joints.col(i);
    }

    /// Each bone turns as its standard bone did, and one that was laid along a line then turns to its child.
    void update_axes() {
        const std::vector<std::vector<int>> children = children_of(parents_of(source_.skeleton));
        rotations_.clear();
        for (int index = 0; index < rig_.bone_count(); ++index) {
            const Bone& was = source_.skeleton[index];
            Bone& bone = rig_.skeleton[index];
            Quat rotation =
                was.parent >= 0 && is_on_line_[was.parent] ? rotations_[was.parent] : warp_.rotation(anchors_[index]);
            bone.length = (warp_.warped(was.tail(), anchors_[index]) - warp_.warped(was.joint, anchors_[index])).norm();
            if (was.parent >= 0 && is_on_line_[was.parent] && !is_on_line_[index]) { // An end bone, or a claw.
                const Bone& above = source_.skeleton[was.parent];
                bone.joint = rig_.skeleton[was.parent].joint + rig_.skeleton[was.parent].length /
                                                                   (above.length + 1e-300) *
                                                                   (rotation * (was.joint - above.joint));
            }
            if (is_on_line_[index] && children[index].size() == 1 && is_on_line_[children[index][0]]) {
                const Vec3 before = source_.skeleton[children[index][0]].joint - was.joint;
                const Vec3 after = rig_.skeleton[children[index][0]].joint - bone.joint;
                rotation = turn_between(rotation * before, after) * rotation;
                bone.length = was.length * after.norm() / (before.norm() + 1e-300);
            }
            rotations_.push_back(rotation);
            bone.axes = (rotation * was.axes).normalized();
            bone.locks = {.name = true};
        }
    }

    /// A part that the target lacks keeps its bones, but they get no weight.
    void lay_extras(const SkinRegions& regions) {
        if (std::ranges::none_of(source_.skeleton,
                                 [](const Bone& bone) { return group_of(bone.role.part) == PartGroup::Appendage; }))
            return;
        Rig standard{rig_.mesh, warp_.target_skeleton(), SkinWeights(rig_.mesh.vertex_count(), 4)};
        standard.body = rig_.body;
        add_extra_bones(standard, regions, 1, std::nullopt);
        for (const BodyPart part : {BodyPart::Tail, BodyPart::Ear, BodyPart::Wing}) {
            for (const Side side : {Side::Centre, Side::Left, Side::Right}) {
                const std::vector<int> own = segments_of(rig_.skeleton, {part, side});
                const std::vector<int> found = segments_of(standard.skeleton, {part, side});
                std::vector<Vec3> line;
                for (const int bone : found)
                    line.push_back(standard.skeleton[bone].joint);
                for (const int bone : own) {
                    is_on_line_[bone] = !found.empty();
                    deforms_[bone] = deforms_[bone] && !found.empty();
                }
                if (!own.empty() && !found.empty()) {
                    line.push_back(standard.skeleton[found.back()].tail());
                    lay_chain_along(rig_.skeleton, own, line);
                }
            }
        }
        update_axes();
    }

    void lay_fingers(Side side) {
        std::vector<int> anchors = anchors_;
        std::ranges::replace(anchors, -1, 0);
        const Rig standard{rig_.mesh, warp_.target_skeleton(), rig_.weights.renumbered(anchors)};
        std::vector<FoundFinger> fingers = find_fingers(standard, side);
        // A hand of three or four fingers keeps those, and the source's others move nothing.
        const bool has_own = !fingers.empty();
        for (const FoundFinger& finger : lay_out_fingers(standard, side)) {
            if (std::ranges::count(fingers, finger.part, &FoundFinger::part) > 0)
                continue;
            fingers.push_back(finger);
            for (const int bone : segments_of(rig_.skeleton, {finger.part, side}))
                deforms_[bone] = deforms_[bone] && !has_own;
        }
        for (const FoundFinger& finger : fingers) {
            std::vector<int> chain = segments_of(rig_.skeleton, {finger.part, side});
            // With four bones that deform, the first is in the palm.
            if (std::ranges::count_if(chain, [&](int bone) { return deforms_[bone]; }) > 3 && starts_in_palm(chain))
                chain.erase(chain.begin());
            for (int i = 0; i < std::min(4, count_of(chain)); ++i) {
                rig_.skeleton[chain[i]].joint = finger.points[i];
                is_on_line_[chain[i]] = true;
            }
        }
        update_axes();
    }

    bool starts_in_palm(std::span<const int> chain) const {
        const Skeleton& skeleton = source_.skeleton;
        const Vec3& wrist = skeleton[skeleton[chain[0]].parent].joint;
        return (skeleton[chain[0]].joint - wrist).norm() < (skeleton[chain[1]].joint - skeleton[chain[0]].joint).norm();
    }

    const Rig& source_;
    const BodyWarp& warp_;
    std::vector<bool> deforms_;
    std::vector<int> anchors_;
    std::vector<bool> is_on_line_;
    std::vector<Quat> rotations_;
    Rig rig_;
};

} // namespace

Rig rig_on_body(const Rig& source, const Mesh& target, const BodyWarp& warp, const BodyJoints& body,
                const SkinRegions& regions) {
    return BodySkinner(source, target, warp).run(body, regions);
}

std::vector<int> joints_off_their_skin(const Rig& rig, const BodyJoints& body) {

    constexpr float moved = 0.1F; // The least weight that counts as moving a vertex.
    std::vector<double> nearest(rig.skeleton.size(), std::numeric_limits<double>::infinity());
    for (int vertex = 0; vertex < rig.mesh.vertex_count(); ++vertex) {
        for (const auto& [bone, weight] : rig.weights[vertex]) {
            if (weight > moved)
                nearest[bone] =
                    std::min(nearest[bone], (rig.mesh.positions.col(vertex) - rig.skeleton[bone].joint).norm());
        }
    }
    std::vector<int> joints = all_indices(body.plan().joint_count());
    std::erase_if(joints, [&](int joint) {
        const Role role = body.plan().role_at(joint);
        const int bone = role.side == Side::Centre ? -1 : find_role(rig.skeleton, role);
        return bone < 0 || !std::isfinite(nearest[bone]) || nearest[bone] < furthest_from_skin * body.stature();
    });
    return joints;
}

} // namespace marrow
