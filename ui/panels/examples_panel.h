#pragma once

#include "ui/actions/opening.h"
#include "ui/panels/drag_tree.h"

#include <QIcon>

#include <map>

class QLabel;
class QPushButton;

namespace marrow::ui {

/// The examples with their thumbnails and errors, under their subjects if there are several.
class ExamplesPanel : public QWidget {
    Q_OBJECT

public:
    ExamplesPanel(Workbench& bench, Learning& learning, Opening& opening);

    /// While scans are registered, how near the template has come to one.
    void show_gap(int scan, double percent);

Q_SIGNALS:
    /// The error of the rig on show, once it is known.
    void measured(double error_percent);

protected:
    void dragEnterEvent(QDragEnterEvent* event) override;
    void dropEvent(QDropEvent* event) override;

private:
    void rebuild();
    void fetch_thumbnails();
    void fetch_errors();
    void follow_view();
    void show_example(int index);
    void change_example(const QString& text, int index, const std::function<void(Example&)>& change);
    void remove_current();
    void toggle_rest();
    void list_waiting_scans();
    void rescue_current();
    int current_index() const;

    Workbench& bench_;
    Learning& learning_;
    Opening& opening_;
    QLabel* heading_;
    QPushButton* rescue_ = nullptr;
    DragTree* tree_;
    std::vector<QTreeWidgetItem*> rows_; ///< For each example.
    std::map<std::shared_ptr<const Points>, QIcon> thumbnails_;
    TaskRunner painter_;
    TaskRunner measurer_;
};

} // namespace marrow::ui
