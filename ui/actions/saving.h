#pragma once

#include "core/io/export.h"
#include "ui/document/workbench.h"

namespace marrow::ui {

/// Writes the document: as a project, or exported.
class Saving : public QObject {
public:
    Saving(Workbench& bench, QWidget* window) : bench_(bench), window_(window) {}

    /// Asks for a name if the project has none, or if `ask` says so.
    /// @param then runs once the file is written, and any change made meanwhile is safe too.
    void save(bool ask = false, const std::function<void()>& then = {});

    void save_to(const Path& path, const std::function<void()>& then = {});

    /// Runs `then` once nothing would be lost by it: at once, or after the artist chose to save or to discard.
    void when_safe(const std::function<void()>& then);

    /// Opens the export dialog.
    void ask_to_export();

    /// The files that the document came from. An export does not replace one unless the artist agrees.
    void set_inputs(std::vector<Path> inputs) { inputs_ = std::move(inputs); }

    /// The folder and name that dialogs offer, without an extension.
    QString suggested_stem() const;

private:
    void export_to(const Project& project, const Path& path, const ExportOptions& options);

    Workbench& bench_;
    QWidget* window_;
    std::vector<Path> inputs_;
};

} // namespace marrow::ui
