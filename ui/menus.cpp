#include "ui/menus.h"

#include "core/fit/fit_motion.h"
#include "core/jobs/opening.h"
#include "core/jobs/project_rigs.h"
#include "core/jobs/springs.h"
#include "core/jobs/twist_bones.h"
#include "ui/actions/choosing_files.h"
#include "ui/actions/recent_files.h"
#include "ui/panels/motion_dialog.h"
#include "ui/panels/space_form.h"
#include "ui/panels/tool_strip.h"
#include "ui/panels/welcome.h"
#include "ui/stage.h"
#include "ui/style/controls.h"

#include <QFileDialog>
#include <QMenuBar>
#include <QMessageBox>

namespace marrow::ui {
namespace {

QString tr(const char* text) {
    return QObject::tr(text);
}

/// Adds actions to one menu, each enabled only while its condition holds.
class MenuMaker {
public:
    using Condition = std::function<bool()>;

    MenuMaker(QMenuBar& bar, const QString& title, QWidget* window, Workbench& bench)
        : menu(bar.addMenu(title)), window_(window), bench_(bench) {}

    QAction* add(const ActionText& text, const std::function<void()>& run, const Condition& condition = {}) {
        QAction* action = make_action(window_, text, run);
        menu->addAction(action);
        if (condition) {
            const auto refresh = [=] { action->setEnabled(condition()); };
            QObject::connect(&bench_.document, &Document::rig_changed, action, refresh);
            refresh();
        }
        return action;
    }

    void add_section(const QList<QAction*>& actions) const {
        menu->addSeparator();
        menu->addActions(actions);
    }

