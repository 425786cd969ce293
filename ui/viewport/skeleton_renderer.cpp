#include "ui/viewport/skeleton_renderer.h"

#include "core/base/rotation.h"
#include "ui/style/theme.h"

#include "core/anatomy/standard_skeleton.h"
#include <QMatrix3x3>

namespace marrow::ui {
namespace {

/// Appends positions and normals. A round face is cut into four and blown out to the unit sphere, `depth` times.
void add_face(std::vector<Vec3f>& out, const Vec3f& a, const Vec3f& b, const Vec3f& c, int depth = -1) {
    if (depth > 0) {
        const std::array<Vec3f, 3> middles{(a + b).normalized(), (b + c).normalized(), (c + a).normalized()};
        add_face(out, a, middles[0], middles[2], depth - 1);
        add_face(out, b, middles[1], middles[0], depth - 1);
        add_face(out, c, middles[2], middles[1], depth - 1);
        add_face(out, middles[0], middles[1], middles[2], depth - 1);
        return;
    }
    for (const Vec3f& corner : {a, b, c})
        out.insert(out.end(), {corner, depth == 0 ? corner : Vec3f((b - a).cross(c - a).normalized())});
}

/// From y = -1 to 1, and widest at `waist`.
void add_octahedron(std::vector<Vec3f>& out, float waist, int depth) {
    const std::array<Vec3f, 4> ring{{{1, waist, 0}, {0, waist, -1}, {-1, waist, 0}, {0, waist, 1}}};
    for (int k = 0; k < 4; ++k) {
        add_face(out, ring[k], ring[(k + 1) % 4], Vec3f::UnitY(), depth);
        add_face(out, ring[(k + 1) % 4], ring[k], -Vec3f::UnitY(), depth);
    }
}

void add_box(std::vector<Vec3f>& out) {
    for (int side = 0; side < 6; ++side) {
        const float sign = side < 3 ? 1 : -1;
        const Vec3f middle = sign * Vec3f::Unit(side % 3);
        const Vec3f u = sign * Vec3f::Unit((side + 1) % 3);
        const Vec3f v = Vec3f::Unit((side + 2) % 3);
        add_face(out, middle - u - v, middle + u - v, middle + u + v);
        add_face(out, middle - u - v, middle + u + v, middle - u + v);
    }
}

/// A hand ends at its knuckles, or it would hide its fingers.
double shown_length(const Skeleton& skeleton, int bone) {
    double length = skeleton[bone].length;
    for (const Bone& child : skeleton) {
        if (child.parent == bone && !is_finger(skeleton[bone].role.part) && is_finger(child.role.part) &&
            child.role.part != BodyPart::Thumb)
            length = std::min(length, (child.joint - skeleton[bone].joint).norm());
    }
    return length;
}

} // namespace

SkeletonRenderer::SkeletonRenderer(Gl& gl) : gl_(gl) {
    build_program(program_, "solid");
    std::vector<Vec3f> data;
    const auto since = [&](const Shape& last) {
        return Shape{last.first + last.count, count_of(data) / 2 - last.first - last.count};
    };
    add_octahedron(data, -0.65F, -1);
    bone_ = since({});
    add_octahedron(data, 0, 2);
    ball_ = since(bone_);
    add_box(data);
    box_ = since(ball_);
    const QOpenGLVertexArrayObject::Binder binder(&array_);
    fill(buffer_, data);
    lay_out(gl, 0, {3, 3});
}

void SkeletonRenderer::draw_shape(const Shape& shape, const Transform& frame, const Vec3& half_sizes,
                                  const QColor& colour, const Camera& camera) {
    const Transform seen = camera.to_view() * frame;
    const Eigen::Matrix3f normals =
        (seen.linear() * (half_sizes.minCoeff() * half_sizes.cwiseInverse()).asDiagonal()).transpose().cast<float>();
    program_.setUniformValue("normal_to_view", QMatrix3x3(normals.data()));
    for (const bool is_outline : {true, false}) {
        const double rim = is_outline ? 1.3 * camera.pixel_size(frame.translation()) : 0;
        gl_.glCullFace(is_outline ? GL_FRONT : GL_BACK);
        program_.setUniformValue("is_outline", is_outline);
        program_.setUniformValue("colour",
                                 is_outline ? QVector3D(0.06F, 0.06F, 0.08F) : to_qt(Vec3f(1.25F * to_linear(colour))));
        program_.setUniformValue("to_view", to_qt((seen * Eigen::Scaling(Vec3(half_sizes.array() + rim))).matrix()));
        gl_.glDrawArrays(GL_TRIANGLES, shape.first, shape.count);
    }
}

void SkeletonRenderer::draw(const Scene& scene, const Camera& camera) {
    const QOpenGLVertexArrayObject::Binder binder(&array_);
    program_.bind();
    program_.setUniformValue("projection", to_qt(camera.projection()));
    gl_.glEnable(GL_CULL_FACE);
    const double size = camera.scene_size;
    const std::vector<Transform> transforms = skinning_transforms(scene.skeleton, scene.pose);
    for (int index = 0; index < count_of(scene.skeleton); ++index) {
        const Bone& bone = scene.skeleton[index];
        const bool is_selected = index == scene.selected_bone;
        const Vec3 joint = transforms[index] * bone.joint;
        const Transform frame =
            Eigen::Translation3d(joint) * Quat(nearest_rotation(transforms[index].linear())) * bone.axes;
        if (const Vec3 from = bone.parent < 0 ? joint : transforms[bone.parent] * scene.skeleton[bone.parent].joint;
            bone.parent >= 0 &&
            (transforms[bone.parent] * scene.skeleton[bone.parent].tail() - joint).norm() > 0.01 * size) {
            draw_shape(box_,
                       Transform(Eigen::Translation3d((from + joint) / 2) * turn_between(Vec3::UnitY(), joint - from)),
                       {0.0004 * size, (joint - from).norm() / 2 + 1e-6 * size, 0.0004 * size}, dim_colour, camera);
        }
        if (bone.shapes) {
            draw_shape(box_, frame, Vec3::Constant(0.005 * size),
                       is_selected ? accent_colour : QColor(0x6F, 0xD3, 0xE8), camera);
            continue;
        }
        const double length = shown_length(scene.skeleton, index);
        const double thinnest = (is_finger(bone.role.part) ? 0.001 : 0.002) * size;
        const double width = std::clamp((length < bone.length ? 0.07 : 0.11) * length, thinnest, 0.0095 * size);
        if (length > 0)
            draw_shape(bone_, frame * Eigen::Translation3d(0, length / 2, 0), {width, length / 2, width},
                       is_selected ? accent_colour : QColor(0xF0, 0xEB, 0xE0), camera);
        const QColor ball = is_selected        ? accent_colour
                            : bone.locks.joint ? QColor(0x70, 0x76, 0x84)
                                               : numbered_colour(bone.id);
        draw_shape(ball_, frame, Vec3::Constant(bone.parent < 0 ? 0.009 * size : std::min(0.0062 * size, 0.9 * width)),
                   ball, camera);
    }
    gl_.glDisable(GL_CULL_FACE);
}

} // namespace marrow::ui
