#pragma once

#include "ui/document/workbench.h"

#include <QFrame>

namespace marrow::ui {

/// Above the viewport: the tools, the brush, and how the character is shown. Its actions go into the menus too.
class ToolStrip : public QFrame {
public:
    explicit ToolStrip(Workbench& bench);

    QList<QAction*> tools;
    QList<QAction*> modes;
    QList<QAction*> switches;
    QAction* mirror = nullptr;

private:
    QAction* add_switch(const QString& name, const QString& text, const QString& tip, const QString& key,
                        bool View::*member);
    QWidget* make_brush_controls();
    QWidget* make_chain_controls();
    QWidget* make_mode_choice();
    QWidget* make_skinning_choice();
    void choose_tool(ToolKind tool);

    /// Runs `refresh` now, and after each change of the view or the rig.
    void keep_fresh(const std::function<void()>& refresh);

    Workbench& bench_;
    ViewMode mode_before_painting_ = ViewMode::Segments;
};

} // namespace marrow::ui
