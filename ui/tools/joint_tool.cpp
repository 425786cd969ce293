#include "ui/tools/joint_tool.h"

#include "core/mesh/query/inside.h"
#include "ui/viewport/viewport.h"

#include <QMouseEvent>

namespace marrow::ui {

QString JointTool::help() const {
    return QObject::tr("Drag a joint to move it. Ctrl-click the skin to add a bone under the selected one.");
}

bool JointTool::press(Viewport& viewport, const QMouseEvent& event) {
    const int bone = bone_at(viewport.scene(), viewport.camera(), event.position(), true);
    if (bone < 0 || event.modifiers().testFlag(Qt::ControlModifier))
        return false;
    pressed_ = event.position();
    grip_ = pressed_ - viewport.camera().to_pixel(viewport.scene().skeleton[bone].joint);
    select(viewport, bone);
    return true;
}

void JointTool::drag(Viewport& viewport, const QMouseEvent& event) {
    const int bone = bench_.selected_bone();
    if (bone < 0 || (!place_ && pixel_distance(event.position(), pressed_) < 3))
        return;
    const Skeleton& skeleton = bench_.document.rig()->skeleton;
    place_ = viewport.camera().from_pixel(event.position() - grip_, skeleton[bone].joint);
    bench_.view.set(&View::draft, with_joint_at(skeleton, bone, *place_, bench_.sides()));
}

void JointTool::release(Viewport& /*viewport*/) {
    if (const int bone = bench_.selected_bone(); place_ && bone >= 0)
        bench_.edit_skeleton(QObject::tr("Move Joint"),
                             [&](Rig rig) { return move_joint(std::move(rig), bone, *place_, bench_.sides()); });
    abandon();
}

void JointTool::abandon() {
    place_.reset();
    bench_.view.set(&View::draft, std::nullopt);
}

void JointTool::click(Viewport& viewport, const QMouseEvent& event) {
    const std::optional<Pick> skin = event.modifiers().testFlag(Qt::ControlModifier) && viewport.scene().rig
                                         ? viewport.pick(event.position())
                                         : std::nullopt;
    if (!skin)
        return SelectTool::click(viewport, event);
    const std::shared_ptr<const Rig> before = viewport.scene().rig;
    const int parent =
        bench_.selected_bone() >= 0 ? bench_.selected_bone() : before->weights.leading_bone(skin->vertex);
    const Vec3 joint = middle_behind(before->mesh, skin->position, viewport.camera().ray(event.position()).direction);
    if (bench_.edit_skeleton(QObject::tr("Add Bone"),
                             [&](Rig rig) { return add_bone(std::move(rig), parent, joint, bench_.sides()); }))
        bench_.view.set(&View::selected_id, unused_id(before->skeleton));
}

} // namespace marrow::ui
