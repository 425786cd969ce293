#pragma once

#include "core/anatomy/creature/figure_parts.h"
#include "core/predict/creature/creature_view.h"

namespace marrow {

/// A mesh stood up, with its curve skeleton and what each line of that is.
struct TracedCreature {
    /// @param search its up and its front are obeyed. @pre the mesh has an inside.
    /// @param meanwhile other work on `welded`, for the threads that tracing leaves idle.
    TracedCreature(const Mesh& mesh, const BodyNetwork& network, const BodySearch& search,
                   const std::function<void(const Mesh& welded)>& meanwhile = {});

    CreatureView view;
    Mesh welded; ///< This and the figure are in the body's coordinates.
    StickFigure figure;
    FigureParts parts;
};

} // namespace marrow
