#pragma once

#include "ui/viewport/camera.h"
#include "ui/viewport/gl.h"
#include "ui/viewport/scene.h"

#include <QOpenGLVertexArrayObject>

namespace marrow::ui {

/// Draws pose bones as octahedra with a ball at the joint, and shape bones as small boxes. A thin rod ties a bone to a
/// parent that does not point at it.
class SkeletonRenderer {
public:
    explicit SkeletonRenderer(Gl& gl);

    void draw(const Scene& scene, const Camera& camera);

private:
    struct Shape {
        int first = 0;
        int count = 0;
    };

    /// With a dark outline, so that it reads on any skin. @param half_sizes along the frame's axes.
    void draw_shape(const Shape& shape, const Transform& frame, const Vec3& half_sizes, const QColor& colour,
                    const Camera& camera);

    Gl& gl_;
    QOpenGLShaderProgram program_;
    QOpenGLVertexArrayObject array_;
    QOpenGLBuffer buffer_;
    Shape bone_;
    Shape ball_;
    Shape box_;
};

} // namespace marrow::ui
