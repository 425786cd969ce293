#include "core/jobs/models.h"

#include "core/io/model_file.h"

namespace marrow {

ModelFiles installed_models(const Path& program_folder) {
    return {installed_body_model(program_folder), installed_model(program_folder)};
}

std::unique_ptr<const Network> load_skeleton_network(const ModelFiles& models) {
    return models.skeleton.empty() ? nullptr : std::make_unique<const Network>(load_network(models.skeleton));
}

} // namespace marrow
