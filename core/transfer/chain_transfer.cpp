#include "core/transfer/chain_transfer.h"

#include "core/anatomy/creature/creature_roles.h"
#include "core/anatomy/creature/limb_matching.h"
#include "core/base/rotation.h"
#include "core/base/words.h"
#include "core/mesh/query/inside.h"
#include "core/predict/creature/creature_skeleton.h"
#include "core/predict/creature/traced_creature.h"
#include "core/predict/diffusion_weights.h"
#include "core/predict/volume.h"
#include "core/transfer/retarget.h"

#include <algorithm>

namespace marrow {
namespace {

/// The point that is `part` of the way along a chain.
Vec3 point_along(const PlannedBody& body, std::span<const int> chain, double part) {
    const std::vector<double> ends = body.ends_along(chain);
    const int place =
        std::min(count_of(ends) - 1, static_cast<int>(std::ranges::lower_bound(ends, part) - ends.begin()));
    const double start = place > 0 ? ends[place - 1] : 0;
    const Bone& bone = body.skeleton[chain[place]];
    const Vec3 end = place + 1 < count_of(chain) ? body.skeleton[chain[place + 1]].joint : bone.tail();
    return bone.joint + (end - bone.joint) * (ends[place] > start ? (part - start) / (ends[place] - start) : 0);
}

/// How each bone of the source gets to the target. Both stand upright.
class ChainWarp {
public:
    ChainWarp(const PlannedBody& from, const PlannedBody& to) : from_(from), to_(to), moves_(from.skeleton.size()) {}

    void lay_along(std::span<const int> own, std::span<const int> theirs) {
        const std::vector<double> ends = from_.ends_along(own);
        const double scale = chain_length(to_.skeleton, theirs) / chain_length(from_.skeleton, own);
        for (int place = 0; place < count_of(own) && std::isfinite(scale) && scale > 0; ++place) {
            const Bone& bone = from_.skeleton[own[place]];
            const Vec3 joint = point_along(to_, theirs, place > 0 ? ends[place - 1] : 0);
            const Vec3 end = place + 1 < count_of(own) ? from_.skeleton[own[place + 1]].joint : bone.tail();
            const Quat turn = turn_between(end - bone.joint, point_along(to_, theirs, ends[place]) - joint);
            moves_[own[place]] =
                Eigen::Translation3d(joint) * turn * Eigen::Scaling(scale) * Eigen::Translation3d(-bone.joint);
        }
    }

    /// A bone that is on no matched chain goes with the one that it hangs from, and a root with the body.
    Skeleton skeleton() {
        const Vec3& body = from_.skeleton[from_.plan.trunk[0]].joint;
        const Transform whole = Eigen::Translation3d(to_.skeleton[to_.plan.trunk[0]].joint) *
                                Eigen::Scaling(to_.size / from_.size) * Eigen::Translation3d(-body);
        Skeleton moved = from_.skeleton;
        for (int index = 0; index < count_of(moved); ++index) {
            Bone& bone = moved[index];
            const Transform move =
                moves_[index].value_or(bone.parent < 0 ? whole : moves_[bone.parent].value_or(whole));
            const double scale = move.linear().col(0).norm();
            moves_[index] = move;
            bone.joint = move * bone.joint;
            bone.axes = Quat(Mat3(move.linear() / scale)) * bone.axes;
            bone.length *= scale;
        }
        return moved;
    }

private:
    const PlannedBody& from_;
    const PlannedBody& to_;
    std::vector<std::optional<Transform>> moves_;
};

/// What the matches leave over, in each body.
struct Leftovers {
    double matched = 0; ///< This and the next are lengths, in the size of their own body.
    double unmatched = 0;
    std::vector<std::string> names{};

    void add(const PlannedBody& body, int limb, bool is_matched, const std::string& whose) {
        const CreatureLimb& own = body.plan.limbs[limb];
        if (own.kind == LimbKind::Other)
            return;
        (is_matched ? matched : unmatched) += chain_length(body.skeleton, own.bones) / body.size;
        if (!is_matched)
            names.push_back(whose + limb_name(body.plan, limb));
    }
};

} // namespace

TransferResult transfer_by_chains(const Rig& source, const Mesh& target, const std::string& target_name,
                                  const BodyNetwork& network) {
    require_inside(target, target_name);
    Rig standing{source.mesh, source.skeleton, source.weights};
    ensure_roles(standing);
    const CreaturePlan plan = *creature_plan_of(standing.skeleton);
    const Quat upright = upright_turn(standing.skeleton, plan);
    standing = transformed(std::move(standing), Transform(upright));
    const PlannedBody from{standing.skeleton, plan, bounds(standing.mesh.positions).sizes().maxCoeff()};

    const TracedCreature traced(target, network, {});
    const Skeleton lines = creature_skeleton(traced.figure, traced.parts, {.detail = 1});
    const CreaturePlan target_plan = *creature_plan_of(lines);
    const PlannedBody to{lines, target_plan, traced.figure.size};

    ChainWarp warp(from, to);
    warp.lay_along(plan.forward_bones(), target_plan.forward_bones());
    const std::vector<int> matches = match_limbs(from, to);
    Leftovers left;
    for (int limb = 0; limb < count_of(matches); ++limb) {
        if (matches[limb] >= 0)
            warp.lay_along(plan.limbs[limb].bones, target_plan.limbs[matches[limb]].bones);
        left.add(from, limb, matches[limb] >= 0, "the rig's ");
    }
    for (int limb = 0; limb < count_of(target_plan.limbs); ++limb)
        left.add(to, limb, std::ranges::count(matches, limb) > 0, "its ");

    Rig rig{target, transformed(Rig{{}, warp.skeleton(), {}}, traced.view.to_body().inverse()).skeleton, {}};
    const std::vector<bool> deforms = deforming_bones(source);
    Points joints(3, rig.bone_count());
    for (int bone = 0; bone < rig.bone_count(); ++bone)
        joints.col(bone) = rig.skeleton[bone].joint;
    joints = moved_inside(std::move(joints), target);
    for (int bone = 0; bone < rig.bone_count(); ++bone)
        rig.skeleton[bone].joint = deforms[bone] ? Vec3(joints.col(bone)) : rig.skeleton[bone].joint;
    rig.weights = diffuse_weights(target, rig.skeleton, source.weights.limit(), deforms);
    // It keeps the stance of its own kind, and only faces its own way.
    const Quat heading = Quat(traced.view.to_body().linear()).conjugate() * upright;
    rig.clips = retarget_clips(source, rig.skeleton, std::vector(rig.skeleton.size(), heading), to.size / from.size);

    TransferResult result{std::move(rig), {}, {}, 0, {}};
    result.confidence =
        traced.view.confidence() * (left.matched > 0 ? left.matched / (left.matched + left.unmatched) : 0);
    if (!left.names.empty())
        result.doubt = "Nothing matches " + list_in_words(left.names) + ". Check there, or place landmarks.";
    else if (constexpr double sure = 0.8; result.confidence < sure)
        result.doubt = "It may face another way. Check the result, and if so place landmarks.";
    return result;
}

} // namespace marrow
