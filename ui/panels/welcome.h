#pragma once

#include "ui/actions/opening.h"

#include <QWidget>

namespace marrow::ui {

/// What the window shows while nothing is open.
class Welcome : public QWidget {
public:
    explicit Welcome(Opening& opening);
};

} // namespace marrow::ui
