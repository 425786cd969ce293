#pragma once

#include "core/rig/rig.h"
#include "ui/viewport/gl.h"

namespace marrow::ui {

/// The weights and bone transforms that shaders/skinning.glsl reads.
class GpuSkin {
public:
    explicit GpuSkin(Gl& gl) : bones_(gl, GL_RGBA32F), turn_weights_(gl, GL_RG32F), blend_weights_(gl, GL_RG32F) {}

    void set_weights(const Rig& rig, Skinning model);

    /// A few numbers for each bone, and nothing for each vertex.
    /// @param origin what the vertices on the GPU are relative to, so that floats serve far from the true origin.
    void set_pose(const Skeleton& skeleton, const Pose& pose, const Vec3& origin);

    /// @param skins false leaves the vertices as they are.
    void bind(QOpenGLShaderProgram& program, bool skins) const;

private:
    BufferTexture bones_;
    BufferTexture turn_weights_;
    BufferTexture blend_weights_;
    int influences_ = 0;
    Skinning model_ = Skinning::Linear;
};

} // namespace marrow::ui
