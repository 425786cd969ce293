#include "core/animate/body_retargeting.h"

#include "core/anatomy/stance.h"
#include "core/anatomy/standard_skeleton.h"
#include "core/animate/grounding.h"
#include "core/base/assertion.h"
#include "core/base/parallel.h"
#include "core/base/rotation.h"
#include "core/base/tree.h"

namespace marrow {
namespace {

/// How the way up and the heading of a motion are told.
struct HeadingTuning {
    int sampled_keys = 16;
    double steady_up = 0.8;    ///< The least length of the body's mean up along one axis.
    double raised_hips = 0.5;  ///< In legs above the origin, at which the body stands on that axis.
    double same_heading = 1.0; ///< In radians. A clip that starts this near to its rest pose was made to face that way.
};

constexpr HeadingTuning heading_tuning;

BodyJoints joints_of_body(const Skeleton& skeleton, BodyKind kind) {
    const std::optional<BodyJoints> body = body_joints_of(skeleton, kind);
    MARROW_ASSERT(body.has_value());
    return *body;
}

class BodyRetargeter {
public:
    BodyRetargeter(const Rig& target, const MotionSource& source, const Clip& clip, std::vector<int> followed,
                   ReferencePose reference)
        : target_(target), source_(source), clip_(clip), followed_(std::move(followed)),
          reference_(std::move(reference)), target_body_(joints_of_body(target.skeleton, target.body)),
          source_body_(joints_of_body(reference_.skeleton, reference_.kind)), plan_(target_body_.plan()),
          hips_(std::max(0, target_bone({BodyPart::Hips}))),
          scale_(target_body_.leg_length() / source_body_.leg_length()) {
        for (const Key& key : clip.keys)
            times_.push_back(key.time);
        choose_up();
        choose_heading();
        // A mean pose leans as the motion does, and that lean is to be kept.
        const Quat upright = reference_.is_rest ? upright_turn(source_body_) : facing(body_axes(source_body_));
        const std::vector<Quat> from = stance_turns(reference_.skeleton, source_body_, Stance::T, upright);
        const std::vector<Quat> to = stance_turns(target.skeleton, target_body_, Stance::T, Quat::Identity());
        for (int index = 0; index < target.bone_count(); ++index) {
            const int other = followed_[index];
            offsets_.push_back(other < 0 ? Quat::Identity()
                                         : (from[other] * reference_.turns[other]).conjugate() * to[index]);
        }
        for (const PlanChain& limb : plan_.limbs()) {
            if (limb.ground_joint)
                add_leg(limb);
        }
    }

    std::vector<WorldPose> run(bool in_place) {
        std::vector poses(clip_.keys.size(), WorldPose(target_.skeleton, hips_));
        parallel_for(count_of(poses), 64, [&](int key) { retarget_key(key, poses[key]); });
        const Vec3 start = poses[0].translation.cwiseProduct(Vec3(1, 0, 1));
        for (WorldPose& pose : poses)
            pose.translation -= start;
        for (const Leg& leg : legs_)
            plant_foot(poses, times_, leg, target_body_.leg_length());
        keep_hands_out(poses, target_, target_body_);
        if (target_.mesh.vertex_count() > 0)
            put_on_floor(poses, times_, target_);
        if (in_place)
            hold_in_place(poses, times_);
        return poses;
    }

private:
    int target_bone(const Role& role) const { return find_role(target_.skeleton, role); }
    int source_bone(const Role& role) const { return find_role(reference_.skeleton, role); }

    void add_leg(const PlanChain& limb) {
        const int end = target_bone(limb.role(limb_end));
        const int planted = target_bone(limb.role(*limb.ground_joint));
        Leg leg{target_bone(limb.role(limb_top)), target_bone(limb.role(limb_hinge)), end, planted >= 0 ? planted : end,
                limb.knee_points};
        if (end >= 0 && followed_[leg.sole] >= 0 && descends_from(parents_of(target_.skeleton), end, leg.lower)) {
            leg.source_path.resize(clip_.keys.size());
            legs_.push_back(std::move(leg));
        }
    }

    /// The source's body axes in a key, as rows.
    Mat3 axes_in(int key) const {
        const int trunk = std::max(0, source_bone({BodyPart::Hips}));
        const Mat3 rotation =
            nearest_rotation(skinning_transforms(source_.skeleton, clip_.keys[key].pose)[trunk].linear());
        return body_axes(source_body_) * reference_.turns[trunk].toRotationMatrix() * rotation.transpose();
    }

    /// The rotation that takes `up_` to +Y, and then the body's left, as these axes have it, toward +X.
    Quat facing(const Mat3& axes) const {
        const Quat raise = turn_between(up_, Vec3::UnitY());
        const Vec3 left = raise * Vec3(axes.row(0));
        return Quat(Eigen::AngleAxisd(std::atan2(left.z(), left.x()), Vec3::UnitY())) * raise;
    }

