#pragma once

#include "ui/actions/learning.h"

#include <QDialog>

namespace marrow::ui {

/// The settings that are seldom changed, kept out of sight.
class LearnSettings : public QDialog {
public:
    LearnSettings(const Project& project, QWidget* parent);

    /// `project` with what the dialog now shows.
    Project applied_to(Project project) const;

private:
    std::vector<std::function<void(Project&)>> readers_;
};

} // namespace marrow::ui
