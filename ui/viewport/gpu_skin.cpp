#include "ui/viewport/gpu_skin.h"

#include "core/mesh/objects.h"
#include "core/rig/skinning/skinning_stages.h"
#include "ui/style/theme.h"

namespace marrow::ui {
namespace {

/// A vertex that stays still gets no weight at all.
std::vector<float> packed(const SkinWeights& weights, int influences, const std::vector<bool>& still) {
    std::vector<float> values(std::size_t{2} * influences * weights.vertex_count());
    for (int vertex = 0; vertex < weights.vertex_count(); ++vertex) {
        if (!still.empty() && still[vertex])
            continue;
        float* slot = &values[std::size_t{2} * influences * vertex];
        for (const auto& [bone, weight] : weights[vertex]) {
            *slot++ = static_cast<float>(bone);
            *slot++ = weight;
        }
    }
    return values;
}

} // namespace

void GpuSkin::set_weights(const Rig& rig, Skinning model) {
    const auto [turn, blend] = stage_weights(rig, model);
    const std::vector<bool> still = still_vertices(rig.mesh);
    model_ = model;
    influences_ = std::max(turn->limit(), blend->limit());
    blend_weights_.upload(packed(*blend, influences_, still));
    if (model != Skinning::Linear)
        turn_weights_.upload(packed(*turn, influences_, still));
}

void GpuSkin::set_pose(const Skeleton& skeleton, const Pose& pose, const Vec3& origin) {
    Skeleton centred = skeleton;
    for (Bone& bone : centred)
        bone.joint -= origin;
    const SkinningStages stages = skinning_stages(centred, pose, model_);
    Eigen::Matrix4Xf texels = Eigen::Matrix4Xf::Zero(4, 6L * count_of(skeleton));
    for (int bone = 0; bone < count_of(skeleton); ++bone) {
        texels.middleCols<3>(6L * bone) = stages.transforms[bone].affine().transpose().cast<float>();
        texels.col(6L * bone + 3) = stages.turns[bone].real.coeffs().cast<float>();
        texels.col(6L * bone + 4) = stages.turns[bone].dual.coeffs().cast<float>();
        texels.col(6L * bone + 5).head<3>() = to_linear(numbered_colour(skeleton[bone].id));
    }
    bones_.upload({texels.data(), static_cast<std::size_t>(texels.size())});
}

void GpuSkin::bind(QOpenGLShaderProgram& program, bool skins) const {
    bones_.bind(program, "bones", 1);
    turn_weights_.bind(program, "turn_weights", 2);
    blend_weights_.bind(program, "blend_weights", 3);
    program.setUniformValue("influences", skins ? influences_ : 0);
    program.setUniformValue("has_turns", model_ != Skinning::Linear);
    program.setUniformValue("aligns_signs", model_ == Skinning::DualQuaternion);
}

} // namespace marrow::ui
