#pragma once

#include "core/io/load.h"
#include "ui/actions/learning.h"
#include "ui/actions/saving.h"
#include "ui/actions/transferring.h"

namespace marrow::ui {

/// Reads files on a worker thread, and does with them what the artist will most likely want.
class Opening : public QObject {
public:
    Opening(Workbench& bench, Saving& saving, Learning& learning, Transferring& transferring, QWidget* window)
        : bench_(bench), saving_(saving), learning_(learning), transferring_(transferring), window_(window) {}

    /// A project or a rig opens as it is. Poses start learning, and several folders are subjects. One mesh is offered
    /// for prediction. In the Transfer workspace, a rig becomes the source and a mesh the target.
    void open(const QStringList& paths);

    void open_sample();
    void open_transfer_sample();

    /// Opens the copy that a crash left, as unsaved work. @param then runs once it is open.
    void recover(const QString& copy, const std::function<void()>& then);

    void add_examples(const QStringList& paths);

    /// Solves weights and poses for the skeleton in this file.
    void open_skeleton(const QString& path);

    void open_source(const QString& path);
    void open_target(const QString& path);
    void open_landmarks(const QString& path);

    /// Poses the rig to these frames, as a new clip.
    void fit_motion(const QStringList& paths, double smoothing, const QString& landmarks = {});

    /// The file dialogs. Each returns nothing if it is declined.
    QStringList ask_for_files(const QString& title) const;
    QStringList ask_for_folder(const QString& title) const;

private:
    /// Replaces the document with what `read` gives, once that is safe. Then `after` runs.
    void replace(const QStringList& paths, const std::function<Project(Warnings&)>& read,
                 const std::function<void()>& after);
    void offer_what_fits();

    Workbench& bench_;
    Saving& saving_;
    Learning& learning_;
    Transferring& transferring_;
    QWidget* window_;
};

} // namespace marrow::ui
