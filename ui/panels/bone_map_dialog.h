#pragma once

#include "core/animate/bone_map.h"

#include <QDialog>

class QComboBox;

namespace marrow::ui {

/// Which of a motion's bones each of the rig's follows.
class BoneMapDialog : public QDialog {
public:
    BoneMapDialog(const Skeleton& rig, const MotionSource& source, const BoneMap& map, QWidget* parent);

    BoneMap map() const;

private:
    void show_map(const BoneMap& map);
    void use_file(bool saves);

    std::map<std::string, QComboBox*> choices_;
};

} // namespace marrow::ui
