#pragma once

#include "ui/document/workbench.h"

namespace marrow::ui {

/// Rigs the document's mesh without examples: a predicted skeleton, and weights from the volume.
class Predicting : public QObject {
public:
    explicit Predicting(Workbench& bench) : bench_(bench) {}

    void predict(double detail);

    /// Another network than the installed one; an empty path for the distance field alone.
    std::optional<Path> model;

    /// New weights for the rig, wherever it came from.
    void diffuse_weights();

    /// The joint and bone probabilities of the latest prediction; null if that was of another mesh.
    std::shared_ptr<const Glow> glow() const;

private:
    Workbench& bench_;
    std::shared_ptr<const Glow> glow_;
    std::shared_ptr<const Points> glow_for_;
};

} // namespace marrow::ui