    QMenu* menu;

private:
    QWidget* window_;
    Workbench& bench_;
};

void take_screenshot(const MenuSources& s, QWidget* window) {
    QString path = QFileDialog::getSaveFileName(window, tr("Save Screenshot"), s.saving.suggested_stem() + ".png",
                                                tr("PNG images (*.png)"));
    if (!path.isEmpty() && !s.stage.save_screenshot(path.endsWith(".png", Qt::CaseInsensitive) ? path : path += ".png"))
        Q_EMIT s.bench.noticed(
            {Notice::Severity::Error, tr("%1 cannot be written. Choose a folder that you may write to.").arg(path)});
}

void fill_file_menu(MenuMaker file, QWidget* window, const MenuSources& s) {
    const auto has_work = [s] { return !s.bench.document.is_empty(); };
    file.add({"open", tr("&Open…"), tr("Open poses, a mesh, a rig or a project"), QKeySequence::Open, "open"},
             [s, window] { s.opening.open(ask_for_files(window, tr("Open"))); });
    file.add({"open_folder", tr("Open &Folder…"), {}, tr("Ctrl+Shift+O")},
             [s, window] { s.opening.open(ask_for_folder(window, tr("Open Folder"))); });
    QMenu* recent = file.menu->addMenu(tr("Open &Recent"));
    recent->setObjectName("recent");
    QObject::connect(file.menu, &QMenu::aboutToShow, recent, [s, recent] {
        recent->clear();
        for (const QStringList& paths : recent_files())
            recent->addAction(recent_title(paths).replace('&', "&&"), [s, paths] { s.opening.open(paths); });
        recent->setEnabled(!recent->isEmpty());
    });
    file.add({"sample_person", tr("Open Sample &Person")}, [s] { s.opening.open_person_sample(); });
    file.add({"sample_dragon", tr("Open Sample &Dragon")}, [s] { s.opening.open_dragon_sample(); });
    file.add({"sample_scans", tr("Open Sample Sca&ns")}, [s] { s.opening.open_scans_sample(); });
    file.add({"sample", tr("Open Sa&mple Fox")}, [s] { s.opening.open_sample(); });
    file.menu->addSeparator();
    file.add(
        {"save", tr("&Save"), {}, QKeySequence::Save}, [s] { s.saving.save(); }, has_work);
    file.add(
        {"save_as", tr("Save &As…"), {}, tr("Ctrl+Shift+S")}, [s] { s.saving.save(true); }, has_work);
    file.add(
        {"export", tr("&Export…"), tr("Write the rig for Blender or a game engine"), tr("Ctrl+E"), "export"},
        [s] { s.saving.ask_to_export(); },
        [s] { return s.bench.document.final_rig() && !s.bench.document.is_forming(); });
    file.add(
        {"export_registered", tr("Export Re&gistered Scans…"),
         tr("Write each scan on the template's vertices, as OBJ")},
        [s, window] {
            for (const QString& folder : ask_for_folder(window, tr("Export Registered Scans To")))
                s.saving.export_registered_scans(from_qt(folder));
        },
        [s] { return !s.bench.document.project().scans.empty() && !needs_registration(s.bench.document.project()); });
    file.add(
        {"screenshot", tr("Save S&creenshot…"), {}, tr("F12")}, [s, window] { take_screenshot(s, window); }, has_work);
    file.menu->addSeparator();
    file.add(
        {"close", tr("C&lose"), {}, tr("Ctrl+W")}, [s] { s.opening.close(); }, has_work);
    file.add({"quit", tr("&Quit"), {}, tr("Ctrl+Q")}, [window] { window->close(); });
}

void change_space(Workbench& bench, QWidget* window) {
    const Project& project = bench.document.project();
    const std::optional<Space> space = ask_for_space(window, bounds(project.examples.mesh().positions).sizes().y());
    if (!space || *space == Space())
        return;
    bench.document.commit(tr("Change Up Axis and Unit"), transformed(project, space->to_standard()));
    Q_EMIT bench.moved();
}

void fill_edit_menu(MenuMaker edit, QWidget* window, const MenuSources& s) {
    QUndoStack& history = s.bench.document.history();
    QAction* undo = edit.add({"undo", tr("&Undo"), {}, QKeySequence::Undo, "undo"}, [&history] { history.undo(); });
    QAction* redo = edit.add({"redo", tr("&Redo"), {}, tr("Ctrl+Shift+Z"), "redo"}, [&history] { history.redo(); });
    redo->setShortcuts({redo->shortcut(), tr("Ctrl+Y")});
    const auto refresh = [undo, redo, &history, &document = s.bench.document] {
        undo->setEnabled(document.can_undo());
        redo->setEnabled(history.canRedo());
        undo->setText(tr("&Undo %1").arg(history.undoText()));
        redo->setText(tr("&Redo %1").arg(history.redoText()));
    };
    QObject::connect(&history, &QUndoStack::indexChanged, undo, refresh);
    refresh();
    edit.add_section(s.tools.tools);
    edit.add_section({s.tools.mirror});
    QAction* refines = edit.add({"refine_edits", tr("Refine After Each Edit")},
                                [s] { s.bench.view.set(&View::refines_edits, !s.bench.view->refines_edits); });
    refines->setCheckable(true);
    refines->setChecked(s.bench.view->refines_edits);
    edit.menu->addSeparator();
    edit.add(
        {"space", tr("Up Axis and Unit…")}, [s, window] { change_space(s.bench, window); },
        [s] { return !s.bench.document.project().examples.empty(); });
}

void add_rigging_files(MenuMaker& rig, QWidget* window, const MenuSources& s) {
    const auto has_mesh = [s] {
        return marked_example(s.bench.document.project()) < s.bench.document.project().examples.size();
    };
    rig.menu->addSeparator();
    rig.add(
        {"load_markers", tr("Load Mar&kers…")},
        [s, window] {
            if (const QString path = QFileDialog::getOpenFileName(window, tr("Load Markers")); !path.isEmpty())
                s.marking.load(path);
        },
        has_mesh);
    rig.add(
        {"save_markers", tr("Save Markers…")},
        [s, window] {
            if (const QString path = QFileDialog::getSaveFileName(window, tr("Save Markers"),
                                                                  s.saving.suggested_stem() + "-markers.txt");
                !path.isEmpty())
                s.marking.save(path);
        },
        has_mesh);
    rig.add(
        {"rest_file", tr("C&hoose the Mesh to Rig…"),
         tr("Wrap your own base mesh onto the scans, or give a rest pose for the poses")},
        [s, window] {
            if (const QStringList files = ask_for_files(window, tr("Choose the Mesh to Rig")); !files.isEmpty())
                s.rigging.use_rest_file(files[0]);
        },
        has_mesh);
}

bool has_twist_bones(const Document& document) {
    return document.final_rig() && !document.final_rig()->twist_drivers.empty();
}

void toggle_twist_bones(Workbench& bench) {
    if (!bench.may_edit())
        return;
    if (has_twist_bones(bench.document))
        return bench.adopt(tr("Remove Twist Bones"), {remove_twist_bones_from(bench.document.project())});
    const JobResult added = add_twist_bones_to(bench.document.project());
    if (added.project.rig->twist_drivers.empty())
        return bench.warn(added.warnings);
    bench.adopt(tr("Add Twist Bones"), {added});
}

bool has_springs(const Document& document) {
    return document.final_rig() && !document.final_rig()->springs.empty();
}

void toggle_springs(Workbench& bench) {
    if (!bench.may_edit())
        return;
    const bool swings = !has_springs(bench.document);
    const JobResult result = with_springs(bench.document.project(), swings);
    if (swings && result.project.rig->springs.empty())
        return bench.warn(result.warnings);
    bench.adopt(swings ? tr("Add Springs") : tr("Remove Springs"), {result});
}

/// Keeps the action ticked while the rig has what it adds.
void tick_while(QAction* action, const Document& document, bool (*is_on)(const Document&)) {
    action->setCheckable(true);
    const auto refresh = [=, &document] { action->setChecked(is_on(document)); };
    QObject::connect(&document, &Document::rig_changed, action, refresh);
    QObject::connect(action, &QAction::triggered, action, refresh); // A click ticks it even if none could be added.
    refresh();
}

void add_springs_switch(MenuMaker& rig, Workbench& bench) {
    const Document& document = bench.document;
    tick_while(rig.add(
                   {"springs", tr("S&prings"), tr("Let hair, tails, ears, capes and skirts swing")},
                   [&bench] { toggle_springs(bench); },
                   [&document] { return document.final_rig() && !document.is_forming(); }),
               document, has_springs);
}

void add_twist_bones_switch(MenuMaker& rig, Workbench& bench) {
    const Document& document = bench.document;
    QAction* action = rig.add(
        {"twist_bones", tr("&Twist Bones"), tr("Helper bones that keep a twisted limb from thinning")},
        [&bench] { toggle_twist_bones(bench); },
        [&document] {
            return document.final_rig() && !document.is_forming() &&
                   (document.final_rig()->body != BodyKind::Free || has_twist_bones(document));
        });
    tick_while(action, document, has_twist_bones);
}

void fill_rig_menu(MenuMaker rig, QWidget* window, const MenuSources& s) {
    const auto has_rig = [s] { return s.bench.document.final_rig() && !s.bench.document.is_forming(); };
    rig.add(
        {"learn_again", tr("&Learn"), {}, tr("Ctrl+L")}, [s] { s.learning.learn(); },
        [s] { return s.learning.can_learn(); });
    rig.add(
        {"refine_rig", tr("&Refine"), {}, tr("Ctrl+R")}, [s] { s.learning.refine(); },
        [s] { return s.learning.can_refine(); });
    rig.add(
        {"use_skeleton", tr("Learn for a &Skeleton…")},
        [s, window] { s.learning.learn_for_skeleton(ask_for_files(window, tr("Open Skeleton")).value(0)); },
        [s] { return s.learning.can_learn(); });
    rig.add(
        {"clips_as_examples", tr("Use Clips as &Examples"),
         tr("Take the keys of this rig's clips for poses to learn from")},
        [s] {
            s.bench.document.commit(tr("Use Clips as Examples"), with_clips_as_examples(s.bench.document.project()));
            s.bench.view.set(&View::workspace, Workspace::Learn);
        },
        [=] { return has_rig() && !s.bench.document.final_rig()->clips.empty() && !s.learning.can_learn(); });
    rig.add(
        {"rig_afresh", tr("Rig &Afresh"), tr("Rig it again without your edits, markers and clips")},
        [s] {
            s.rigging.change(tr("Rig Afresh"), [](Project& project, RiggingOptions& options) {
                project = without_artists_work(std::move(project));
                options.markers.clear();
                options.ignored.clear();
            });
        },
        has_rig);
    rig.add(
        {"diffuse", tr("&Weights from Volume")}, [s] { s.predicting.diffuse_weights(); }, has_rig);
    add_twist_bones_switch(rig, s.bench);
    add_springs_switch(rig, s.bench);
    const auto release = [](Rig painted) {
        painted.painted.clear();
        return painted;
    };
    rig.add(
        {"release_paint", tr("Let the Solver Change &Painted Weights")},
        [=] { s.bench.edit_rig(tr("Release Painted Weights"), release); },
        [=] { return has_rig() && !s.bench.document.rig()->painted.empty(); });
    rig.add(
        {"fit_motion", tr("Fit &Motion…"), {}, tr("Ctrl+M")}, [s, window] { ask_to_fit_motion(s.bench, window); },
        has_rig);
    add_rigging_files(rig, window, s);
    rig.add_section(s.skeleton_panel.actions());
    rig.add_section(s.timeline.actions());
}

} // namespace

void build_menus(QMenuBar& bar, QWidget* window, const MenuSources& sources) {
    fill_file_menu({bar, tr("&File"), window, sources.bench}, window, sources);
    fill_edit_menu({bar, tr("&Edit"), window, sources.bench}, window, sources);
    fill_rig_menu({bar, tr("&Rig"), window, sources.bench}, window, sources);
    const MenuMaker view(bar, tr("&View"), window, sources.bench);
    view.add_section(sources.tools.modes);
    view.add_section(sources.tools.switches);
    view.add_section(sources.stage.actions());
    MenuMaker(bar, tr("&Help"), window, sources.bench).add({"about", tr("&About Marrow")}, [window] {
        QMessageBox::about(
            window, tr("About Marrow"),
            tr("<b>Marrow %1</b><p>Rigs 3D characters from example poses, from another rig, or from one mesh.")
                .arg(MARROW_VERSION));
    });
}

} // namespace marrow::ui
