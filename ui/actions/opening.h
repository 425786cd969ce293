#pragma once

#include "core/io/load/load_examples.h"
#include "ui/actions/animating.h"
#include "ui/actions/learning.h"
#include "ui/actions/saving.h"
#include "ui/actions/transferring.h"

namespace marrow::ui {

/// Reads files on a worker thread, and does with them what the artist will most likely want.
class Opening : public QObject {
public:
    Opening(Workbench& bench, Saving& saving, Learning& learning, Transferring& transferring, Animating& animating,
            QWidget* window)
        : bench_(bench), saving_(saving), learning_(learning), transferring_(transferring), animating_(animating),
          window_(window) {}

    /// A project or a rig opens as it is. One mesh, poses or raw scans are rigged, and several folders are subjects. A
    /// motion plays on the rig. A rig and a mesh, together or one after the other, make a transfer.
    void open(const QStringList& paths);

    /// Goes back to the welcome screen, once no work would be lost.
    void close();

    void open_sample();
    void open_person_sample();
    void open_dragon_sample();
    void open_scans_sample();
    void open_transfer_sample();

    /// Opens the copy that a crash left, as unsaved work. @param then runs once it is open.
    void recover(const QString& copy, const std::function<void()>& then);

    void add_examples(const QStringList& paths);

    void open_source(const QString& path);
    void open_target(const QString& path);
    void open_landmarks(const QString& path);

private:
    /// Replaces the document with what `read` gives, once that is safe. Then `after` runs.
    void replace(const QStringList& paths, const std::function<Project(Warnings&)>& read,
                 const std::function<void()>& after);
    void install(const Project& project, const QStringList& paths);
    void open_mesh_sample(Mesh (*make)(), const std::string& name);
    void open_character(const QStringList& paths);
    void ask_how_to_rig(const QString& path);
    void add_scans(const QStringList& paths);
    void offer_what_fits();

    Workbench& bench_;
    Saving& saving_;
    Learning& learning_;
    Transferring& transferring_;
    Animating& animating_;
    QWidget* window_;
    bool holds_imported_rig_ = false; ///< Then a mesh that follows is often meant to get it.
};

} // namespace marrow::ui
