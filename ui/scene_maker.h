#pragma once

#include "ui/actions/marking.h"
#include "ui/actions/predicting.h"
#include "ui/actions/rigging.h"
#include "ui/actions/transferring.h"
#include "ui/garment_view.h"

namespace marrow::ui {

/// Works out what the viewports should draw from the document and the view. It keeps what it made last, so that a
/// change of pose or selection hands the viewports the same large parts again.
class SceneMaker {
public:
    SceneMaker(const Workbench& bench, const Transferring& transferring, const Predicting& predicting,
               const Rigging& rigging, const Marking& marking)
        : bench_(bench), transferring_(transferring), predicting_(predicting), rigging_(rigging), marking_(marking) {}

    Scene main_scene();

    /// The left side of a transfer.
    Scene source_scene();

private:
    /// While scans are registered, or markers placed.
    std::optional<Scene> rigging_scene();
    Scene marker_scene();
    std::shared_ptr<const Mesh> mesh_of(const Example& example);
    void add_stretch(Scene& scene);
    void add_example(Scene& scene);
    void add_errors(Scene& scene, const ExampleSet& played);
    void add_markers(Scene& scene, Transferring::Side side) const;
    void add_matching(Scene& scene);
    void add_flags(Scene& scene) const;

    const Workbench& bench_;
    const Transferring& transferring_;
    const Predicting& predicting_;
    const Rigging& rigging_;
    const Marking& marking_;

    GarmentView garment_;
    std::shared_ptr<const Points> example_for_;
    std::shared_ptr<const Mesh> example_;
    std::tuple<int, int, Skinning> errors_for_{-1, -1, Skinning::Linear};
    std::shared_ptr<const Tints> errors_;
    double hottest_percent_ = 1;
    std::shared_ptr<const Tints> stretch_;
    std::pair<int, std::vector<Transform>> stretch_for_;
    std::shared_ptr<const void> source_tints_for_;
    std::shared_ptr<const Tints> source_tints_;
    std::shared_ptr<const void> target_tints_for_;
    std::shared_ptr<const Tints> target_tints_;
};

} // namespace marrow::ui
