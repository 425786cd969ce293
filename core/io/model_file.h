#pragma once

#include "core/io/files.h"
#include "core/predict/body/body_network.h"
#include "core/predict/network.h"

namespace marrow {

/// Where the skeleton model is installed, given the folder that holds the program.
Path installed_model(const Path& program_folder);

/// @throws InputError if the file is missing or damaged.
Network load_network(const Path& path);

/// The same two for the model that finds a standard body.
Path installed_body_model(const Path& program_folder);
BodyNetwork load_body_network(const Path& path);

} // namespace marrow
