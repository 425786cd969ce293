#pragma once

#include "core/bake/lightening.h"
#include "core/io/export.h"
#include "core/io/project/project.h"
#include "ui/panels/space_form.h"
#include "ui/panels/terms_form.h"

#include <QDialog>

class QCheckBox;
class QLabel;
class QLineEdit;
class QSpinBox;

namespace marrow::ui {

/// Chooses the file and the options of an export. A preset sets them for the program that will read it.
class ExportDialog : public QDialog {
public:
    /// @pre the project has a rig.
    ExportDialog(Project project, const QString& stem, QWidget* parent);

    QString path() const;
    ExportOptions options() const;
    const LightOptions& lightening() const { return lightening_; }

    /// Asks for a new avatar's author, and before replacing a file.
    void accept() override;

private:
    QLayout* make_lightening_row();
    QLayout* make_extras();
    bool is_vrm() const;
    void apply_preset(int index);
    void apply_format();
    void show_losses();
    QString file_in_the_way() const;

    Project project_;
    const Rig& rig_;
    LightOptions lightening_;
    QFormLayout* form_;
    QComboBox* preset_;
    QComboBox* format_;
    std::optional<SpaceForm> space_;
    QComboBox* names_;
    QComboBox* stance_;
    QSpinBox* influences_;
    QCheckBox* root_motion_;
    QCheckBox* root_turn_;
    QCheckBox* twist_bones_;
    QCheckBox* face_bones_;
    QCheckBox* springs_;
    QSpinBox* frame_rate_;
    TermsForm* terms_;
    QLineEdit* path_;
    QLabel* losses_ = nullptr;
};

} // namespace marrow::ui
