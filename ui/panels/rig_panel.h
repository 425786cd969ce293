#pragma once

#include "ui/actions/marking.h"
#include "ui/actions/opening.h"
#include "ui/actions/rigging.h"

#include <QWidget>

namespace marrow::ui {

/// The side panel after a drop: what Marrow made of the character, and the few choices about that.
class RigPanel : public QWidget {
public:
    RigPanel(Workbench& bench, Rigging& rigging, Marking& marking, Learning& learning, Opening& opening);

private:
    /// A choice that is one of the rigging's options.
    template <class Value>
    QWidget* make_option(const char* name, const QString& tip, Value RiggingOptions::*member,
                         const std::vector<std::pair<QString, Value>>& choices);

    QLayout* make_options();
    QLayout* make_count();
    QLayout* make_detail();
    void keep_fresh(const std::function<void()>& refresh);

    Workbench& bench_;
    Rigging& rigging_;
};

} // namespace marrow::ui
