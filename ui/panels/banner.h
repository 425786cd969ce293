#pragma once

#include "ui/document/workbench.h"

#include <QFrame>

namespace marrow::ui {

/// Shows the latest notice above the viewport. Good news leaves by itself; an error stays until the next edit.
class Banner : public QFrame {
public:
    explicit Banner(Workbench& bench);
};

} // namespace marrow::ui
