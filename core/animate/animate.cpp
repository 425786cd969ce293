#include "core/animate/animate.h"

#include "core/anatomy/role_finding.h"
#include "core/anatomy/stance.h"
#include "core/anatomy/standard_skeleton.h"
#include "core/animate/grounding.h"
#include "core/base/error.h"
#include "core/base/parallel.h"
#include "core/base/rotation.h"
#include "core/base/tree.h"
#include "core/base/words.h"
#include "core/mesh/objects.h"
#include "core/rig/edit/root_motion.h"

namespace marrow {
namespace {

using enum BodyPart;

/// The skeleton with a few hundred vertices: for each bone, those that lie furthest in several directions.
Rig outline_of(const Rig& rig) {
    constexpr int directions = 14;
    const std::vector<bool> still = still_vertices(rig.mesh);
    std::vector<std::pair<double, int>> furthest(rig.skeleton.size() * directions,
                                                 {-std::numeric_limits<double>::infinity(), -1});
    Eigen::Matrix<double, 3, directions> toward;
    toward << 1, -1, 0, 0, 0, 0, 1, 1, 1, 1, -1, -1, -1, -1, 0, 0, 1, -1, 0, 0, 1, 1, -1, -1, 1, 1, -1, -1, 0, 0, 0, 0,
        1, -1, 1, -1, 1, -1, 1, -1, 1, -1;
    for (int vertex = 0; vertex < rig.mesh.vertex_count(); ++vertex) {
        for (int i = 0; i < directions && (still.empty() || !still[vertex]); ++i) {
            auto& best = furthest[rig.weights.leading_bone(vertex) * directions + i];
            best = std::max(best, {toward.col(i).dot(rig.mesh.positions.col(vertex)), vertex});
        }
    }
    std::vector<int> vertices;
    for (const auto& [distance, vertex] : furthest) {
        if (vertex >= 0 && std::ranges::find(vertices, vertex) == vertices.end())
            vertices.push_back(vertex);
    }
    return {{gather(rig.mesh.positions, vertices)}, rig.skeleton, rig.weights.gathered(vertices)};
}

/// Between two standard bodies. It works where the target stands Y up and faces +Z.
class BodyRetargeter {
public:
    BodyRetargeter(const Rig& target, const MotionSource& source, const Clip& clip, std::vector<int> followed,
                   ReferencePose reference)
        : target_(target), source_(source), clip_(clip), followed_(std::move(followed)),
          reference_(std::move(reference)), own_(*body_joints_of(target.skeleton, target.body)),
          theirs_(*body_joints_of(reference_.skeleton, reference_.kind)), hips_(std::max(0, bone(Hips))),
          scale_(own_.leg_length() / theirs_.leg_length()) {
        for (const Key& key : clip.keys)
            times_.push_back(key.time);
        choose_heading();
        const Quat upright = reference_.is_rest ? upright_turn(theirs_) : level_turn();
        const std::vector<Quat> from = stance_turns(reference_.skeleton, theirs_, Stance::T, upright);
        const std::vector<Quat> to = stance_turns(target.skeleton, own_, Stance::T, Quat::Identity());
        for (int index = 0; index < target.bone_count(); ++index) {
            const int other = followed_[index];
            offsets_.push_back(other < 0 ? Quat::Identity()
                                         : (from[other] * reference_.turns[other]).conjugate() * to[index]);
        }
        for (const Side side : both_sides) {
            const bool is_animal = own_.kind == BodyKind::Quadruped;
            add_leg({bone(Thigh, side), bone(Shin, side), bone(Foot, side),
                     is_animal && bone(Toes, side) >= 0 ? bone(Toes, side) : bone(Foot, side), Vec3::UnitZ()});
            add_leg({bone(UpperArm, side), bone(Forearm, side), bone(Paw, side), bone(Paw, side), -Vec3::UnitZ()});
        }
    }

