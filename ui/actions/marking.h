#pragma once

#include "core/autorig/marker_placing.h"
#include "ui/document/background.h"
#include "ui/document/workbench.h"

namespace marrow::ui {

/// The markers of a body or of a creature's limbs. The rig follows one at once as it is dragged, and is solved anew
/// once it is let go.
class Marking : public QObject {
    Q_OBJECT

public:
    explicit Marking(Workbench& bench);

    /// Takes up the marker tool.
    void show();

    /// While that tool is in hand: the rig on the mesh that markers are placed on, as they have it now. May be null.
    const std::shared_ptr<const Rig>& rig() const { return shown_; }

    const std::vector<BodyMarker>& markers() const { return markers_; }
    bool has_limb_markers() const { return base_ && !joints_; }

    /// Null for a point cloud.
    const MarkedSkin* skin() const { return skin_.valid() ? skin_.get().get() : nullptr; }

    /// Moves one marker, and with Mirror its twin: for show while it is dragged, and then for good.
    void drag(std::optional<BodyMarker> marker);
    void place(const BodyMarker& marker);

    /// Marker files, which are in the coordinates of the character's own file.
    void load(const QString& path);
    void save(const QString& path);

Q_SIGNALS:
    void changed();

private:
    void follow_document();
    void look_for_body();
    void set_base(Rig rig, std::optional<BodyJoints> joints);
    std::vector<BodyMarker> with_twin(const BodyMarker& marker) const;
    BodyJoints marked_joints(std::span<const BodyMarker> more = {}) const;

    Workbench& bench_;
    std::pair<std::shared_ptr<const Rig>, std::shared_ptr<const Points>> base_for_; ///< The project's rig and example.
    std::shared_ptr<const Rig> base_;
    std::optional<BodyJoints> joints_; ///< Of `base_`, if it is a standard body.
    Prepared<MarkedSkin> skin_;
    std::shared_ptr<const Rig> shown_;
    std::vector<BodyMarker> markers_;
};

} // namespace marrow::ui