    void choose_up() {
        if (source_.knows_up)
            return;
        constexpr int samples = heading_tuning.sampled_keys;
        Vec3 mean = Vec3::Zero();
        for (int sample = 0; sample < samples; ++sample)
            mean += axes_in(sample * count_of(clip_.keys) / samples).row(1) / samples;
        // A body that lies for a whole clip is rarer than a file whose root stands it up, but only Y and Z are ever up.
        const Vec3 standing = nearest_axis(mean);
        const bool is_up = mean.dot(standing) > heading_tuning.steady_up && (standing.y() > 0 || standing.z() > 0);
        const Vec3 hips = skinning_transforms(source_.skeleton, clip_.keys[0].pose)[0] * source_.skeleton[0].joint;
        const bool is_raised = hips.dot(standing) > heading_tuning.raised_hips * source_body_.leg_length();
        up_ = !reference_.is_rest || (is_up && is_raised) ? standing : nearest_axis(body_axes(source_body_).row(1));
    }

    void choose_heading() {
        heading_ = facing(axes_in(0));
        if (const Quat resting = upright_turn(source_body_);
            reference_.is_rest && resting.angularDistance(heading_) < heading_tuning.same_heading)
            heading_ = facing(resting.toRotationMatrix());
    }

    /// Where a source bone's joint is, in the target's heading and size.
    Vec3 source_joint(std::span<const Transform> moves, int bone) const {
        return scale_ * (heading_ * (moves[bone] * source_.skeleton[bone].joint));
    }

    /// Points the limb's two long bones exactly as the source's do. A foot keeps its own rotation.
    void aim_limb(const PlanChain& limb, std::span<const Transform> moves, WorldPose& pose) const {
        for (const int joint : {limb_top, limb_hinge}) {
            const int from = target_bone(limb.role(joint));
            const int to = target_bone(limb.role(joint + 1));
            if (to < 0 || followed_[from] < 0 || followed_[to] < 0)
                continue;
            const Quat kept = pose.rotations[to];
            const Vec3 along = pose.rotations[from] * (target_.skeleton[to].joint - target_.skeleton[from].joint);
            pose.rotate_branch(
                from, turn_between(along, source_joint(moves, followed_[to]) - source_joint(moves, followed_[from])));
            if (limb.ground_joint == joint + 1)
                pose.rotate_branch(to, kept * pose.rotations[to].conjugate());
        }
    }

    /// In the world: rotation of a target bone = heading * rotation of its source bone * offset.
    void retarget_key(int key, WorldPose& pose) {
        const std::vector<Transform> moves = skinning_transforms(source_.skeleton, clip_.keys[key].pose);
        for (int index = 0; index < target_.bone_count(); ++index) {
            const int parent = target_.skeleton[index].parent;
            if (followed_[index] >= 0)
                pose.rotations[index] =
                    (heading_ * Quat(Mat3(moves[followed_[index]].linear().colwise().normalized())) * offsets_[index])
                        .normalized();
            else if (parent >= 0)
                pose.rotations[index] = pose.rotations[parent];
        }
        for (const PlanChain& limb : plan_.limbs()) {
            // An animal keeps the angles of its own stance: a horse on a dog's would crouch.
            if (limb.stance != ChainStance::AsModelled)
                aim_limb(limb, moves, pose);
        }
        const Role hip = plan_.hind_limb().role(limb_top);
        pose.translation = (source_joint(moves, source_bone(hip)) + source_joint(moves, source_bone(hip.mirrored())) -
                            pose.joint(target_bone(hip)) - pose.joint(target_bone(hip.mirrored()))) /
                           2;
        for (Leg& leg : legs_)
            leg.source_path[key] = source_joint(moves, followed_[leg.sole]);
    }

    const Rig& target_;
    const MotionSource& source_;
    const Clip& clip_;
    std::vector<int> followed_;
    ReferencePose reference_;
    BodyJoints target_body_;
    BodyJoints source_body_;
    const BodyPlan& plan_;
    int hips_;
    double scale_; ///< The ratio of the legs.
    std::vector<double> times_;
    Vec3 up_ = Vec3::UnitY(); ///< The source's.
    Quat heading_ = Quat::Identity();
    std::vector<Quat> offsets_; ///< From each bone's bind pose to the rest pose of the bone that it follows.
    std::vector<Leg> legs_;
};

} // namespace

std::vector<WorldPose> retarget_body(const Rig& target, const MotionSource& source, const Clip& clip,
                                     std::vector<int> followed, ReferencePose reference, bool in_place) {
    MARROW_ASSERT(followed.size() == target.skeleton.size() && !clip.keys.empty());
    return BodyRetargeter(target, source, clip, std::move(followed), std::move(reference)).run(in_place);
}

} // namespace marrow
