#include "ui/viewport/scene_renderer.h"

#include "core/mesh/morphs.h"
#include "ui/style/theme.h"

#include <cmath>

namespace marrow::ui {

Vec3 beside_offset(const Camera& camera, const Box& character) {
    const Vec3 right = camera.axes().col(0);
    return (right.cwiseAbs().dot(character.sizes()) + 0.05 * character.diagonal().norm()) * right;
}

SceneRenderer::SceneRenderer(Gl& gl)
    : gl_(gl), rig_mesh_(gl), example_mesh_(gl), skin_(gl), tints_(gl, GL_RGBA32F), example_tints_(gl, GL_RGBA32F),
      marks_(gl, GL_RG32F), skeleton_(gl) {
    build_program(mesh_program_, "mesh");
    build_program(backdrop_program_, "backdrop");
    build_program(glow_program_, "glow");
    std::array<QVector3D, 5> ramp;
    for (int stop = 0; stop < count_of(ramp); ++stop)
        ramp[stop] = to_qt(to_linear(heat_colour(stop / 4.0)));
    mesh_program_.bind();
    mesh_program_.setUniformValueArray("ramp", ramp.data(), count_of(ramp));
}

void SceneRenderer::update_marks(const Scene& scene) {
    for (const auto& [member, buffer] : {std::pair{&Scene::tints, &tints_}, {&Scene::example_tints, &example_tints_}}) {
        if (!(scene.*member) || scene.*member == sent_.*member)
            continue;
        std::vector<float> values;
        for (const Vec3f& tint : *(scene.*member))
            values.insert(values.end(), {tint.x(), tint.y(), tint.z(), 1});
        buffer->upload(values);
        ++vertex_uploads_;
    }
    if ((scene.selection || scene.hidden) && (scene.selection != sent_.selection || scene.hidden != sent_.hidden)) {
        std::vector<float> values;
        for (int vertex = 0; vertex < scene.mesh()->vertex_count(); ++vertex)
            values.insert(values.end(), {has_vertex(scene.selection, vertex) ? 1.0F : 0.0F,
                                         has_vertex(scene.hidden, vertex) ? 1.0F : 0.0F});
        marks_.upload(values);
        ++vertex_uploads_;
    }
}

void SceneRenderer::update(const Scene& scene) {
    const bool is_new_rig =
        scene.rig != sent_.rig || scene.rig_revision != sent_.rig_revision || scene.skinning != sent_.skinning;
    const bool has_morphed = scene.morph_weights != sent_.morph_weights;
    const auto send = [&](GpuMesh& gpu, const Mesh& mesh) {
        const bool morphs = &mesh == scene.mesh() && !mesh.morphs->empty();
        return morphs
                   ? gpu.set({morphed_positions(mesh, scene.morph_weights), mesh.surface, mesh.normals, mesh.tangents})
                   : gpu.set(mesh);
    };
    if (scene.rig && (is_new_rig || has_morphed)) {
        send(rig_mesh_, scene.rig->mesh);
        ++vertex_uploads_;
    }
    if (scene.rig && is_new_rig)
        skin_.set_weights(*scene.rig, scene.skinning);
    if (scene.example && (scene.example != sent_.example || has_morphed))
        vertex_uploads_ += send(example_mesh_, *scene.example) ? 1 : 0;
    update_marks(scene);
    if (scene.glow && scene.glow != sent_.glow) {
        const QOpenGLVertexArrayObject::Binder binder(&glow_array_);
        fill(glow_buffer_, scene.glow->points);
        lay_out(gl_, 0, {3, 4});
    }
    if (scene.rig)
        skin_.set_pose(scene.skeleton, scene.pose, rig_mesh_.origin());
    sent_ = scene;
}

void SceneRenderer::draw_backdrop(const Camera& camera, const Vec3& ground) {
    const double square = std::pow(10, std::round(std::log10(camera.scene_size / 14)));
    const Transform from_ground = camera.to_view() * Eigen::Translation3d(ground) * Eigen::Scaling(square);
    const QOpenGLVertexArrayObject::Binder binder(&empty_array_);
    backdrop_program_.bind();
    backdrop_program_.setUniformValue("from_screen",
                                      to_qt(Eigen::Matrix4d((camera.projection() * from_ground.matrix()).inverse())));
    backdrop_program_.setUniformValue("fade_radius", static_cast<float>(1.3 * camera.scene_size / square));
    gl_.glDrawArrays(GL_TRIANGLES, 0, 3);
}

void SceneRenderer::draw_mesh(GpuMesh& mesh, bool skins, const Transform& to_view, ViewMode mode,
                              const QVector4D& flat_colour) {
    skin_.bind(mesh_program_, skins);
    mesh_program_.setUniformValue("to_view", to_qt((to_view * Eigen::Translation3d(mesh.origin())).matrix()));
    mesh_program_.setUniformValue("mode", static_cast<int>(mode));
    mesh_program_.setUniformValue("flat_colour", flat_colour);
    mesh.draw(mesh_program_);
}

/// The mesh pressed flat on the ground. The stencil lets each pixel darken once.
void SceneRenderer::draw_shadow(GpuMesh& mesh, bool skins, const Transform& to_view, const Vec3& ground) {
    const Transform flatten =
        Eigen::Translation3d(ground) * Eigen::Scaling(Vec3(1, 0, 1)) * Eigen::Translation3d(-ground);
    gl_.glEnable(GL_STENCIL_TEST);
    gl_.glStencilFunc(GL_EQUAL, 0, 1);
    gl_.glStencilOp(GL_KEEP, GL_KEEP, GL_INCR);
    draw_mesh(mesh, skins, to_view * flatten, ViewMode::Plain, {0, 0, 0, 0.22F});
    gl_.glDisable(GL_STENCIL_TEST);
}

void SceneRenderer::draw_glow(const Glow& glow, const Camera& camera, double pixel_ratio) {
    const QOpenGLVertexArrayObject::Binder binder(&glow_array_);
    glow_program_.bind();
    glow_program_.setUniformValue(
        "to_screen",
        to_qt(Eigen::Matrix4d(camera.projection() * (camera.to_view() * Eigen::Translation3d(glow.origin)).matrix())));
    glow_program_.setUniformValue(
        "pixels", static_cast<float>(glow.size * camera.projection()(1, 1) * camera.size.height() * pixel_ratio / 2));
    gl_.glEnable(GL_PROGRAM_POINT_SIZE);
    gl_.glDisable(GL_DEPTH_TEST);
    gl_.glDrawArrays(GL_POINTS, 0, count_of(glow.points));
    gl_.glEnable(GL_DEPTH_TEST);
    gl_.glDisable(GL_PROGRAM_POINT_SIZE);
}

void SceneRenderer::draw(const Scene& scene, const Camera& camera, const Vec3& ground, double pixel_ratio) {
    update(scene);
    gl_.glDepthMask(GL_TRUE);
    gl_.glStencilMask(0xFF);
    gl_.glClear(GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT);
    gl_.glDisable(GL_DEPTH_TEST);
    gl_.glEnable(GL_BLEND);
    gl_.glBlendFuncSeparate(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA, GL_ONE, GL_ONE);
    gl_.glPointSize(static_cast<float>(2.5 * pixel_ratio));
    draw_backdrop(camera, ground);
    if (scene.mesh() == nullptr)
        return;

    const bool skins = scene.rig != nullptr;
    GpuMesh& mesh = skins ? rig_mesh_ : example_mesh_;
    const Transform view = camera.to_view();
    mesh_program_.bind();
    tints_.bind(mesh_program_, "tints", 4);
    mesh_program_.setUniformValue("projection", to_qt(camera.projection()));
    mesh_program_.setUniformValue("selected_bone", scene.selected_bone);
    mesh_program_.setUniformValue("ghost", 0.0F);
    mesh_program_.setUniformValue("is_x_ray", scene.is_x_ray);
    marks_.bind(mesh_program_, "marks", 5);
    mesh_program_.setUniformValue("has_marks", scene.selection || scene.hidden);
    constexpr int heaviest_with_shadow = 200'000;
    if (scene.mesh()->vertex_count() < heaviest_with_shadow && camera.pitch > 0)
        draw_shadow(mesh, skins, view, ground);
    gl_.glEnable(GL_DEPTH_TEST);
    gl_.glDepthFunc(GL_LEQUAL);
    gl_.glEnable(GL_POLYGON_OFFSET_FILL);
    gl_.glPolygonOffset(1, 1);
    gl_.glDepthMask(scene.is_x_ray ? GL_FALSE : GL_TRUE);
    draw_mesh(mesh, skins, view, scene.mode == ViewMode::Tinted && !scene.tints ? ViewMode::Plain : scene.mode);
    gl_.glDepthMask(GL_TRUE);
    gl_.glDisable(GL_POLYGON_OFFSET_FILL);
    if (scene.shows_wireframe) {
        gl_.glPolygonMode(GL_FRONT_AND_BACK, GL_LINE);
        draw_mesh(mesh, skins, view, ViewMode::Plain, {0, 0, 0, 0.3F});
        gl_.glPolygonMode(GL_FRONT_AND_BACK, GL_FILL);
    }
    mesh_program_.setUniformValue("has_marks", false);
    if (skins && scene.example && scene.comparison == Comparison::Beneath) {
        example_tints_.bind(mesh_program_, "tints", 4);
        draw_mesh(example_mesh_, false, view, ViewMode::Tinted);
    } else if (skins && scene.example && scene.comparison == Comparison::Beside) {
        draw_mesh(example_mesh_, false,
                  view * Eigen::Translation3d(beside_offset(camera, bounds(scene.rig->mesh.positions))),
                  scene.mode == ViewMode::Textured ? scene.mode : ViewMode::Plain);
    } else if (skins && scene.example && scene.comparison == Comparison::Ghost) {
        mesh_program_.setUniformValue("ghost", 0.6F);
        draw_mesh(example_mesh_, false, view, ViewMode::Plain);
    }
    if (scene.glow)
        draw_glow(*scene.glow, camera, pixel_ratio);
    gl_.glClear(GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT);
    if (skins && scene.shows_skeleton)
        skeleton_.draw(scene, camera);
    gl_.glDisable(GL_DEPTH_TEST);
}

} // namespace marrow::ui
