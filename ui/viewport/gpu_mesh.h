#pragma once

#include "core/mesh/weld.h"
#include "ui/viewport/gl.h"

#include <QOpenGLTexture>
#include <QOpenGLVertexArrayObject>

namespace marrow::ui {

/// A mesh's vertices, faces and textures on the GPU.
class GpuMesh {
public:
    explicit GpuMesh(Gl& gl);

    /// Sends only what differs from the last mesh. False if nothing did.
    bool set(const Mesh& mesh);

    /// What the positions on the GPU are relative to.
    const Vec3& origin() const { return origin_; }

    /// Sets each material's uniforms of shaders/mesh.frag as it goes.
    void draw(QOpenGLShaderProgram& program);

private:
    struct Batch {
        int first;
        int count;
        int material;
    };

    void set_surface(const Mesh& mesh);
    void set_positions(const Mesh& mesh);

    Gl& gl_;
    QOpenGLVertexArrayObject array_;
    QOpenGLBuffer shape_;
    QOpenGLBuffer looks_;
    QOpenGLBuffer sources_;
    QOpenGLBuffer indices_{QOpenGLBuffer::IndexBuffer};
    std::vector<Batch> batches_;
    std::vector<std::shared_ptr<QOpenGLTexture>> textures_; ///< For each material; may be null.
    std::vector<std::shared_ptr<QOpenGLTexture>> normal_maps_;

    std::shared_ptr<const Surface> surface_;
    bool has_normals_ = false;
    Points positions_;
    Vec3 origin_ = Vec3::Zero();
    std::vector<int> vertices_; ///< The mesh's vertex behind each on the GPU,
    std::vector<int> corners_;  ///< and its corner.
    Welding welding_;           ///< For smooth normals across seams.
    std::vector<Triangle> welded_triangles_;
};

} // namespace marrow::ui
