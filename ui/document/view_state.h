#pragma once

#include "core/rig/edit/weight_painter.h"
#include "core/rig/warning.h"
#include "ui/viewport/scene.h"

#include <QObject>

#include <map>

namespace marrow::ui {

enum class Workspace { Learn, Transfer, Predict, Rig };
enum class ToolKind { Select, Joints, Chain, Paint, Skin, Pose, Landmarks, Markers };

/// Whether the tool shows the character in its bind pose, so that no clip can play.
inline bool holds_still(ToolKind tool) {
    return tool == ToolKind::Joints || tool == ToolKind::Chain || tool >= ToolKind::Landmarks;
}

/// What a click on the skin selects.
enum class SkinUnit { Piece, Object, Bone };

/// What the artist is looking at and working with. None of it is saved in a project.
struct View {
    Workspace workspace = Workspace::Learn;
    ToolKind tool = ToolKind::Select;
    ViewMode mode = ViewMode::Segments;
    Comparison comparison = Comparison::None;
    bool shows_skeleton = true;
    bool shows_wireframe = false;
    bool shows_probabilities = true;
    bool shows_stretch = false;       ///< In place of the errors, when the skin is tinted.
    bool shows_body = true;           ///< Beneath a garment.
    std::optional<Skinning> skinning; ///< Without it, the rig's own.

    int selected_id = -1;
    bool mirrors = true;
    bool refines_edits = true;
    Brush brush{.radius = 0.04}; ///< Its radius is a part of the mesh's diagonal.
    SkinUnit skin_unit = SkinUnit::Piece;
    BodyPart chain_part = BodyPart::Hair;
    bool chain_swings = false;

    VertexSet selection; ///< This and the next belong to a mesh with as many vertices.
    VertexSet hidden;

    std::string clip; ///< Empty for the bind pose.
    double time = 0;
    int example = 0;                 ///< The one to show while there is no rig that plays it.
    std::optional<Pose> pose;        ///< Posed by hand, in place of the clip.
    std::optional<Skeleton> draft;   ///< While a joint is dragged.
    std::vector<double> body_shares; ///< With the next, a build in place of the clip's.
    std::vector<double> body_deviations;
    std::map<int, float> morph_weights; ///< Set by hand, in place of the clip's.

    std::vector<Warning> flagged; ///< Those about the rig as it is now, whose places get a question mark.
    int shown_flag = -1;          ///< The one of those that is marked alone, if any.
};

class ViewState : public QObject {
    Q_OBJECT

public:
    const View* operator->() const { return &view_; }
    const View& operator*() const { return view_; }

    template <class Value, class Given>
    void set(Value View::*member, Given&& value) {
        view_.*member = std::forward<Given>(value);
        Q_EMIT changed();
    }

    /// Several changes with one notice.
    void update(const std::function<void(View&)>& change) {
        change(view_);
        Q_EMIT changed();
    }

Q_SIGNALS:
    void changed();

private:
    View view_;
};

} // namespace marrow::ui
