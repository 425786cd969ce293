#include "ui/actions/opening.h"

#include "core/base/words.h"
#include "core/io/mesh/images.h"
#include "core/io/motion/motion_files.h"
#include "core/jobs/opening.h"
#include "core/jobs/project_rigs.h"
#include "core/jobs/transferring.h"
#include "resources/creatures/dragon.h"
#include "resources/creatures/hiker.h"
#include "resources/creatures/person.h"
#include "resources/creatures/samples.h"
#include "ui/actions/choosing_files.h"
#include "ui/actions/recent_files.h"
#include "ui/style/controls.h"

#include <QBuffer>
#include <QFileInfo>
#include <QImageReader>
#include <QMessageBox>

namespace marrow::ui {
namespace {

bool is_painted(const Surface& surface) {
    const auto has_image = [](const Material& material) {
        return !material.texture(TextureSlot::BaseColour).format.empty();
    };
    return !surface.colours.empty() || std::ranges::any_of(surface.materials, has_image);
}

void warn_of_unshown_textures(const Surface& surface, Warnings& warnings) {
    std::vector<std::string> names;
    for (const Material& material : surface.materials) {
        const Texture& map = material.texture(TextureSlot::BaseColour);
        QBuffer bytes;
        bytes.setData(map.empty() || can_decode(map) ? QByteArray()
                                                     : QByteArray::fromStdString(std::string(map.bytes.str())));
        if (bytes.size() > 0 && !QImageReader(&bytes).canRead())
            names.push_back((map.name.empty() ? material.name : map.name) + "." + map.format);
    }
    if (!names.empty())
        warnings.push_back("Marrow cannot show " + list_in_words(names) +
                           ", so the character is plain there. Exports keep each image as it came.");
}

} // namespace

void Opening::replace(const QStringList& paths, const std::function<Project(Warnings&)>& read,
                      const std::function<void()>& after) {
    saving_.when_safe([=, this] {
        const auto job = [=, this, agreed = bench_.document.identity()](RigObserver&) -> TaskRunner::Finish {
            Warnings warnings;
            Project project = read(warnings);
            if (project.reading_warnings.empty())
                project.reading_warnings = warnings;
            warn_of_unshown_textures(*project.examples.mesh().surface, warnings);
            const auto finish = [=, this] {
                install(project, paths);
                after();
                bench_.warn_of_files(warnings);
            };
            // The artist may have gone on working while the files were read.
            return [=, this] { bench_.document.identity() == agreed ? finish() : saving_.when_safe(finish); };
        };
        bench_.filer.start(tr("Opening"), job);
    });
}

void Opening::install(const Project& project, const QStringList& paths) {
    const std::vector<Path> given = to_paths(paths);
    const bool is_saved = given.size() == 1 && is_project(given[0]);
    bench_.document.reset(project, is_saved ? given[0] : Path());
    // An artist first looks for the character as they made it, unless there are weights to watch as they form.
    if ((project.rig || project.examples.size() == 1) && is_painted(*bench_.mesh().surface))
        bench_.view.set(&View::mode, ViewMode::Textured);
    else if (bench_.view->mode == ViewMode::Textured)
        bench_.view.set(&View::mode, ViewMode::Segments);
    holds_imported_rig_ = project.rig && !is_saved && !given.empty();
    std::vector<Path> inputs;
    for (const Example& example : project.examples) {
        if (std::error_code error; std::filesystem::exists(to_path(example.name), error))
            inputs.push_back(to_path(example.name));
    }
    for (const RawScan& scan : project.scans)
        inputs.push_back(to_path(scan.name));
    if (inputs.empty() || project.transfer_source)
        inputs.insert(inputs.end(), given.begin(), given.end());
    saving_.set_inputs(std::move(inputs));
    if (!paths.isEmpty())
        remember_recent(paths);
}

void Opening::offer_what_fits() {
    const Project& project = bench_.document.project();
    const bool is_free = !project.rig || project.rig->body == BodyKind::Free;
    const bool has_subjects = project.examples.subjects().size() > 1 || has_several_subjects(project);
    const Workspace workspace = project.transfer_source ? Workspace::Transfer
                                : has_subjects || (project.rig && is_free && project.examples.size() > 1)
                                    ? Workspace::Learn
                                    : Workspace::Rig;
    bench_.view.update([&](View& v) {
        v.workspace = workspace;
        v.tool = workspace == Workspace::Transfer ? ToolKind::Landmarks : ToolKind::Select;
    });
    const NextJob job = job_on_opening(project);
    // Scans are registered by the rigging job, which shows each as it goes.
    if (job == NextJob::Rig || (job == NextJob::Learn && !project.scans.empty()))
        Q_EMIT bench_.rigging_wanted(tr("Rig"), project);
    else if (job == NextJob::Transfer)
        transferring_.suggest();
    else if (job == NextJob::Learn)
        learning_.learn();
}

void Opening::open(const QStringList& paths) {
    if (paths.isEmpty())
        return;
    const std::vector<Path> files = to_paths(paths);
    const bool is_transferring = bench_.view->workspace == Workspace::Transfer;
    const bool may_join_open_work = is_transferring || !bench_.document.is_empty() || is_motion_format(files[0]);
    if (!QFileInfo(paths[0]).isFile() || is_project(files[0]) || !may_join_open_work)
        return open_character(paths);
    bench_.filer.start(tr("Opening"), [=, this](RigObserver&) -> TaskRunner::Finish {
        const auto is_motion = [](const Path& file) { return kind_of_file(file) == FileKind::Motion; };
        const FileKind kind = kind_of_file(files[0]);
        if (kind == FileKind::Motion && std::ranges::all_of(std::span(files).subspan(1), is_motion))
            return [=, this] { animating_.add_motions(files); };
        return [=, this] {
            if (files.size() == 1 && is_transferring)
                kind == FileKind::Rig ? open_source(paths[0]) : open_target(paths[0]);
            else if (files.size() == 1 && kind == FileKind::Mesh && holds_imported_rig_ && bench_.document.final_rig())
                ask_how_to_rig(paths[0]);
            else
                open_character(paths);
        };
    });
}

void Opening::ask_how_to_rig(const QString& path) {
    auto* question = new QMessageBox(
        QMessageBox::Question, tr("Open Mesh"),
        tr("Should %1 get the rig that is open, with its bones and clips?").arg(QFileInfo(path).fileName()),
        QMessageBox::Cancel, window_);
    question->setTextFormat(Qt::PlainText);
    question->setAttribute(Qt::WA_DeleteOnClose);
    QPushButton* transfer = question->addButton(tr("Give It This Rig"), QMessageBox::AcceptRole);
    QPushButton* anew = question->addButton(tr("Rig It Anew"), QMessageBox::AcceptRole);
    transfer->setObjectName("give_open_rig");
    anew->setObjectName("rig_anew");
    question->setDefaultButton(transfer);
    // Queued, so that this question is gone before any about unsaved work.
    connect(
        transfer, &QPushButton::clicked, this, [this, path] { open_target(path); }, Qt::QueuedConnection);
    connect(
        anew, &QPushButton::clicked, this, [this, path] { open_character({path}); }, Qt::QueuedConnection);
    question->open();
}

void Opening::open_character(const QStringList& paths) {
    const auto files = std::make_shared<SortedFiles>();
    const auto read = [paths, files](Warnings& warnings) {
        *files = sort_files(to_paths(paths));
        return open_files(*files, {}, warnings);
    };
    replace(paths, read, [this, files] {
        offer_what_fits();
        animating_.add_motions(files->motions);
    });
}

void Opening::open_sample() {
    const auto read = [](Warnings&) {
        Project project;
        project.examples = creatures::fox_examples();
        project.learning.symmetry = Symmetry::Auto;
        return project;
    };
    replace({}, read, [this] {
        bench_.view.update([](View& v) {
            v.workspace = Workspace::Learn;
            v.tool = ToolKind::Select;
        });
        learning_.learn();
    });
}

void Opening::open_mesh_sample(Mesh (*make)(), const std::string& name) {
    const auto read = [=](Warnings&) {
        Project project;
        project.examples = one_example(make(), name);
        return project;
    };
    replace({}, read, [this] { offer_what_fits(); });
}

void Opening::open_person_sample() {
    open_mesh_sample(creatures::hiker, "person");
}

void Opening::open_dragon_sample() {
    open_mesh_sample(creatures::dragon, "dragon");
}

void Opening::open_scans_sample() {
    const auto read = [](Warnings&) {
        Project project;
        project.scans = creatures::textured_person_scans();
        return project;
    };
    replace({}, read, [this] { offer_what_fits(); });
}

void Opening::open_transfer_sample() {
    const auto read = [source = transferring_.source()](Warnings&) {
        Project project;
        project.transfer_source = source ? source : std::make_shared<const Rig>(creatures::fox());
        project.examples = one_example(creatures::deer().mesh, "deer");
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
    if (!bench_.document.project().scans.empty())
        return add_scans(paths);
    const auto job = [this, paths, before = bench_.document.project()](RigObserver&) -> TaskRunner::Finish {
        Warnings warnings;
        const std::vector<Example> more = read_more_examples(before, to_paths(paths), warnings);
        return [this, before, more, warnings] {
            // The artist may have gone on working, so only what is new is added to what is there now.
            Project project = bench_.document.project();
            const Mesh& mesh = project.examples.mesh();
            if (mesh.surface != before.examples.mesh().surface || mesh.positions != before.examples.mesh().positions)
                return bench_.warn_of_files(
                    {tr("The character changed while the examples were read, so they were not added. Add them again.")
                         .toStdString()});
            for (const Example& example : more)
                project.examples.add(example);
            if (bench_.view->workspace != Workspace::Rig)
                bench_.view.set(&View::workspace, Workspace::Learn);
            learning_.change(tr("Add Examples"), std::move(project));
            bench_.warn_of_files(warnings);
        };
    };
    bench_.filer.start(tr("Opening"), job);
}

void Opening::add_scans(const QStringList& paths) {
    bench_.filer.start(tr("Opening"),
                       [this, paths, before = bench_.document.project()](RigObserver&) -> TaskRunner::Finish {
                           Warnings warnings;
                           const std::vector<RawScan> more = read_more_scans(before, to_paths(paths), warnings);
                           return [this, more, warnings] {
                               Project project = bench_.document.project();
                               if (project.scans.empty()) // Another character was opened meanwhile.
                                   return;
                               project.scans.insert(project.scans.end(), more.begin(), more.end());
                               learning_.change(tr("Add Scans"), std::move(project));
                               bench_.warn_of_files(warnings);
                           };
                       });
}

void Opening::close() {
    replace(
        {}, [](Warnings&) { return Project(); }, [this] { bench_.view.set(&View::workspace, Workspace::Learn); });
}

void Opening::open_source(const QString& path) {
    bench_.filer.start(tr("Opening"), [this, path](RigObserver&) -> TaskRunner::Finish {
        Warnings warnings;
        const auto rig = std::make_shared<const Rig>(load_rig(from_qt(path), {}, warnings));
        return [=, this] {
            transferring_.set_source(rig);
            transferring_.suggest();
            bench_.warn_of_files(warnings);
        };
    });
}

void Opening::open_target(const QString& path) {
    const auto read = [path, source = transferring_.source()](Warnings& warnings) {
        return marrow::open_target(from_qt(path), source, {}, warnings);
    };
    replace(is_project(from_qt(path)) ? QStringList() : QStringList{path}, read, [this] {
        bench_.view.update([](View& v) {
            v.workspace = Workspace::Transfer;
            v.tool = ToolKind::Landmarks;
        });
        transferring_.suggest();
    });
}

void Opening::open_landmarks(const QString& path) {
    if (!transferring_.has_target())
        return;
    try {
        transferring_.set_landmarks(tr("Load Landmarks"),
                                    read_transfer_landmarks(bench_.document.project(), from_qt(path)));
    } catch (const Error& error) {
        Q_EMIT bench_.noticed({Notice::Severity::Error, QString::fromUtf8(error.what())});
    }
}

} // namespace marrow::ui
