#pragma once

#include "core/io/asset.h"

class QComboBox;
class QFormLayout;
class QWidget;

namespace marrow::ui {

/// The two rows of a form that choose an up axis and a unit.
class SpaceForm {
public:
    explicit SpaceForm(QFormLayout& form);

    Space space() const;
    void set_space(const Space& space);
    void set_enabled(bool enabled);

private:
    QComboBox* up_;
    QComboBox* unit_;
};

/// Asks how the document's coordinates were meant. Nothing if the artist declines.
std::optional<Space> ask_for_space(QWidget* parent, double height);

} // namespace marrow::ui
