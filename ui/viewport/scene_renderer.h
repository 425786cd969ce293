#pragma once

#include "ui/viewport/gpu_mesh.h"
#include "ui/viewport/gpu_skin.h"
#include "ui/viewport/skeleton_renderer.h"

namespace marrow::ui {

/// Draws a scene: the ground, the skin with its shadow, the true mesh, and the skeleton through them.
class SceneRenderer {
public:
    explicit SceneRenderer(Gl& gl);

    /// @param ground the point of the floor beneath the character.
    void draw(const Scene& scene, const Camera& camera, const Vec3& ground, double pixel_ratio);

    /// How often anything with a value for each vertex was sent to the GPU.
    int vertex_uploads() const { return vertex_uploads_; }

private:
    void update(const Scene& scene);
    void update_marks(const Scene& scene);
    void draw_backdrop(const Camera& camera, const Vec3& ground);
    void draw_mesh(GpuMesh& mesh, bool skins, const Transform& to_view, ViewMode mode,
                   const QVector4D& flat_colour = {});
    void draw_shadow(GpuMesh& mesh, bool skins, const Transform& to_view, const Vec3& ground);
    void draw_glow(const Glow& glow, const Camera& camera, double pixel_ratio);

    Gl& gl_;
    QOpenGLShaderProgram mesh_program_;
    QOpenGLShaderProgram backdrop_program_;
    QOpenGLShaderProgram glow_program_;
    QOpenGLVertexArrayObject empty_array_;
    QOpenGLVertexArrayObject glow_array_;
    QOpenGLBuffer glow_buffer_;
    GpuMesh rig_mesh_;
    GpuMesh example_mesh_;
    GpuSkin skin_;
    BufferTexture tints_;
    BufferTexture example_tints_;
    BufferTexture marks_;
    SkeletonRenderer skeleton_;
    Scene sent_; ///< What is on the GPU.
    int vertex_uploads_ = 0;
};

/// How far to the side the true mesh stands when it is shown beside the rig.
Vec3 beside_offset(const Camera& camera, const Box& character);

} // namespace marrow::ui
