#include "ui/main_window.h"

#include "ui/actions/choosing_files.h"
#include "ui/menus.h"
#include "ui/panels/banner.h"
#include "ui/panels/bodies_panel.h"
#include "ui/panels/clips_panel.h"
#include "ui/panels/examples_panel.h"
#include "ui/panels/findings_panel.h"
#include "ui/panels/learn_panel.h"
#include "ui/panels/limbs_panel.h"
#include "ui/panels/method_chooser.h"
#include "ui/panels/morphs_panel.h"
#include "ui/panels/motions_panel.h"
#include "ui/panels/objects_panel.h"
#include "ui/panels/predict_panel.h"
#include "ui/panels/progress_strip.h"
#include "ui/panels/rig_panel.h"
#include "ui/panels/skeleton_panel.h"
#include "ui/panels/timeline.h"
#include "ui/panels/tool_strip.h"
#include "ui/panels/transfer_panel.h"
#include "ui/panels/welcome.h"
#include "ui/stage.h"
#include "ui/style/controls.h"

#include <QCloseEvent>
#include <QDateTime>
#include <QFileInfo>
#include <QMenuBar>
#include <QMessageBox>
#include <QMimeData>
#include <QSettings>
#include <QSplitter>
#include <QStackedWidget>
#include <QTabWidget>

