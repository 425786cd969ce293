#pragma once

#include "core/scan/raw_scan.h"
#include "ui/viewport/tool.h"

#include <QDialog>

class QPushButton;

namespace marrow::ui {

/// The template beside a scan that did not register, for the artist to click the same places on both.
class RescueDialog : public QDialog {
public:
    RescueDialog(const Mesh& model, const RawScan& scan, QWidget* parent);
    ~RescueDialog() override;

    const std::vector<Landmark>& landmarks() const { return landmarks_; }

private:
    /// One of the two views.
    struct Pane : Tool {
        QString help() const override;
        void click(Viewport& viewport, const QMouseEvent& event) override;

        RescueDialog* dialog = nullptr;
        int Landmark::*side = nullptr;
        std::shared_ptr<const Mesh> mesh;
        QString caption;
        Viewport* view = nullptr;
        std::optional<int> waiting; ///< A vertex that has no partner yet.
    };

    void refresh();

    std::array<Pane, 2> panes_;
    std::vector<Landmark> landmarks_;
    QPushButton* confirm_;
};

} // namespace marrow::ui
