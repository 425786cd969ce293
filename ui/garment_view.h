#pragma once

#include "core/transfer/fitting_room.h"
#include "ui/viewport/scene.h"

namespace marrow::ui {

/// Adds the body beneath a garment to its scene, in the same pose, and red where it pokes through.
class GarmentView {
public:
    /// It does nothing unless the scene's rig is a garment of this body.
    void add_body(Scene& scene, const std::shared_ptr<const Rig>& body);

private:
    std::pair<std::shared_ptr<const Rig>, std::shared_ptr<const Rig>> room_for_;
    std::optional<FittingRoom> room_;
    std::pair<int, std::vector<Transform>> fitted_for_; ///< The rig's revision and pose.
    std::shared_ptr<const Mesh> body_;
    std::shared_ptr<const Tints> tints_;
    int poking_ = 0;
};

} // namespace marrow::ui
