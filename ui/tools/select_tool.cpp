#include "ui/tools/select_tool.h"

#include "ui/viewport/viewport.h"

#include <QMouseEvent>

namespace marrow::ui {

QString SelectTool::help() const {
    return QObject::tr("Click a bone to select it. Drag to orbit, right-drag to pan, scroll to zoom.");
}

void SelectTool::select(const Viewport& viewport, int bone) {
    bench_.view.set(&View::selected_id, bone < 0 ? -1 : viewport.scene().skeleton[bone].id);
}

void SelectTool::click(Viewport& viewport, const QMouseEvent& event) {
    int bone = bone_at(viewport.scene(), viewport.camera(), event.position());
    if (const std::optional<Pick> skin = bone < 0 ? viewport.pick(event.position()) : std::nullopt) {
        bone = viewport.scene().rig ? viewport.scene().rig->weights.leading_bone(skin->vertex) : -1;
        Q_EMIT bench_.skin_clicked(skin->vertex);
    }
    select(viewport, bone);
}

} // namespace marrow::ui
