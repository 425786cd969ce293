#include "ui/actions/saving.h"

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
    if (bench_.solver.is_running() && lacks_subjects_rigs(bench_.document.project())) {
        // Saved now, the project would have the first subject's rig alone.
        bench_.solver.set_paused(false);
        connect(
            &bench_.solver, &TaskRunner::ended, this, [=, this] { save_to(path, then); },
            static_cast<Qt::ConnectionType>(Qt::QueuedConnection | Qt::SingleShotConnection));
        return;
    }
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
    if (!bench_.document.rig())
        return;
    // As it is now: the rig on show may be one that is still forming.
    const Project project = bench_.document.with_previews();
    const auto subjects =
        project.subject_rigs.empty() ? std::vector<std::string>() : project.active_examples().subjects();
    ExportDialog dialog(bench_.document.rig(), project.reading_warnings, subjects, suggested_stem(), window_);
    if (dialog.exec() == QDialog::Accepted)
        export_to(project, from_qt(dialog.path()), dialog.options());
}

void Saving::export_to(const Project& project, const Path& path, const ExportOptions& options) {
    // The dialog has asked about the file that it names. This guards the others that an export may write.
    std::vector<Path> guarded = inputs_;
    std::erase(guarded, path);
    const auto job = [this, path, options, guarded, project](RigObserver&) -> TaskRunner::Finish {
        StagedFiles files;
        Warnings warnings;
        files.protect(guarded);
        stage_project_export(project, path, options, files, warnings);
        return [this, warnings, written = files.commit()] {
            const QString more = written.size() > 1 ? tr(" and %1 more files").arg(written.size() - 1) : "";
            QString note;
            for (const std::string& warning : warnings)
                note += "\n" + to_qt(warning);
            Q_EMIT bench_.noticed({warnings.empty() ? Notice::Severity::Done : Notice::Severity::Warning,
                                   tr("Exported %1%2.%3").arg(to_qt(written.back()), more, note)});
        };
    };
    bench_.filer.start_unbroken(tr("Exporting"), job);
}

} // namespace marrow::ui