    std::vector<WorldPose> run(bool in_place) {
        std::vector poses(clip_.keys.size(), WorldPose(target_.skeleton, hips_));
        parallel_for(count_of(poses), 64, [&](int key) { borrow(key, poses[key]); });
        const Vec3 start = poses[0].shift.cwiseProduct(Vec3(1, 0, 1));
        for (WorldPose& pose : poses)
            pose.shift -= start;
        for (const Leg& leg : legs_)
            plant_foot(poses, times_, leg, own_.leg_length());
        if (own_.kind == BodyKind::Humanoid)
            keep_hands_out(poses, target_, own_);
        if (target_.mesh.vertex_count() > 0)
            put_on_floor(poses, times_, target_);
        if (in_place)
            hold_in_place(poses, times_);
        return poses;
    }

private:
    int bone(BodyPart part, Side side = Side::Centre) const { return find_role(target_.skeleton, {part, side}); }
    int their_bone(BodyPart part, Side side = Side::Centre) const {
        return find_role(reference_.skeleton, {part, side});
    }

    void add_leg(Leg leg) {
        if (leg.end >= 0 && followed_[leg.sole] >= 0 &&
            descends_from(parents_of(target_.skeleton), leg.end, leg.lower)) {
            leg.borrowed.resize(clip_.keys.size());
            legs_.push_back(std::move(leg));
        }
    }

    /// The source's body axes in a key, as rows.
    Mat3 axes_in(int key) const {
        const int trunk = std::max(0, their_bone(Hips));
        const Mat3 turn = nearest_rotation(skinning_transforms(source_.skeleton, clip_.keys[key].pose)[trunk].linear());
        return body_axes(theirs_) * reference_.turns[trunk].toRotationMatrix() * turn.transpose();
    }

    /// The turn that takes `up_` to +Y, and then the body's left, as these axes have it, toward +X.
    Quat facing(const Mat3& axes) const {
        const Quat raise = turn_between(up_, Vec3::UnitY());
        const Vec3 left = raise * Vec3(axes.row(0));
        return Quat(Eigen::AngleAxisd(std::atan2(left.z(), left.x()), Vec3::UnitY())) * raise;
    }

    /// A mean pose leans as the motion does, and that lean is to be kept.
    Quat level_turn() const { return facing(body_axes(theirs_)); }

    void choose_heading() {
        if (!source_.knows_up) {
            Vec3 mean = Vec3::Zero();
            constexpr int looks = 16;
            for (int look = 0; look < looks; ++look)
                mean += axes_in(look * count_of(clip_.keys) / looks).row(1) / looks;
            // A body that lies for a whole clip is rarer than a file whose root stands it up, but only Y and Z are ever
            // up.
            const Vec3 standing = nearest_axis(mean);
            const bool is_up = mean.dot(standing) > 0.8 && (standing.y() > 0 || standing.z() > 0);
            const Vec3 hips = skinning_transforms(source_.skeleton, clip_.keys[0].pose)[0] * source_.skeleton[0].joint;
            const bool is_raised = hips.dot(standing) > 0.5 * theirs_.leg_length();
            up_ = !reference_.is_rest || (is_up && is_raised) ? standing : nearest_axis(body_axes(theirs_).row(1));
        }
        heading_ = facing(axes_in(0));
        // A clip that starts about as its skeleton rests was made to face that way.
        constexpr double made_so = 1;
        if (const Quat resting = upright_turn(theirs_);
            reference_.is_rest && resting.angularDistance(heading_) < made_so)
            heading_ = facing(resting.toRotationMatrix());
    }

