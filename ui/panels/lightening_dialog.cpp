#include "ui/panels/lightening_dialog.h"

#include "ui/style/controls.h"
#include "ui/viewport/viewport.h"

#include <QCheckBox>
#include <QComboBox>
#include <QLabel>
#include <QSlider>
#include <QSpinBox>

namespace marrow::ui {
namespace {

/// The view has no more pixels to show a map with.
constexpr int largest_preview_map = 1024;

constexpr int triangle_slider_steps = 200;

} // namespace

LighteningDialog::LighteningDialog(Project project, const LightOptions& options, QWidget* parent)
    : QDialog(parent), project_(std::move(project)), light_(project_.rig), before_(new Viewport), after_(new Viewport),
      triangles_(new QSpinBox),
      maps_(make_choice("bake_pixels", {},
                        tr("Keeps the colour and the fine shape in maps, on new UVs if there are none"))),
      levels_(new QSpinBox), edges_(new QCheckBox(tr("Show edges"))), count_(make_label({})) {
    setWindowTitle(tr("Reduce and Bake"));
    resize(1000, 660);
    before_->setObjectName("dense_view");
    after_->setObjectName("light_view");
    count_->setObjectName("light_count");
    count_->setWordWrap(true);
    QVBoxLayout* column = make_column(this);
    column->addLayout(make_row({before_, after_}, 2), 1);
    column->addLayout(make_controls(options));
    QPushButton* confirm = make_button(
        "confirm_lightening", tr("Use These"), {}, [this] { accept(); }, true);
    QHBoxLayout* bottom =
        make_row({count_, make_button("cancel_lightening", tr("Cancel"), {}, [this] { reject(); }), confirm});
    bottom->setStretch(0, 1);
    column->addLayout(bottom);
    confirm->setDefault(true);

    connect(before_, &Viewport::camera_moved, after_, [this] { after_->follow(*before_); });
    connect(after_, &Viewport::camera_moved, before_, [this] { before_->follow(*after_); });
    connect(edges_, &QCheckBox::toggled, this, &LighteningDialog::refresh_views);
    connect(&runner_, &TaskRunner::failed, count_,
            [this](const QString& problem, const QString& remedy) { count_->setText(problem + " " + remedy); });
    refresh_views();
    before_->frame();
    after_->frame();
    preview(false);
}

QLayout* LighteningDialog::make_controls(const LightOptions& options) {
    const int all = count_of(project_.rig->mesh.triangles());
    const int fewest = std::min(fewest_triangles, all);
    const double span = std::log(1.0 * all / fewest);
    QSlider* slider = make_slider("triangle_slider", 0, triangle_slider_steps, tr("The most triangles to keep"));
    triangles_->setObjectName("triangles");
    triangles_->setRange(fewest, all);
    triangles_->setKeyboardTracking(false);
    triangles_->setGroupSeparatorShown(true);
    triangles_->setValue(options.triangles > 0 ? options.triangles : all);
    const auto follow_count = [=, this] {
        const double share = span > 0 ? std::log(1.0 * triangles_->value() / fewest) / span : 1;
        set_quietly(slider, &QSlider::setValue, qRound(triangle_slider_steps * share));
    };
    follow_count();
    connect(triangles_, &QSpinBox::valueChanged, slider, follow_count);
    connect(slider, &QSlider::valueChanged, triangles_, [=, this](int step) {
        triangles_->setValue(qRound(fewest * std::exp(span * step / triangle_slider_steps)));
    });
    maps_->addItem(tr("No maps"), 0);
    for (int pixels = 512; pixels <= largest_map; pixels *= 2)
        maps_->addItem(tr("%1 × %1").arg(pixels), pixels);
    maps_->setCurrentIndex(std::max(0, maps_->findData(options.bake_pixels)));
    levels_->setObjectName("added_levels");
    levels_->setRange(0, most_added_levels);
    levels_->setValue(options.added_levels);
    levels_->setToolTip(tr("Levels of detail to add, each with half the triangles"));
    edges_->setObjectName("light_edges");
    const auto start_again = [this] { preview(false); };
    connect(triangles_, &QSpinBox::valueChanged, this, start_again);
    connect(maps_, &QComboBox::currentIndexChanged, this, start_again);
    QHBoxLayout* row = make_row({make_label(tr("Triangles")), slider, triangles_, make_label(tr("Bake")), maps_,
                                 make_label(tr("More levels")), levels_, edges_},
                                10);
    row->setStretch(1, 1);
    return row;
}

LightOptions LighteningDialog::options() const {
    return {triangles_->value() < triangles_->maximum() ? triangles_->value() : 0, maps_->currentData().toInt(),
            levels_->value()};
}

void LighteningDialog::preview(bool bakes) {
    const LightOptions asked = options();
    const LightOptions shown{asked.triangles, bakes ? std::min(asked.bake_pixels, largest_preview_map) : 0};
    count_->setText(bakes ? tr("%L1 triangles. Baking…").arg(light_->mesh.triangles().size()) : tr("Reducing…"));
    runner_.start({},
                  [this, project = project_, shown,
                   goes_on = !bakes && asked.bake_pixels > 0](RigObserver& observer) -> TaskRunner::Finish {
                      return [this, goes_on, light = lighten_project(project, shown, &observer)] {
                          show_result(light);
                          if (goes_on)
                              preview(true);
                      };
                  });
}

void LighteningDialog::show_result(const LightProject& light) {
    light_ = light.project.rig;
    QString text = tr("%L1 of %L2 triangles.").arg(light.triangles.at(0)).arg(project_.rig->mesh.triangles().size());
    for (const Warning& warning : light.warnings)
        text += " " + to_qt(describe(warning));
    count_->setText(text);
    refresh_views();
}

void LighteningDialog::refresh_views() {
    for (Viewport* view : {before_, after_}) {
        const std::shared_ptr<const Rig> rig = view == before_ ? project_.rig : light_;
        view->set_scene({.example = {rig, &rig->mesh},
                         .mode = ViewMode::Textured,
                         .shows_wireframe = edges_->isChecked(),
                         .caption = view == before_ ? tr("Before") : tr("After")});
    }
}

QString lightening_text(const LightOptions& options) {
    QStringList words{options.triangles > 0 ? QObject::tr("%L1 triangles").arg(options.triangles)
                                            : QObject::tr("All triangles")};
    if (options.bake_pixels > 0)
        words.append(QObject::tr("maps of %1").arg(options.bake_pixels));
    if (options.added_levels > 0)
        words.append(QObject::tr("%1 levels").arg(options.added_levels + 1));
    return words.join(", ");
}

} // namespace marrow::ui
