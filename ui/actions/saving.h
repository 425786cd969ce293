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

    /// Opens the export dialog, once the rig is finished.
    void ask_to_export();

    /// Writes each scan on the template's vertices.
    void export_registered_scans(const Path& folder);

    /// The files that the document came from. An export does not replace one unless the artist agrees.
    void set_inputs(std::vector<Path> inputs) { inputs_ = std::move(inputs); }

    /// The folder and name that dialogs offer, without an extension.
    QString suggested_stem() const;

private:
    /// Writes the files that `stage` adds, and says so. @param agreed files that may be replaced even if they are
    /// inputs.
    void write(const std::vector<Path>& agreed, std::function<void(StagedFiles&, std::vector<Warning>&)> stage);

    Workbench& bench_;
    QWidget* window_;
    std::vector<Path> inputs_;
};

} // namespace marrow::ui