    void borrow(int key, WorldPose& pose) {
        const std::vector<Transform> moves = skinning_transforms(source_.skeleton, clip_.keys[key].pose);
        const auto their_joint = [&](int other) -> Vec3 {
            return scale_ * (heading_ * (moves[other] * source_.skeleton[other].joint));
        };
        for (int index = 0; index < target_.bone_count(); ++index) {
            const int parent = target_.skeleton[index].parent;
            if (followed_[index] >= 0)
                pose.turns[index] =
                    (heading_ * Quat(Mat3(moves[followed_[index]].linear().colwise().normalized())) * offsets_[index])
                        .normalized();
            else if (parent >= 0)
                pose.turns[index] = pose.turns[parent];
        }
        // An animal keeps the angles of its own stance: a horse on a dog's would crouch.
        for (const Side side : own_.kind == BodyKind::Humanoid ? std::span(both_sides) : std::span<const Side>()) {
            for (const auto& [part, next] :
                 {std::pair{UpperArm, Forearm}, {Forearm, Hand}, {Thigh, Shin}, {Shin, Foot}}) {
                const int from = bone(part, side);
                const int to = bone(next, side);
                if (to < 0 || followed_[from] < 0 || followed_[to] < 0)
                    continue;
                const Quat kept = pose.turns[to];
                const Vec3 along = pose.turns[from] * (target_.skeleton[to].joint - target_.skeleton[from].joint);
                pose.turn_branch(from, turn_between(along, their_joint(followed_[to]) - their_joint(followed_[from])));
                if (next == Foot)
                    pose.turn_branch(to, kept * pose.turns[to].conjugate());
            }
        }
        pose.shift = (their_joint(their_bone(Thigh, Side::Left)) + their_joint(their_bone(Thigh, Side::Right)) -
                      pose.joint(bone(Thigh, Side::Left)) - pose.joint(bone(Thigh, Side::Right))) /
                     2;
        for (Leg& leg : legs_)
            leg.borrowed[key] = their_joint(followed_[leg.sole]);
    }

