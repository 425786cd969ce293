#pragma once

#include "ui/viewport/camera.h"
#include "ui/viewport/scene.h"

class QPainter;

namespace marrow::ui {

/// The flat things over a scene: its caption, the legend, the compass, the markers, and a line of help.
void paint_overlay(QPainter& painter, const Scene& scene, const Camera& camera, const QString& help);

/// Lines of text on a dark plate, with its top left corner at `corner`, or its top right if `is_leftward`.
void paint_label(QPainter& painter, const QPointF& corner, const QString& text, bool is_leftward = false);

} // namespace marrow::ui
