#pragma once

#include "core/rig/skeleton.h"

#include <QColor>
#include <QIcon>

namespace marrow::ui {

inline const QColor accent_colour(0xE8, 0xA0, 0x4C);
inline const QColor text_colour(0xE2, 0xE4, 0xE9);
inline const QColor dim_colour(0x9A, 0xA0, 0xAD);
inline const QColor well_colour(0x19, 0x1B, 0x1F);
inline const QColor danger_colour(0xF0, 0x62, 0x5D);

/// Sets the application's style, palette and icon.
void apply_theme();

/// One of resources/icons.txt, drawn afresh at every size.
QIcon icon(const QString& name, const QColor& colour = text_colour);

/// Well apart for neighbouring numbers. Bones use their ids, so each keeps its colour while others come and go.
QColor numbered_colour(int number);

/// From cold at 0 to hot at 1, for weights and errors. It has five even stops.
QColor heat_colour(double value);

Vec3f to_linear(const QColor& colour);

} // namespace marrow::ui
