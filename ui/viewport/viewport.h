#pragma once

#include "ui/viewport/picker.h"
#include "ui/viewport/tool.h"

#include <QOpenGLWidget>
#include <QTimer>

namespace marrow::ui {

/// Shows a scene, moves the camera, and hands the mouse to a tool.
class Viewport : public QOpenGLWidget {
    Q_OBJECT

public:
    Viewport();
    ~Viewport() override;

    const Scene& scene() const { return scene_; }
    void set_scene(Scene scene);

    /// @param tool may be null; it must outlive its use here.
    void set_tool(Tool* tool);

    const Camera& camera() const { return camera_; }

    /// Looks from the same direction as `other`, and as closely.
    void follow(const Viewport& other);

    /// Fits the character into the view, and keeps it so as the view is resized, until the camera is moved by hand.
    void frame();

    /// Moves in on the selected bone, or else on the character.
    void frame_selection();

    /// Without perspective.
    void look_along(double yaw, double pitch);

    std::optional<Pick> pick(const QPointF& pixel) { return picker_.pick(scene_, camera_, pixel); }

    /// The same, but nothing if it would have to wait, as while a clip plays.
    std::optional<Pick> glance(const QPointF& pixel) { return picker_.is_ready(scene_) ? pick(pixel) : std::nullopt; }

    /// As `SceneRenderer::vertex_uploads`.
    int vertex_uploads() const;

Q_SIGNALS:
    void camera_moved();

protected:
    void initializeGL() override;
    void paintGL() override;
    void resizeEvent(QResizeEvent* event) override;
    void mousePressEvent(QMouseEvent* event) override;
    void mouseMoveEvent(QMouseEvent* event) override;
    void mouseReleaseEvent(QMouseEvent* event) override;
    void wheelEvent(QWheelEvent* event) override;
    bool event(QEvent* event) override;
    void keyPressEvent(QKeyEvent* event) override;

private:
    enum class Gesture { None, Undecided, Tool, Camera };
    struct Graphics;

    void release_graphics();
    void refit();
    void moved_by_hand();

    Scene scene_;
    Camera camera_;
    Box framed_;
    bool keeps_framed_ = true;
    Picker picker_;
    QTimer rest_timer_;
    Tool* tool_ = nullptr;
    Gesture gesture_ = Gesture::None;
    QPointF last_pixel_;
    std::unique_ptr<Graphics> graphics_;
};

} // namespace marrow::ui
