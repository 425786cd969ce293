#pragma once

#include "ui/actions/animating.h"

#include <QWidget>

class QListWidget;

namespace marrow::ui {

/// The rig's clips, to play, rename, trim, delete and choose for export; and the motions that can be added.
class ClipsPanel : public QWidget {
public:
    ClipsPanel(Workbench& bench, Animating& animating);

protected:
    void dragEnterEvent(QDragEnterEvent* event) override;
    void dropEvent(QDropEvent* event) override;

private:
    QWidget* make_settings();
    QLayout* make_buttons();
    void refresh();
    void edit_clip(const QString& text, int index, const std::function<void(Rig&, Clip&)>& edit);
    void take_row(int index, const std::string& name, bool is_exported);
    void trim();
    void show_worst_stretch();
    void edit_map();

    Workbench& bench_;
    Animating& animating_;
    QListWidget* list_;
};

} // namespace marrow::ui
