#include "core/predict/body/fingers.h"

#include "core/anatomy/standard_skeleton.h"
#include "core/base/assertion.h"
#include "core/base/parallel.h"
#include "core/base/rotation.h"
#include "core/predict/body/digits.h"
#include "core/predict/body/hand_skin.h"
#include "core/predict/diffusion_weights.h"

namespace marrow {
namespace {

/// The medians of artists' hands.
struct FingerTuning {
    double knuckle = 0.26; ///< How far a finger's first joint lies behind its web, in what can be seen of it.
    double usual = 0.45;   ///< A finger's length as a part of the way from the wrist to its tip.
    std::array<double, 2> joints{0.42, 0.71};      ///< The other two, from the first to the tip.
    std::array<double, 3> thumb{0.33, 0.57, 0.79}; ///< From the wrist to the tip.
};

constexpr FingerTuning finger_tuning;

double length_of(std::span<const Vec3> line) {
    double length = 0;
    for (int i = 1; i < count_of(line); ++i)
        length += (line[i] - line[i - 1]).norm();
    return length;
}

/// The point that is so far along the line from its last; its first if the line is shorter.
Vec3 back_from_tip(std::span<const Vec3> line, double way) {
    for (int i = count_of(line) - 1; i > 0; --i) {
        const Vec3 step = line[i - 1] - line[i];
        if (way < step.norm())
            return line[i] + way * step.normalized();
        way -= step.norm();
    }
    return line[0];
}

/// A glove hides some of a finger, and a robot shows it from the wrist on. So its length is the mean of what the web
/// says and what is usual.
FoundFinger jointed(BodyPart part, const Digit& seen, const Vec3& wrist) {
    std::vector<Vec3> line = seen;
    const double palm = (wrist - seen[0]).norm();
    const double whole = palm + length_of(seen);
    if (part == BodyPart::Thumb) {
        line.insert(line.begin(), wrist);
        const auto at = [&](int joint) { return back_from_tip(line, (1 - finger_tuning.thumb.at(joint)) * whole); };
        return {part, {at(0), at(1), at(2), seen.back()}};
    }
    const Vec3 back = 2 * (seen[0] - seen[2]).normalized() + (wrist - seen[0]).normalized();
    line.insert(line.begin(), seen[0] + palm * back.normalized());
    const double length = ((1 + finger_tuning.knuckle) * length_of(seen) + finger_tuning.usual * whole) / 2;
    const auto at = [&](double place) { return back_from_tip(line, (1 - place) * length); };
    return {part, {at(0), at(finger_tuning.joints[0]), at(finger_tuning.joints[1]), seen.back()}};
}

} // namespace

std::vector<FoundFinger> find_fingers(const Rig& rig, Side side) {
    const HandSkin hand = hand_skin(rig, side, 0.15F);
    if (hand.mesh.triangles().empty())
        return {};
    const Quat& axes = rig.skeleton[hand.bone].axes;
    const std::vector<Digit> lines = find_digits(hand.mesh, {hand.wrist, axes * Vec3::UnitY(), axes * Vec3::UnitZ()});
    std::vector<FoundFinger> fingers;
    for (int i = 0; i < count_of(lines); ++i)
        fingers.push_back(jointed(finger_parts[i], lines[i], hand.wrist));
    return fingers;
}

std::vector<FoundFinger> lay_out_fingers(const Rig& rig, Side side) {
    return lay_out_fingers(rig, side, count_of(finger_parts));
}

std::vector<FoundFinger> lay_out_fingers(const Rig& rig, Side side, int digits) {
    MARROW_ASSERT(digits >= 3 && digits <= count_of(finger_parts));
    const HandSkin hand = hand_skin(rig, side, 0.5F);
    const Bone& bone = rig.skeleton[hand.bone];
    const Points skin = hand.mesh.triangles().empty() ? Points(bone.tail() - hand.wrist)
                                                      : Points(hand.mesh.positions.colwise() - hand.wrist);
    const Vec3 along = skin.rowwise().mean().normalized();
    const double length = std::max((along.transpose() * skin).maxCoeff(), 1e-3 * bone.length);
    // Across the palm is where the hand is widest. The thumb is on the side that a T-pose has in front.
    const Points flat = skin - along * (along.transpose() * skin);
    const Vec3 front = bone.axes * Vec3::UnitZ();
    Vec3 across =
        principal_axes(flat.lazyProduct(flat.transpose()) + 0.15 * flat.squaredNorm() * front * front.transpose())
            .col(0);
    across *= across.dot(front) < 0 ? -1 : 1;
    const Vec3 through = along.cross(across);
    // A place in the hand's slice at `t` of its length, from -1 at the little finger's edge to 1 at the thumb's.
    const auto in_slice = [&](double t, double aside) -> Vec3 {
        Eigen::AlignedBox2d slice;
        for (double width = 0.06; slice.isEmpty() || (slice.sizes().x() < 0.1 * length && width < 0.3); width *= 1.6) {
            for (const auto& point : skin.colwise()) {
                if (std::abs(along.dot(point) / length - t) < width)
                    slice.extend(Vec2(across.dot(point), through.dot(point)));
            }
        }
        return hand.wrist + t * length * along + (slice.center().x() + aside * slice.sizes().x() / 2) * across +
               slice.center().y() * through;
    };
    std::vector<FoundFinger> fingers{
        {BodyPart::Thumb, {in_slice(0.14, 0.3), in_slice(0.3, 0.62), in_slice(0.44, 0.78), in_slice(0.57, 0.85)}}};
    for (int i = 0; i + 1 < digits; ++i) {
        const double aside = 0.75 - 1.6 * (i + 0.5) / (digits - 1);
        const double tip = i == 3 ? 0.88 : 0.96;
        fingers.push_back({finger_parts[i + 1],
                           {in_slice(0.5, aside - 0.1), in_slice(std::lerp(0.5, tip, finger_tuning.joints[0]), aside),
                            in_slice(std::lerp(0.5, tip, finger_tuning.joints[1]), aside), in_slice(tip, aside)}});
    }
    return fingers;
}

void weigh_fingers(Rig& rig, std::span<const Side> sides, const std::vector<bool>& deforms) {
    std::vector<HandSkin> hands(sides.size());
    std::vector<SkinWeights> fine(sides.size());
    parallel_for_inputs(count_of(sides), [&](int i) {
        const HandSkin& hand = hands[i] = hand_skin(rig, sides[i], 0.01F);
        std::vector<bool> sources(rig.skeleton.size());
        for (int bone = 0; bone < rig.bone_count(); ++bone)
            sources[bone] = hand.is_own[bone] && deforms[bone];
        if (!hand.mesh.triangles().empty() && std::ranges::count(sources, true) > 1)
            fine[i] = diffuse_weights(hand.mesh, rig.skeleton, 3, sources);
    });
    WeightMixer mixer;
    for (int i = 0; i < count_of(sides); ++i) {
        const HandSkin& hand = hands[i];
        for (int vertex = 0; vertex < rig.mesh.vertex_count() && fine[i].vertex_count() > 0; ++vertex) {
            const float share = hand.share(rig, vertex);
            if (hand.of_vertex[vertex] < 0 || share == 0)
                continue;
            for (const auto& [bone, weight] : rig.weights[vertex])
                mixer.add(bone, hand.is_own[bone] ? 0 : weight);
            mixer.add(fine[i][hand.of_vertex[vertex]], share);
            mixer.pour(rig.weights, vertex);
        }
    }
}

void add_fingers(Rig& rig, Fingers fingers) {
    if (fingers == Fingers::Off ||
        !std::ranges::all_of(both_sides,
                             [&](Side side) {
                                 return find_role(rig.skeleton, {BodyPart::Hand, side}) >= 0;
                             }) ||
        rig.body == BodyKind::Free)
        return;
    std::array found{find_fingers(rig, Side::Left), find_fingers(rig, Side::Right)};
    // The two hands must match. One whose fingers touch gets them laid out, if the other shows that it has them.
    const std::size_t most = std::max(found[0].size(), found[1].size());
    const bool is_shown = found[0].size() == found[1].size() || most >= 4; // Three on one hand alone may be a prop's.
    const int count = fingers == Fingers::On ? count_of(finger_parts) : is_shown ? static_cast<int>(most) : 0;
    if (count == 0)
        return;
    for (int i = 0; i < 2; ++i) {
        const Side side = both_sides[i];
        if (count_of(found[i]) != count)
            found[i] = lay_out_fingers(rig, side, count);
        for (const FoundFinger& finger : found[i])
            add_chain(rig.skeleton, find_role(rig.skeleton, {BodyPart::Hand, side}), finger.part, side, finger.points);
    }
    weigh_fingers(rig, both_sides, std::vector(rig.skeleton.size(), true));
    for (Pose* pose : all_poses(rig))
        pose->resize(rig.skeleton.size());
    pair_bones_by_role(rig.skeleton);
}

} // namespace marrow
