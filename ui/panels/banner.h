#pragma once

#include "ui/document/workbench.h"

#include <QFrame>

namespace marrow::ui {

/// Shows the latest notice over the viewport, so that nothing moves when it comes or goes. Good news leaves by itself;
/// an error stays until the next edit.
class Banner : public QFrame {
public:
    /// @param over the widget whose top it floats at while that is on show; otherwise it floats at its parent's.
    Banner(Workbench& bench, QWidget* parent, QWidget* over);

protected:
    bool eventFilter(QObject* watched, QEvent* event) override;

private:
    void float_into_place();

    QWidget* over_;
};

} // namespace marrow::ui