    const Rig& target_;
    const MotionSource& source_;
    const Clip& clip_;
    std::vector<int> followed_;
    ReferencePose reference_;
    BodyJoints own_;
    BodyJoints theirs_;
    int hips_;
    double scale_;
    std::vector<double> times_;
    Vec3 up_ = Vec3::UnitY(); ///< The source's.
    Quat heading_ = Quat::Identity();
    std::vector<Quat> offsets_; ///< From each bone's bind pose to the rest pose of the bone that it follows.
    std::vector<Leg> legs_;
};

/// With no body to go by, each bone turns as the one that it follows does.
std::vector<WorldPose> copy_turns(const Rig& target, const MotionSource& source, const Clip& clip,
                                  std::span<const int> followed, bool in_place) {
    const auto carrier =
        static_cast<int>(std::ranges::find_if(followed, [](int other) { return other >= 0; }) - followed.begin());
    Eigen::AlignedBox3d own;
    Eigen::AlignedBox3d theirs;
    for (int bone = 0; bone < target.bone_count(); ++bone) {
        if (followed[bone] >= 0) {
            own.extend(target.skeleton[bone].joint);
            theirs.extend(source.skeleton[followed[bone]].joint);
        }
    }
    const double scale = theirs.sizes().norm() > 0 ? own.sizes().norm() / theirs.sizes().norm() : 1;
    std::vector poses(clip.keys.size(), WorldPose(target.skeleton, carrier));
    std::vector<double> times;
    for (const Key& key : clip.keys) {
        WorldPose& pose = poses[times.size()];
        times.push_back(key.time);
        const std::vector<Transform> moves = skinning_transforms(source.skeleton, key.pose);
        for (int bone = carrier; bone < target.bone_count(); ++bone) {
            const int parent = target.skeleton[bone].parent;
            pose.turns[bone] = followed[bone] >= 0 ? Quat(nearest_rotation(moves[followed[bone]].linear()))
                               : parent < 0        ? Quat::Identity()
                                                   : pose.turns[parent];
        }
        const Vec3& joint = source.skeleton[followed[carrier]].joint;
        pose.shift = scale * (moves[followed[carrier]] * joint - joint);
    }
    if (in_place)
        hold_in_place(poses, times);
    return poses;
}

/// Each source bone gets the role of the first bone that follows it.
std::vector<Role> roles_by_map(const Skeleton& target, std::span<const int> followed, int count) {
    std::vector<Role> roles(count);
    for (int bone = count_of(target) - 1; bone >= 0; --bone) {
        if (followed[bone] >= 0)
            roles[followed[bone]] = target[bone].role;
    }
    return roles;
}

void require_mapped(const Rig& target, std::span<const int> followed, const std::string& subject, bool is_given) {
    std::vector<std::string> missing;
    for (int bone = 0; bone < target.bone_count(); ++bone) {
        const BodyPart part = target.skeleton[bone].role.part;
        if (followed[bone] < 0 && (target.body == BodyKind::Free || part == UpperArm || part == Forearm ||
                                   part == Thigh || part == Shin || part == Head))
            missing.push_back(target.skeleton[bone].name);
    }
    const int allowed = target.body == BodyKind::Free ? target.bone_count() / 2 : 0;
    if (std::ranges::max(followed) < 0 || (!is_given && count_of(missing) > allowed))
        throw InputError(subject, "Marrow cannot tell which of its bones should move " + list_in_words(missing),
                         "Pair them in a bone map: in the window, or with --map.");
}

/// A foot that hangs from the root, for inverse kinematics, has to be carried to the end of its shin.
void attach_loose_feet(Skeleton& skeleton, Clip& clip) {
    for (const Side side : both_sides) {
        const int foot = find_role(skeleton, {Foot, side});
        const int shin = find_role(skeleton, {Shin, side});
        if (foot < 0 || shin < 0 || descends_from(parents_of(skeleton), foot, shin))
            continue;
        skeleton[foot].translates = true;
        for (Key& key : clip.keys) {
            const std::vector<Transform> moves = skinning_transforms(skeleton, key.pose);
            const Vec3 gap = moves[shin] * skeleton[foot].joint - moves[foot] * skeleton[foot].joint;
            key.pose[foot].translation +=
                skeleton[foot].parent < 0 ? gap : Vec3(moves[skeleton[foot].parent].linear().transpose() * gap);
        }
    }
}

} // namespace

Rig with_motion(Rig rig, const MotionSource& source, const Clip& clip, const AnimateOptions& options) {
    rig.body = recognise_roles(rig.skeleton);
    const std::vector<int> followed =
        resolve_bone_map(options.map ? *options.map : suggest_bone_map(rig.skeleton, source), rig.skeleton, source);
    require_mapped(rig, followed, source.name, options.map.has_value());
    const ReferencePose reference =
        reference_pose(source, clip, roles_by_map(rig.skeleton, followed, count_of(source.skeleton)));
    const std::optional<BodyJoints> body = body_joints_of(rig.skeleton, rig.body);
    const bool are_bodies = body && body_joints_of(reference.skeleton, reference.kind);
    const Transform upright(are_bodies ? upright_turn(*body) : Quat::Identity());
    Rig standing = outline_of(rig);
    standing.body = rig.body;
    standing = transformed(std::move(standing), upright);
    const std::vector<WorldPose> poses =
        are_bodies ? BodyRetargeter(standing, source, clip, followed, reference).run(options.in_place)
                   : copy_turns(standing, source, clip, followed, options.in_place);
    Clip played{clip.name, std::vector<Key>(poses.size())};
    parallel_for(count_of(poses), 256, [&](int key) {
        played.keys[key] = {clip.keys[key].time - clip.keys[0].time, poses[key].pose()};
    });
    standing.clips.push_back(std::move(played));
    played = std::move(transformed(std::move(standing), upright.inverse()).clips[0]);
    for (int bone = 0; bone < rig.bone_count(); ++bone)
        rig.skeleton[bone].translates |=
            rig.skeleton[bone].parent >= 0 &&
            std::ranges::any_of(played.keys, [&](const Key& key) { return !key.pose[bone].translation.isZero(); });
    attach_loose_feet(rig.skeleton, played);
    rig.set_clip(std::move(played));
    return rig;
}

} // namespace marrow
