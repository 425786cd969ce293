#pragma once

#include "core/mesh/pieces.h"
#include "core/skin/drawn_chain.h"
#include "ui/document/background.h"
#include "ui/document/workbench.h"

namespace marrow::ui {

/// Selects skin, and changes its weights. It keeps what the tools for that need to know of the mesh.
class Weighting : public QObject {
public:
    explicit Weighting(Workbench& bench) : bench_(bench) {}

    struct Canvas {
        PaintTopology topology;
        std::vector<int> twins; ///< As from `layer_twins`; empty if the bones have none.
    };

    /// Starts working that out, so that the first stroke need not wait.
    void prepare();

    /// @pre there is a rig.
    const Canvas& canvas();

    /// Those of the mesh on show.
    const std::vector<PiecedObject>& objects();

    enum class Change { Replace, Add, Remove };

    /// Hidden vertices are never selected.
    void select(std::span<const int> vertices, Change change = Change::Replace);

    /// The piece, the object or the bone's skin that the vertex is of, as the view says.
    std::vector<int> unit_at(int vertex);

    /// The next five work on the selection, and with Mirror on its other side too.

    /// That of the selected bone.
    void set_weight(float weight);
    void smooth();
    void prune(float least);
    void copy_from_beneath();
    void mirror();

    void draw_chain(const DrawnChain& chain);

private:
    /// @param edit gets the vertices, and whether they are those of the other side.
    void edit_selection(const QString& text, const std::function<void(Rig&, std::span<const int>, bool)>& edit,
                        bool may_mirror = true);

    Workbench& bench_;
    std::shared_ptr<const Rig> prepared_for_;
    Prepared<Canvas> canvas_;
    std::shared_ptr<const Surface> objects_for_;
    std::vector<PiecedObject> objects_;
};

} // namespace marrow::ui
