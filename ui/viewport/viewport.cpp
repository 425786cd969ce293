#include "ui/viewport/viewport.h"

#include "core/rig/skinning/skinning.h"
#include "ui/viewport/overlay.h"
#include "ui/viewport/scene_renderer.h"

#include <QMouseEvent>
#include <QOpenGLContext>
#include <QPainter>

namespace marrow::ui {

struct Viewport::Graphics {
    Gl gl;
    std::optional<SceneRenderer> renderer;
};

Viewport::Viewport() {
    setFormat(viewport_format());
    setMouseTracking(true);
    setFocusPolicy(Qt::StrongFocus);
    setMinimumSize(200, 200);
    rest_timer_.setSingleShot(true);
    rest_timer_.setInterval(250);
    connect(&rest_timer_, &QTimer::timeout, this, [this] {
        if (gesture_ != Gesture::Tool)
            picker_.prepare(scene_);
    });
}

Viewport::~Viewport() {
    release_graphics();
}

void Viewport::release_graphics() {
    if (!graphics_)
        return;
    context()->disconnect(this);
    makeCurrent();
    graphics_.reset();
    doneCurrent();
}

void Viewport::initializeGL() {
    graphics_ = std::make_unique<Graphics>();
    connect(context(), &QOpenGLContext::aboutToBeDestroyed, this, &Viewport::release_graphics);
    if (graphics_->gl.initializeOpenGLFunctions())
        graphics_->renderer.emplace(graphics_->gl);
}

void Viewport::paintGL() {
    QPainter painter(this);
    const Vec3 ground =
        framed_.isEmpty() ? Vec3(0, -0.3, 0) : Vec3(framed_.center().x(), framed_.min().y(), framed_.center().z());
    painter.beginNativePainting();
    if (graphics_->renderer)
        graphics_->renderer->draw(scene_, camera_, ground, devicePixelRatioF());
    painter.endNativePainting();
    painter.setRenderHints(QPainter::Antialiasing | QPainter::TextAntialiasing);
    if (tool_ != nullptr)
        tool_->paint(*this, painter);
    paint_overlay(painter, scene_, camera_, tool_ != nullptr ? tool_->help() : QString());
}

int Viewport::vertex_uploads() const {
    return graphics_ && graphics_->renderer ? graphics_->renderer->vertex_uploads() : 0;
}

void Viewport::set_scene(Scene scene) {
    const auto is_beside = [](const Scene& s) { return s.comparison == Comparison::Beside && s.rig && s.example; };
    const bool is_new =
        scene.mesh() != nullptr &&
        (scene_.mesh() == nullptr || scene.mesh()->surface->corners.size() != scene_.mesh()->surface->corners.size() ||
         scene.mesh()->vertex_count() != scene_.mesh()->vertex_count() || is_beside(scene) != is_beside(scene_));
    scene_ = std::move(scene);
    if (is_new)
        frame();
    rest_timer_.start();
    update();
}

void Viewport::set_tool(Tool* tool) {
    if (tool == tool_)
        return;
    Tool* previous = std::exchange(tool_, tool);
    if (std::exchange(gesture_, Gesture::None) == Gesture::Tool)
        previous->abandon();
    update();
}

void Viewport::frame() {
    if (scene_.mesh() == nullptr)
        return;
    framed_ = bounds(scene_.rig ? skin(*scene_.rig, scene_.pose, Skinning::Linear) : scene_.example->positions);
    keeps_framed_ = true;
    refit();
}

void Viewport::frame_selection() {
    if (scene_.selected_bone < 0)
        return frame();
    constexpr double margin = 0.7;        // In lengths of the bone, so that its skin and its neighbours show,
    constexpr double least_margin = 0.02; // and in sizes of the character.
    const Bone& bone = scene_.skeleton[scene_.selected_bone];
    const Transform move = skinning_transforms(scene_.skeleton, scene_.pose)[scene_.selected_bone];
    const Vec3 reach = Vec3::Constant(std::max(margin * bone.length, least_margin * camera_.scene_size));
    const Vec3 middle = move * Vec3((bone.joint + bone.tail()) / 2);
    const double whole = camera_.scene_size;
    camera_.frame({middle - reach, middle + reach});
    camera_.scene_size = whole;
    moved_by_hand();
}

void Viewport::refit() {
    Box box = framed_;
    if (scene_.comparison == Comparison::Beside && scene_.rig && scene_.example)
        box.extend(framed_.translated(beside_offset(camera_, bounds(scene_.rig->mesh.positions))));
    camera_.frame(box);
    camera_.scene_size = framed_.isEmpty() ? 1 : std::max(framed_.diagonal().norm(), 1e-12);
    update();
}

void Viewport::look_along(double yaw, double pitch) {
    camera_.yaw = yaw;
    camera_.pitch = pitch;
    camera_.is_orthographic = true;
    frame();
    Q_EMIT camera_moved();
}

void Viewport::follow(const Viewport& other) {
    if (framed_.isEmpty() || other.framed_.isEmpty())
        return;
    const double scale = camera_.scene_size / other.camera_.scene_size;
    camera_ = {framed_.center() + scale * (other.camera_.target - other.framed_.center()),
               scale * other.camera_.distance,
               other.camera_.yaw,
               other.camera_.pitch,
               other.camera_.is_orthographic,
               camera_.scene_size,
               camera_.size};
    keeps_framed_ = false;
    update();
}

void Viewport::moved_by_hand() {
    keeps_framed_ = false;
    update();
    Q_EMIT camera_moved();
}

void Viewport::resizeEvent(QResizeEvent* event) {
    camera_.size = size();
    if (keeps_framed_)
        refit();
    QOpenGLWidget::resizeEvent(event);
}

void Viewport::mousePressEvent(QMouseEvent* event) {
    if (gesture_ == Gesture::Tool)
        return;
    last_pixel_ = event->position();
    const bool is_for_tool =
        tool_ != nullptr && event->button() == Qt::LeftButton && !event->modifiers().testFlag(Qt::AltModifier);
    gesture_ = is_for_tool && tool_->press(*this, *event) ? Gesture::Tool : Gesture::Undecided;
}

void Viewport::mouseMoveEvent(QMouseEvent* event) {
    constexpr double slack = 3; // Pixels that a click may wander.
    if (gesture_ == Gesture::Undecided && pixel_distance(event->position(), last_pixel_) > slack)
        gesture_ = Gesture::Camera;
    if (gesture_ == Gesture::Camera) {
        const QPointF drag = event->position() - std::exchange(last_pixel_, event->position());
        if (event->modifiers().testFlag(Qt::ShiftModifier) || event->buttons().testFlag(Qt::RightButton))
            camera_.pan(drag);
        else
            camera_.orbit(drag);
        moved_by_hand();
    } else if (gesture_ == Gesture::Tool) {
        tool_->drag(*this, *event);
    } else if (tool_ != nullptr) {
        tool_->hover(*this, event->position());
    }
}

void Viewport::mouseReleaseEvent(QMouseEvent* event) {
    if (gesture_ == Gesture::Tool && event->button() != Qt::LeftButton)
        return;
    const Gesture ended = std::exchange(gesture_, Gesture::None);
    if (ended == Gesture::Tool)
        tool_->release(*this);
    else if (ended == Gesture::Undecided && tool_ != nullptr)
        tool_->click(*this, *event);
    rest_timer_.start();
}

void Viewport::wheelEvent(QWheelEvent* event) {
    camera_.zoom(event->angleDelta().y() / 120.0, event->position());
    moved_by_hand();
}

bool Viewport::event(QEvent* event) {
    // No shortcut may act on a rig that a tool is still changing.
    if (event->type() != QEvent::ShortcutOverride || gesture_ != Gesture::Tool)
        return QOpenGLWidget::event(event);
    event->accept();
    return true;
}

void Viewport::keyPressEvent(QKeyEvent* event) {
    if (gesture_ != Gesture::Tool && tool_ != nullptr && tool_->key(*event))
        return update();
    if (event->key() != Qt::Key_Escape || gesture_ != Gesture::Tool)
        return QOpenGLWidget::keyPressEvent(event);
    gesture_ = Gesture::None;
    tool_->abandon();
}

} // namespace marrow::ui
