#pragma once

#include "core/jobs/lightening.h"
#include "ui/document/task_runner.h"

#include <QDialog>

class QCheckBox;
class QComboBox;
class QLabel;
class QSpinBox;

namespace marrow::ui {

class Viewport;

/// Chooses how an export is reduced and baked, and shows the character before and after.
class LighteningDialog : public QDialog {
public:
    /// @pre the project has a rig with faces.
    LighteningDialog(Project project, const LightOptions& options, QWidget* parent);

    LightOptions options() const;

private:
    QLayout* make_controls(const LightOptions& options);

    /// The reduced mesh comes first, since it is quick, and then its maps.
    void preview(bool bakes);
    void show_result(const LightProject& light);
    void refresh_views();

    Project project_;
    std::shared_ptr<const Rig> light_;
    Viewport* before_;
    Viewport* after_;
    QSpinBox* triangles_;
    QComboBox* maps_;
    QSpinBox* levels_;
    QCheckBox* edges_;
    QLabel* count_;
    TaskRunner runner_;
};

/// As "6,000 triangles, maps of 1024".
QString lightening_text(const LightOptions& options);

} // namespace marrow::ui
