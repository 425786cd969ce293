#pragma once

#include "ui/viewport/camera.h"
#include "ui/viewport/scene.h"

class QPainter;

namespace marrow::ui {

/// The flat things over a scene: its caption, the legend, the compass, the markers, and a line of help.
void paint_overlay(QPainter& painter, const Scene& scene, const Camera& camera, const QString& help);

} // namespace marrow::ui
