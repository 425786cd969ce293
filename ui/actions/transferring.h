#pragma once

#include "core/transfer/transfer.h"
#include "ui/document/background.h"
#include "ui/document/workbench.h"

namespace marrow::ui {

/// The Transfer workspace's work: its two meshes, its landmarks, and a new transfer after each edit of those.
class Transferring : public QObject {
    Q_OBJECT

public:
    using Side = int Landmark::*;

    /// A landmark that has only one side so far, or one side that is being dragged.
    struct Pending {
        Side side;
        int vertex;
        int number; ///< From 1.
    };

    explicit Transferring(Workbench& bench);

    /// The rig to transfer: the chosen one, or else the document's own. May be null.
    std::shared_ptr<const Rig> source() const;

    /// Whether the document's mesh is a target, and not the source's own.
    bool has_target() const;

    void set_source(std::shared_ptr<const Rig> source);

    const std::vector<Landmark>& landmarks() const { return bench_.document.project().landmarks; }
    const std::optional<Pending>& pending() const { return pending_; }
    void set_pending(std::optional<Pending> pending);

    /// One side of a new pair. The second click, on the other side, completes it. With Mirror, this and the next two
    /// do the same on the other side of the body.
    void place(Side side, int vertex);

    void move_landmark(int index, Side side, int vertex);
    void remove_landmark(int index);
    void set_landmarks(const QString& text, std::vector<Landmark> landmarks);
    void set_pointwise(bool pointwise);
    void set_route(TransferRoute route);

    /// Transfers unaided, if there is a target: by the two bodies, or by landmarks that it finds.
    void suggest();

    /// Gives the target the source's skeleton where it stands, as clothes on that body.
    void skin_garment();

    /// The latest transfer's confidence and correspondence; null if the rig on show is not its result.
    std::shared_ptr<const TransferResult> result() const;

Q_SIGNALS:
    void changed();

private:
    /// @param text of the step to commit; empty to amend the last one.
    void run(const QString& text, std::vector<Landmark> landmarks, TransferRoute route);

    /// The pair at the mirror images, if Mirror is on and this one is off the centre line.
    std::optional<Landmark> mirrored(const Landmark& pair);

    /// The index of the landmark that is this one's mirror image, or -1.
    int twin_of(int index);

    /// Shows the joints where the landmarks put them, until the transfer is done.
    void preview_landmarks();

    /// Makes the bases once for each pair of meshes, whichever job gets there first.
    struct Bases;

    Workbench& bench_;
    std::optional<Pending> pending_;
    bool pointwise_ = false;
    TransferRoute route_ = TransferRoute::Auto;
    std::shared_ptr<Bases> bases_;
    std::shared_ptr<const TransferResult> result_;
};

} // namespace marrow::ui