namespace marrow::ui {
namespace {

/// @param stretched the index of the widget that takes the spare room.
QWidget* stacked_vertically(std::initializer_list<QWidget*> widgets, int stretched) {
    auto* holder = new QWidget;
    QVBoxLayout* column = make_column(holder, 0);
    for (QWidget* widget : widgets)
        column->addWidget(widget, column->count() == stretched ? 1 : 0);
    return holder;
}

} // namespace

MainWindow::MainWindow() : splitter_(new QSplitter) {
    setAcceptDrops(true);
    auto* menus = new QMenuBar;
    auto* pages = new QStackedWidget;
    pages->addWidget(new Welcome(opening_));
    pages->addWidget(make_workspaces(*menus));
    setCentralWidget(
        stacked_vertically({make_top_bar(menus), pages, new ProgressStrip(bench_, [this] { learning_.stop(); })}, 1));
    new Banner(bench_, pages, findChild<QWidget*>("viewport")->parentWidget());
    connect(&bench_, &Workbench::consent_wanted, this, &MainWindow::ask_to_lose);

    const auto choose_page = [this, pages] {
        pages->setCurrentIndex(bench_.document.is_empty() && bench_.view->workspace != Workspace::Transfer ? 0 : 1);
    };
    connect(&bench_.document, &Document::project_changed, pages, choose_page);
    connect(&bench_.view, &ViewState::changed, pages, choose_page);
    connect(&bench_.document, &Document::replaced, findChild<QWidget*>("viewport"), qOverload<>(&QWidget::setFocus));
    connect(&bench_.document, &Document::file_changed, this, &MainWindow::refresh_title);
    connect(&bench_.filer, &TaskRunner::failed, this, [this] { closes_when_free_ = false; }); // So that it is read.
    refresh_title();

    const QSettings settings;
    if (!restoreGeometry(settings.value("window").toByteArray()))
        resize(1340, 700);
    if (!splitter_->restoreState(settings.value("panels").toByteArray()))
        splitter_->setSizes({256, 850, 232});
    offer_recovery();
}

MainWindow::~MainWindow() {
    // The panels refer to the members, so they must go first.
    bench_.solver.cancel();
    bench_.solver.wait_for_workers(); // A cancelled job may still be reporting to its action.
    bench_.document.history().disconnect();
    delete takeCentralWidget();
}

QWidget* MainWindow::make_workspaces(QMenuBar& menus) {
    auto* stage = new Stage(bench_, transferring_, predicting_, rigging_, marking_, weighting_);
    auto* transfer = new TransferPanel(bench_, transferring_, opening_);
    auto* side = new QStackedWidget;
    side->addWidget(new LearnPanel(bench_, learning_, opening_));
    side->addWidget(transfer);
    side->addWidget(new PredictPanel(bench_, predicting_));
    side->addWidget(new RigPanel(bench_, rigging_, marking_, learning_, opening_));
    connect(&bench_.view, &ViewState::changed, side, [this, side] {
        side->setCurrentIndex(static_cast<int>(bench_.view->workspace));
        for (int page = 0; page < side->count(); ++page) // Or the tallest would set the window's least height.
            side->widget(page)->setSizePolicy(
                QSizePolicy::Preferred, page == side->currentIndex() ? QSizePolicy::Preferred : QSizePolicy::Ignored);
    });
    connect(transfer, &TransferPanel::link_toggled, stage, &Stage::link_cameras);

    auto* tools = new ToolStrip(bench_);
    auto* timeline = new Timeline(bench_);
    auto* skeleton = new SkeletonPanel(bench_);
    auto* objects = new ObjectsPanel(bench_, weighting_);
    auto* lists = new QTabWidget;
    lists->setObjectName("lists");
    lists->setFocusPolicy(Qt::TabFocus);
    lists->addTab(skeleton, tr("Skeleton"));
    lists->addTab(objects, tr("Objects"));
    connect(lists, &QTabWidget::tabBarClicked, objects, &ObjectsPanel::let_go);
    splitter_->addWidget(stacked_vertically(
        {new MethodChooser(bench_, this), side, new LimbsPanel(bench_), new MotionsPanel(bench_, animating_)}, 1));
    splitter_->addWidget(stacked_vertically({tools, stage, timeline}, 1));
    splitter_->addWidget(stacked_vertically({lists, new FindingsPanel(bench_), new BodiesPanel(bench_),
                                             new MorphsPanel(bench_), new ClipsPanel(bench_, animating_)},
                                            0));
    splitter_->setStretchFactor(1, 1);
    splitter_->setCollapsible(1, false);
    splitter_->setHandleWidth(1);
    build_menus(
        menus, this,
        {bench_, opening_, saving_, learning_, predicting_, rigging_, marking_, *stage, *tools, *skeleton, *timeline});
    return splitter_;
}

QWidget* MainWindow::make_top_bar(QMenuBar* menus) {
    menus->setSizePolicy(QSizePolicy::Fixed, QSizePolicy::Fixed);
    QHBoxLayout* row = make_row({menus, nullptr}, 2);
    for (const char* name : {"undo", "redo", "open"})
        row->addWidget(make_tool_button(findChild<QAction*>(name)));
    auto* export_action = findChild<QAction*>("export");
    QPushButton* export_button = make_button(
        "export", tr("Export"), export_action->toolTip(), [export_action] { export_action->trigger(); }, true);
    export_button->setEnabled(false);
    connect(export_action, &QAction::enabledChanged, export_button, &QWidget::setEnabled);
    row->addSpacing(8);
    row->addWidget(export_button);
    row->setContentsMargins(2, 2, 8, 2);
    auto* bar = new QFrame;
    bar->setObjectName("top_bar");
    bar->setLayout(row);
    return bar;
}

void MainWindow::ask_to_lose(const QString& loss, const std::function<void(bool)>& answer) {
    auto* question = new QMessageBox(QMessageBox::Warning, tr("Replace the Rig?"), loss, QMessageBox::Cancel, this);
    question->setTextFormat(Qt::PlainText);
    question->setAttribute(Qt::WA_DeleteOnClose);
    QPushButton* replace = question->addButton(tr("Replace It"), QMessageBox::DestructiveRole);
    replace->setObjectName("replace_rig");
    question->button(QMessageBox::Cancel)->setText(tr("Keep My Rig"));
    question->button(QMessageBox::Cancel)->setObjectName("keep_rig");
    question->setDefaultButton(QMessageBox::Cancel);
    connect(question, &QDialog::finished, this, [=] { answer(question->clickedButton() == replace); });
    question->open();
}

void MainWindow::offer_recovery() {
    const QString copy = Autosave::abandoned().value(0);
    if (copy.isEmpty())
        return;
    const QString when = QLocale().toString(QFileInfo(copy).lastModified(), QLocale::ShortFormat);
    Q_EMIT bench_.noticed(
        {Notice::Severity::Warning, tr("Marrow closed without saving. It kept your work as it was on %1.").arg(when),
         tr("Recover"), [this, copy] { opening_.recover(copy, [this, copy] { autosave_.adopt(copy); }); },
         [copy] { QFile::remove(copy); }});
}

void MainWindow::refresh_title() {
    const Document& document = bench_.document;
    setWindowTitle(document.is_empty()
                       ? "Marrow[*]"
                       : (document.path().empty() ? tr("Untitled") : to_qt(document.path().stem())) + "[*] – Marrow");
    setWindowModified(document.is_modified());
}

void MainWindow::closeEvent(QCloseEvent* event) {
    if (!bench_.filer.is_free()) {
        event->ignore();
        closes_when_free_ = true;
        bench_.filer.when_free([this] {
            if (closes_when_free_)
                QMetaObject::invokeMethod(this, &QWidget::close, Qt::QueuedConnection);
        });
        return;
    }
    if (closable_identity_ != bench_.document.identity() && bench_.document.is_modified()) {
        event->ignore();
        saving_.when_safe([this] {
            closable_identity_ = bench_.document.identity();
            QMetaObject::invokeMethod(this, &QWidget::close, Qt::QueuedConnection);
        });
        return;
    }
    QSettings settings;
    settings.setValue("window", saveGeometry());
    settings.setValue("panels", splitter_->saveState());
    bench_.solver.cancel();
}

void MainWindow::dragEnterEvent(QDragEnterEvent* event) {
    event->setAccepted(event->mimeData()->hasUrls());
}

void MainWindow::dropEvent(QDropEvent* event) {
    // Later, so that a question about unsaved work does not hold up the program that the files came from.
    QMetaObject::invokeMethod(
        this, [this, paths = dropped_paths(*event)] { opening_.open(paths); }, Qt::QueuedConnection);
}

} // namespace marrow::ui
