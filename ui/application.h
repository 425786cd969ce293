#pragma once

#include <string>
#include <vector>

namespace marrow::ui {

/// Runs the window until it closes, and returns the exit status. Without a display or OpenGL 3.3, it says so.
int run_application(const std::string& program, const std::vector<std::string>& files);

/// The folder that holds the running program, with links followed. It needs no display.
std::string program_folder(const std::string& program);

} // namespace marrow::ui
