#include "ui/garment_view.h"

#include "core/transfer/garment.h"

#include <QObject>

namespace marrow::ui {

void GarmentView::add_body(Scene& scene, const std::shared_ptr<const Rig>& body) {
    if (!scene.rig || scene.rig->mesh.triangles().empty() || !is_garment_of(*scene.rig, *body))
        return;
    const std::pair rigs(scene.rig, body);
    if (std::exchange(room_for_, rigs) != rigs || !room_) {
        room_.emplace(scene.rig, body);
        body_.reset();
    }
    std::vector<Transform> moves = skinning_transforms(scene.rig->skeleton, scene.pose);
    const auto is_same = [](const Transform& a, const Transform& b) { return a.matrix() == b.matrix(); };
    if (!body_ || fitted_for_.first != scene.rig_revision || !std::ranges::equal(fitted_for_.second, moves, is_same)) {
        FittingRoom::Fitting fitting = room_->try_on(scene.pose);
        auto tints = std::make_shared<Tints>(count_of(fitting.body), Vec3f(0.3F, 0.3F, 0.32F));
        for (const int vertex : fitting.poking)
            (*tints)[vertex] = {1, 0.02F, 0.02F};
        tints_ = std::move(tints);
        poking_ = count_of(fitting.poking);
        body_ = std::make_shared<const Mesh>(Mesh{std::move(fitting.body), body->mesh.surface});
        fitted_for_ = {scene.rig_revision, std::move(moves)};
    }
    scene.example = body_;
    scene.example_tints = tints_;
    scene.comparison = Comparison::Beneath;
    if (poking_ > 0)
        scene.caption += QObject::tr("  ·  the body pokes through at %L1 vertices").arg(poking_);
}

} // namespace marrow::ui
