#include "ui/actions/saving.h"

#include "core/jobs/exporting.h"
#include "core/jobs/lightening.h"
#include "core/jobs/project_rigs.h"
#include "core/jobs/registering.h"
#include "ui/actions/recent_files.h"
#include "ui/panels/export_dialog.h"
#include "ui/style/controls.h"

#include <QFileDialog>
#include <QMessageBox>

namespace marrow::ui {

QString Saving::suggested_stem() const {
    if (!bench_.document.path().empty())
        return to_qt(Path(bench_.document.path()).replace_extension());
    if (inputs_.empty())
        return QDir::home().filePath("character");
    // Beside a folder of examples rather than in it, where it would be read as one more.
    const QFileInfo first(to_qt(inputs_[0]));
    return inputs_.size() > 1 ? first.absolutePath() : first.absoluteDir().filePath(first.completeBaseName() + "-rig");
}

void Saving::save(bool ask, const std::function<void()>& then) {
    Path path = bench_.document.path();
    if (ask || path.empty()) {
        QFileDialog dialog(window_, tr("Save Project"), suggested_stem() + ".marrow", tr("Marrow projects (*.marrow)"));
        dialog.setAcceptMode(QFileDialog::AcceptSave);
        dialog.setDefaultSuffix("marrow");
        if (dialog.exec() != QDialog::Accepted)
            return;
        path = from_qt(dialog.selectedFiles().at(0));
    }
    save_to(is_project(path) ? path : path += ".marrow", then);
}

void Saving::save_to(const Path& path, const std::function<void()>& then) {
    // Saved now, the project would have the first subject's rig alone.
    if (bench_.solver.is_running() && lacks_subjects_rigs(bench_.document.project()))
        return bench_.after_solving([=, this] { save_to(path, then); });
    const auto job = [this, path, then, project = bench_.document.project(),
                      identity = bench_.document.identity()](RigObserver&) -> TaskRunner::Finish {
        save_project(project, path);
        return [=, this] {
            bench_.document.mark_saved(path, identity);
            remember_recent({to_qt(path)});
            if (then)
                when_safe(then);
        };
    };
    bench_.filer.start_unbroken(tr("Saving"), job);
}

void Saving::when_safe(const std::function<void()>& then) {
    if (!bench_.document.is_modified())
        return then();
    const auto answer =
        QMessageBox::question(window_, tr("Unsaved Changes"), tr("Save the changes to this project first?"),
                              QMessageBox::Save | QMessageBox::Discard | QMessageBox::Cancel, QMessageBox::Save);
    if (answer == QMessageBox::Save)
        save(false, then);
    else if (answer == QMessageBox::Discard)
        then();
}

void Saving::ask_to_export() {
    bench_.after_solving([this] {
        const Project project = bench_.document.project();
        if (!project.rig)
            return;
        ExportDialog dialog(project, suggested_stem(), window_);
        if (dialog.exec() != QDialog::Accepted)
            return;
        const Path path = from_qt(dialog.path());
        write(export_paths(project, path), [=, options = dialog.options(), lightening = dialog.lightening()](
                                               StagedFiles& files, std::vector<Warning>& warnings) {
            const LightProject light =
                lightening.is_asked() ? lighten_project(project, lightening) : LightProject{project};
            warnings = light.warnings;
            stage_project(light.project, path, options, files, warnings);
        });
    });
}

void Saving::export_registered_scans(const Path& folder) {
    write({}, [folder, project = bench_.document.project()](StagedFiles& files, std::vector<Warning>& warnings) {
        stage_registered_scans(project, folder, files, warnings);
    });
}

void Saving::write(const std::vector<Path>& agreed, std::function<void(StagedFiles&, std::vector<Warning>&)> stage) {
    std::vector<Path> guarded = inputs_;
    std::erase_if(guarded, [&](const Path& input) { return std::ranges::count(agreed, input) > 0; });
    const auto job = [this, guarded, stage = std::move(stage)](RigObserver&) -> TaskRunner::Finish {
        StagedFiles files;
        std::vector<Warning> warnings;
        files.protect(guarded);
        stage(files, warnings);
        return [this, warnings, written = files.commit()] {
            if (written.empty())
                return bench_.warn(warnings);
            const QString more = written.size() > 1 ? tr(" and %1 more files").arg(written.size() - 1) : "";
            QString note;
            for (const Warning& warning : warnings)
                note += "\n" + to_qt(describe(warning));
            Q_EMIT bench_.noticed({warnings.empty() ? Notice::Severity::Done : Notice::Severity::Warning,
                                   tr("Exported %1%2.%3").arg(to_qt(written.back()), more, note)});
        };
    };
    bench_.filer.start_unbroken(tr("Exporting"), job);
}

} // namespace marrow::ui
