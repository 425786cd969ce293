#pragma once

#include "core/learn/solve/model.h"

namespace marrow {

/// Brings back each joint that lies across open air from the skin that it bends. A hinge fits as well anywhere on its
/// axis, so a long step can land a knee in the other leg, and no small step leads back through the air.
void recall_stray_joints(Model& model, const Level& level);

} // namespace marrow
