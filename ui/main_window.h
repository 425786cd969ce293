#pragma once

#include "ui/actions/marking.h"
#include "ui/actions/opening.h"
#include "ui/actions/predicting.h"
#include "ui/actions/rigging.h"
#include "ui/actions/weighting.h"
#include "ui/document/autosave.h"

#include <QMainWindow>

class QMenuBar;
class QSplitter;

namespace marrow::ui {

/// Lays the panels out around the stage. It owns the workbench and the actions, and does none of their work.
class MainWindow : public QMainWindow {
public:
    MainWindow();
    ~MainWindow() override;

    Workbench& bench() { return bench_; }
    Opening& opening() { return opening_; }
    Marking& marking() { return marking_; }
    Transferring& transferring() { return transferring_; }
    Saving& saving() { return saving_; }
    Autosave& autosave() { return autosave_; }

protected:
    void closeEvent(QCloseEvent* event) override;
    void dragEnterEvent(QDragEnterEvent* event) override;
    void dropEvent(QDropEvent* event) override;

private:
    QWidget* make_workspaces(QMenuBar& menus);
    QWidget* make_top_bar(QMenuBar* menus);
    void ask_to_lose(const QString& loss, const std::function<void(bool)>& answer);
    void offer_recovery();
    void refresh_title();

    Workbench bench_;
    Learning learning_{bench_};
    Transferring transferring_{bench_};
    Predicting predicting_{bench_};
    Rigging rigging_{bench_};
    Marking marking_{bench_};
    Weighting weighting_{bench_};
    Animating animating_{bench_};
    Saving saving_{bench_, this};
    Opening opening_{bench_, saving_, learning_, transferring_, animating_, this};
    Autosave autosave_{bench_};
    QSplitter* splitter_;
    std::optional<int> closable_identity_; ///< Of the project as it was when the artist agreed to close.
    bool closes_when_free_ = false;
};

} // namespace marrow::ui
