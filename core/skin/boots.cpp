#include "core/skin/boots.h"

namespace marrow {
namespace {

/// As parts of a shell's weight.
struct BootTuning {
    double on_both_legs = 0.9; ///< A skirt has less, as it hangs from the hips.
    double other_leg = 0.35;   ///< A pair of boots in one piece has a half on each.
};

constexpr BootTuning boot_tuning;

/// For each bone of a leg, the same bone of the other; otherwise -1.
std::vector<int> twins_in_legs(const Limbs& limbs) {
    std::vector<int> twins;
    for (const Bone& bone : limbs.skeleton()) {
        const bool is_in_leg = limbs.is_leg(limbs.of_bone(count_of(twins))) && bone.role.side != Side::Centre;
        twins.push_back(is_in_leg ? find_role(limbs.skeleton(), bone.role.mirrored()) : -1);
    }
    return twins;
}

/// For each shell that is a boot, the leg that it is not on; otherwise -1.
std::vector<int> other_legs(const SkinWeights& weights, const SkinRegions& regions, const Limbs& limbs,
                            std::span<const int> twins) {
    const Eigen::VectorXd areas = vertex_areas(regions.positions, regions.triangles);
    Eigen::MatrixXd shares = Eigen::MatrixXd::Zero(limbs.count(), regions.shell_count());
    for (int vertex = 0; vertex < weights.vertex_count(); ++vertex) {
        for (const auto& [bone, weight] : weights[vertex])
            shares(limbs.of_bone(bone), regions.vertex_shells[vertex]) += areas[vertex] * weight;
    }
    std::vector<int> others(regions.shell_count(), -1);
    for (int bone = 0; bone < count_of(twins); ++bone) {
        for (int shell = 0; twins[bone] >= 0 && shell < regions.shell_count(); ++shell) {
            const double whole = shares.col(shell).sum();
            const double here = shares(limbs.of_bone(bone), shell);
            if (here < boot_tuning.other_leg * whole &&
                here + shares(limbs.of_bone(twins[bone]), shell) > boot_tuning.on_both_legs * whole)
                others[shell] = limbs.of_bone(bone);
        }
    }
    return others;
}

} // namespace

void keep_boots_to_one_leg(SkinWeights& weights, const SkinRegions& regions, const Limbs& limbs) {
    const std::vector<int> twins = twins_in_legs(limbs);
    const std::vector<int> others = other_legs(weights, regions, limbs, twins);
    WeightMixer mixer;
    for (int vertex = 0; vertex < weights.vertex_count(); ++vertex) {
        const int other = others[regions.vertex_shells[vertex]];
        if (other < 0)
            continue;
        for (const auto& [bone, weight] : weights[vertex])
            mixer.add(limbs.of_bone(bone) == other && twins[bone] >= 0 ? twins[bone] : bone, weight);
        mixer.pour(weights, vertex);
    }
}

} // namespace marrow
