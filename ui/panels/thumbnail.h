#pragma once

#include "core/mesh/mesh.h"

#include <QImage>

namespace marrow::ui {

/// A small picture of a pose, drawn without OpenGL so that any thread can make it.
QImage make_thumbnail(const Points& positions, std::span<const Triangle> triangles, int side);

} // namespace marrow::ui
