#include "ui/panels/space_form.h"

#include "ui/style/controls.h"

#include <QDialog>
#include <QDialogButtonBox>
#include <QFormLayout>

#include <algorithm>

namespace marrow::ui {
namespace {

constexpr std::array metres_per_unit{1.0, 0.01, 0.001, 0.0254, 0.3048};

} // namespace

SpaceForm::SpaceForm(QFormLayout& form)
    : up_(make_choice("up_axis", {"X", "Y", "Z"}, QObject::tr("The axis that points up in the file"))),
      unit_(make_choice("unit",
                        {QObject::tr("Metres"), QObject::tr("Centimetres"), QObject::tr("Millimetres"),
                         QObject::tr("Inches"), QObject::tr("Feet")},
                        QObject::tr("What one unit is in the file"))) {
    form.addRow(QObject::tr("Up axis"), up_);
    form.addRow(QObject::tr("Unit"), unit_);
    set_space({});
}

Space SpaceForm::space() const {
    return {static_cast<UpAxis>(up_->currentIndex()), metres_per_unit[unit_->currentIndex()]};
}

void SpaceForm::set_space(const Space& space) {
    up_->setCurrentIndex(static_cast<int>(space.up));
    unit_->setCurrentIndex(
        static_cast<int>((std::ranges::find(metres_per_unit, space.metres_per_unit) - metres_per_unit.begin()) %
                         metres_per_unit.size()));
}

void SpaceForm::set_enabled(bool enabled) {
    up_->setEnabled(enabled);
    unit_->setEnabled(enabled);
}

std::optional<Space> ask_for_space(QWidget* parent, double height) {
    QDialog dialog(parent);
    dialog.setWindowTitle(QObject::tr("Up Axis and Unit"));
    auto* form = new QFormLayout(&dialog);
    form->addRow(make_label(QObject::tr("Marrow works with Y up and in metres, which makes this character %1 m tall. "
                                        "Say how its coordinates were meant, and it is turned and scaled to fit.")
                                .arg(height, 0, 'g', 3),
                            "hint"));
    const SpaceForm space(*form);
    auto* buttons = new QDialogButtonBox(QDialogButtonBox::Ok | QDialogButtonBox::Cancel);
    QObject::connect(buttons, &QDialogButtonBox::accepted, &dialog, &QDialog::accept);
    QObject::connect(buttons, &QDialogButtonBox::rejected, &dialog, &QDialog::reject);
    form->addRow(buttons);
    return dialog.exec() == QDialog::Accepted ? std::optional(space.space()) : std::nullopt;
}

} // namespace marrow::ui
