#pragma once

#include "core/io/load/load_examples.h"

/// What the files of a drop are, told from their contents. All read files, so they belong on a worker thread.
namespace marrow::ui {

enum class DroppedFile { Motion, Rig, Mesh };

DroppedFile kind_of_file(const Path& path);

/// A project, one character, its poses or scans, several subjects, or a rig together with a mesh that should get it.
Project read_anything(const std::vector<Path>& paths, Warnings& warnings);

/// A project that is ready for a transfer from `source`, which may be null.
Project read_target(const Path& path, std::shared_ptr<const Rig> source, Warnings& warnings);

} // namespace marrow::ui
