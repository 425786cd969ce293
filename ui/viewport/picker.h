#pragma once

#include "ui/document/background.h"
#include "ui/viewport/camera.h"
#include "ui/viewport/scene.h"

namespace marrow::ui {

struct Pick {
    int vertex;    ///< The nearest to the hit.
    Vec3 position; ///< On the posed mesh.
    Vec3 in_bind;  ///< The same point in the bind pose.
};

/// Finds what is under the mouse, and is not hidden. The ray tree of the posed mesh is built on another thread as soon
/// as the pose rests, so that a click finds it ready.
class Picker {
public:
    /// Starts building, unless the tree is for this shape already.
    void prepare(const Scene& scene);

    std::optional<Pick> pick(const Scene& scene, const Camera& camera, const QPointF& pixel);

    /// Whether a pick would not have to wait.
    bool is_ready(const Scene& scene) const;

private:
    struct Tree;

    bool is_for(const Scene& scene) const;

    Scene prepared_;
    Prepared<Tree> tree_;
};

/// The bone whose joint or shaft is within a few pixels, or -1. Joints come first.
int bone_at(const Scene& scene, const Camera& camera, const QPointF& pixel, bool joints_only = false);

double pixel_distance(const QPointF& a, const QPointF& b);

} // namespace marrow::ui
