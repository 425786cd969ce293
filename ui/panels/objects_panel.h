#pragma once

#include "ui/actions/weighting.h"

#include <QWidget>

class QCheckBox;
class QComboBox;
class QTreeWidget;
class QTreeWidgetItem;

namespace marrow::ui {

/// The mesh's objects with their loose pieces, to hide, to isolate, and to say how each moves.
class ObjectsPanel : public QWidget {
public:
    ObjectsPanel(Workbench& bench, Weighting& weighting);

    /// Stops marking the chosen objects on the character, unless a tool for weights works on them.
    void let_go();

protected:
    void showEvent(QShowEvent* event) override;

private:
    void rebuild();
    void refresh();
    void add_pieces(QTreeWidgetItem* row);
    void choose_row_at(int vertex);

    std::span<const int> vertices_in(const QTreeWidgetItem* row) const;

    /// With only its object and piece filled in.
    ObjectRule rule_for(const QTreeWidgetItem* row) const;
    std::vector<int> chosen_vertices() const;

    void set_hidden(std::span<const int> vertices, bool is_hidden, bool others_are_hidden = false);
    void set_motion(int choice);
    void set_ignored(bool is_ignored);

    Workbench& bench_;
    Weighting& weighting_;
    QTreeWidget* list_;
    QComboBox* motion_;
    QCheckBox* ignored_;
    std::shared_ptr<const Surface> listed_;
};

} // namespace marrow::ui
