#include "ui/actions/opening.h"

#include "core/io/landmark_file.h"
#include "core/learn/learn.h"
#include "resources/creatures/samples.h"
#include "ui/style/controls.h"

#include <QFileDialog>

#include <algorithm>

namespace marrow::ui {
namespace {

std::vector<Path> to_paths(const QStringList& names) {
    std::vector<Path> paths(names.size());
    std::ranges::transform(names, paths.begin(), from_qt);
    return paths;
}

Project read_anything(const std::vector<Path>& paths, Warnings& warnings) {
    Project project;
    if (const std::vector<Path> folders = subject_folders(paths); !folders.empty())
        project.examples = load_subjects(folders, {}, warnings);
    else if (const std::vector<Path> files = expand_paths(paths); files.size() == 1)
        project = open_as_project(files[0], {}, warnings);
    else
        project.examples = load_examples(files, {}, warnings);
    // An artist wants paired bones where the character allows them.
    if (paths.size() > 1 || !is_project(paths[0]))
        project.learning.symmetry = Symmetry::Auto;
    return project;
}

ExampleSet one_mesh(const Mesh& mesh, const std::string& name) {
    return sample_asset({mesh}, name, {});
}

QString start_folder() {
    return recent_files().isEmpty() ? QString() : QFileInfo(recent_files().at(0).value(0)).absolutePath();
}

} // namespace

void Opening::replace(const QStringList& paths, const std::function<Project(Warnings&)>& read,
                      const std::function<void()>& after) {
    const auto job = [=, this](RigObserver&) -> TaskRunner::Finish {
        Warnings warnings;
        Project project = read(warnings);
        return [=, this, project = std::move(project)] {
            const std::vector<Path> given = to_paths(paths);
            const bool is_saved = given.size() == 1 && is_project(given[0]);
            bench_.document.reset(project, is_saved ? given[0] : Path());
            std::vector<Path> inputs;
            for (const Example& example : project.examples) {
                if (std::error_code error; std::filesystem::exists(to_path(example.name), error))
                    inputs.push_back(to_path(example.name));
            }
            saving_.set_inputs(inputs.empty() ? given : inputs);
            if (!paths.isEmpty())
                remember_recent(paths);
            after();
            bench_.warn(warnings);
        };
    };
    saving_.when_safe([=, this] { bench_.filer.start(tr("Opening"), job); });
}

void Opening::offer_what_fits() {
    const Project& project = bench_.document.project();
    const Workspace workspace = project.transfer_source       ? Workspace::Transfer
                                : project.examples.size() > 1 ? Workspace::Learn
                                                              : Workspace::Predict;
    bench_.view.update([&](View& v) {
        v.workspace = workspace;
        v.tool = workspace == Workspace::Transfer ? ToolKind::Landmarks : ToolKind::Select;
    });
    if (!project.rig && learning_.can_learn())
        learning_.learn();
}

void Opening::open(const QStringList& paths) {
    if (paths.isEmpty())
        return;
    if (bench_.view->workspace == Workspace::Transfer && paths.size() == 1 && QFileInfo(paths[0]).isFile() &&
        !is_project(from_qt(paths[0]))) {
        bench_.filer.start(tr("Opening"), [this, path = paths[0]](RigObserver&) -> TaskRunner::Finish {
            Warnings ignored;
            return [this, path, is_rigged = read_asset(from_qt(path), ignored).rig.has_value()] {
                is_rigged ? open_source(path) : open_target(path);
            };
        });
        return;
    }
    replace(
        paths, [paths](Warnings& warnings) { return read_anything(to_paths(paths), warnings); },
        [this] { offer_what_fits(); });
}

void Opening::open_sample() {
    const auto read = [](Warnings&) {
        Project project;
        project.examples = creatures::fox_examples();
        project.learning.symmetry = Symmetry::Auto;
        return project;
    };
    replace({}, read, [this] { offer_what_fits(); });
}

void Opening::open_transfer_sample() {
    const auto read = [source = transferring_.source()](Warnings&) {
        Project project;
        project.transfer_source = source ? source : std::make_shared<const Rig>(creatures::fox());
        project.examples = one_mesh(creatures::deer().mesh, "deer");
        return project;
    };
    replace({}, read, [this] { offer_what_fits(); });
}

void Opening::recover(const QString& copy, const std::function<void()>& then) {
    replace(
        {}, [copy](Warnings&) { return load_project(from_qt(copy)); },
        [=, this] {
            bench_.document.reset(Project(bench_.document.project()), {}, true);
            then();
            offer_what_fits();
        });
}

void Opening::add_examples(const QStringList& paths) {
    if (bench_.document.project().examples.empty() || paths.isEmpty())
        return open(paths);
    bench_.filer.start(tr("Opening"),
                       [this, paths, before = bench_.document.project().examples](RigObserver&) -> TaskRunner::Finish {
                           Warnings warnings;
                           ExampleSet examples = with_more_examples(before, to_paths(paths), {}, warnings);
                           return [this, examples] {
                               Project project = bench_.document.project();
                               project.examples = examples;
                               bench_.view.set(&View::workspace, Workspace::Learn);
                               learning_.change(tr("Add Examples"), std::move(project));
                           };
                       });
}

void Opening::open_skeleton(const QString& path) {
    if (path.isEmpty())
        return;
    bench_.solver.start(
        tr("Learning"),
        [this, path, project = bench_.document.project()](RigObserver& observer) -> TaskRunner::Finish {
            Warnings warnings;
            Project solved = project;
            solved.learning.bones.reset();
            solved.subject_rigs.clear();
            solved.rig = std::make_shared<const Rig>(learn_with_skeleton(
                load_rig(from_qt(path), {}, warnings), solved.active_examples(), solved.learn_options(), &observer));
            return [this, solved] { bench_.document.commit(tr("Learn for a Skeleton"), solved); };
        },
        true);
}

void Opening::open_source(const QString& path) {
    bench_.filer.start(tr("Opening"), [this, path](RigObserver&) -> TaskRunner::Finish {
        Warnings warnings;
        const auto rig = std::make_shared<const Rig>(load_rig(from_qt(path), {}, warnings));
        return [=, this] {
            transferring_.set_source(rig);
            bench_.warn(warnings);
        };
    });
}

void Opening::open_target(const QString& path) {
    const auto read = [path, project = transferring_.with_target({})](Warnings& warnings) {
        Project with_mesh = project;
        with_mesh.examples = one_mesh(load_mesh(from_qt(path), {}, warnings), path.toStdString());
        return with_mesh;
    };
    replace(is_project(from_qt(path)) ? QStringList() : QStringList{path}, read,
            [this] { bench_.view.set(&View::tool, ToolKind::Landmarks); });
}

void Opening::open_landmarks(const QString& path) {
    if (!transferring_.has_target())
        return;
    try {
        const Project& project = bench_.document.project();
        transferring_.set_landmarks(tr("Load Landmarks"),
                                    read_landmarks(from_qt(path), project.transfer_source->mesh.vertex_count(),
                                                   project.examples.mesh().vertex_count()));
    } catch (const Error& error) {
        Q_EMIT bench_.noticed({Notice::Severity::Error, QString::fromUtf8(error.what())});
    }
}

void Opening::fit_motion(const QStringList& paths, double smoothing, const QString& landmarks) {
    if (paths.isEmpty() || !bench_.document.rig())
        return;
    bench_.solver.start(
        tr("Fitting motion"), [=, this, rig = bench_.document.rig()](RigObserver& observer) -> TaskRunner::Finish {
            Warnings warnings;
            const std::vector<MotionFrame> frames = load_frames(to_paths(paths), {}, warnings);
            MotionOptions options{.smoothing = smoothing};
            for (int number = 2; rig->find_clip(options.clip) != nullptr; ++number)
                options.clip = "motion_" + std::to_string(number);
            for (const auto& [own, theirs] :
                 landmarks.isEmpty() || frames.empty()
                     ? std::vector<Landmark>()
                     : read_landmarks(from_qt(landmarks), rig->mesh.vertex_count(), frames[0].mesh.vertex_count()))
                options.landmarks.emplace_back(own, theirs);
            return [this, clip = marrow::fit_motion(*rig, frames, options, &observer).clip] {
                bench_.edit_rig(tr("Fit Motion"), [&](Rig fitted) { return fitted.set_clip(clip), fitted; });
                bench_.show_key(clip.name, 0);
                if (const auto lost = std::ranges::count_if(clip.keys, &Key::lost); lost > 0)
                    Q_EMIT bench_.noticed(
                        {Notice::Severity::Warning, tr("The rig was lost in %1 of %2 frames. They are red on the "
                                                       "timeline, and filled in from their neighbours.")
                                                        .arg(lost)
                                                        .arg(clip.keys.size())});
            };
        });
}

QStringList Opening::ask_for_files(const QString& title) const {
    QString patterns = "*.marrow";
    for (const std::string& extension : mesh_extensions())
        patterns += " *" + to_qt(extension) + " *" + to_qt(extension).toUpper();
    QStringList files = QFileDialog::getOpenFileNames(window_, title, start_folder(),
                                                      tr("Meshes, rigs and projects (%1);;All files (*)").arg(patterns),
                                                      nullptr, QFileDialog::HideNameFilterDetails);
    std::ranges::sort(
        files, [](const QString& a, const QString& b) { return natural_less(a.toStdString(), b.toStdString()); });
    return files;
}

QStringList Opening::ask_for_folder(const QString& title) const {
    const QString folder = QFileDialog::getExistingDirectory(window_, title, start_folder());
    return folder.isEmpty() ? QStringList() : QStringList{folder};
}

} // namespace marrow::ui
