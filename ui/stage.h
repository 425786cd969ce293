#pragma once

#include "ui/scene_maker.h"
#include "ui/tools/chain_tool.h"
#include "ui/tools/joint_tool.h"
#include "ui/tools/landmark_tool.h"
#include "ui/tools/marker_tool.h"
#include "ui/tools/paint_tool.h"
#include "ui/tools/pose_tool.h"
#include "ui/tools/skin_tool.h"

#include <QWidget>

namespace marrow::ui {

/// The middle of the window: the viewport, with the source's beside it in a transfer. It keeps their scenes and tools
/// in step with the workbench. Its actions move the camera.
class Stage : public QWidget {
public:
    Stage(Workbench& bench, Transferring& transferring, const Predicting& predicting, Rigging& rigging,
          Marking& marking, Weighting& weighting);

    void link_cameras(bool linked);

    /// Writes the main view as an image. False if it cannot.
    bool save_screenshot(const QString& path);

private:
    void refresh();

    Workbench& bench_;
    Weighting& weighting_;
    SceneMaker scenes_;
    SelectTool select_;
    JointTool joints_;
    ChainTool chain_;
    PaintTool paint_;
    SkinTool skin_;
    PoseTool pose_;
    LandmarkTool source_landmarks_;
    LandmarkTool target_landmarks_;
    MarkerTool markers_;
    Viewport* source_;
    Viewport* main_;
    bool linked_ = true;
};

} // namespace marrow::ui
