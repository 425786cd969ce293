#pragma once

#include "core/rig/rig.h"

#include <QString>

namespace marrow::ui {

/// shaders/mesh.vert knows these by their numbers.
enum class ViewMode { Segments, AllWeights, OneBone, Tinted, Plain, Textured };

/// How the true mesh of an example is shown with the rig. A body is shown beneath its garment.
enum class Comparison { None, Ghost, Beside, Beneath };

using Tints = std::vector<Vec3f>; ///< A linear colour for each vertex.

/// For each vertex, whether it belongs; null for none.
using VertexSet = std::shared_ptr<const std::vector<bool>>;

inline bool has_vertex(const VertexSet& set, int vertex) {
    return set && vertex < count_of(*set) && (*set)[vertex];
}

/// Soft points of light in the volume.
struct Glow {
    Vec3 origin;
    double size;
    std::vector<std::array<float, 7>> points; ///< A position from `origin`, and a colour with its opacity.
};

struct Marker {
    Vec3 place;
    int number; ///< From 1; zero for a place that is in doubt.
};

/// All that a viewport draws. The large parts are shared, and are sent to the GPU only when their pointers change.
struct Scene {
    std::shared_ptr<const Rig> rig{};
    int rig_revision = 0; ///< Tells of a rig that was painted in place.
    bool is_being_painted = false;
    Skeleton skeleton{};
    Pose pose{};
    std::vector<float> morph_weights{}; ///< Of `mesh()`.
    Skinning skinning = Skinning::Linear;
    int selected_bone = -1;

    /// The example to compare the rig with, or the mesh to show if there is no rig.
    std::shared_ptr<const Mesh> example{};
    Comparison comparison = Comparison::None;

    ViewMode mode = ViewMode::Plain;
    std::shared_ptr<const Tints> tints{};
    std::shared_ptr<const Tints> example_tints{};
    VertexSet selection{};
    VertexSet hidden{};
    std::shared_ptr<const Glow> glow{};
    std::vector<Marker> markers{};
    bool shows_skeleton = true;
    bool shows_wireframe = false;
    bool is_x_ray = false;

    QString caption{};
    QString legend_title{}; ///< Of the heat colours; empty for no legend.
    QString legend_top{};

    /// Null if the scene is empty.
    const Mesh* mesh() const { return rig ? &rig->mesh : example.get(); }
};

} // namespace marrow::ui
