#include "core/io/model_file.h"

#include "core/base/error.h"

namespace marrow {

Path installed_model(const Path& program_folder) {
    return (program_folder / ".." / "share" / "marrow" / "skeleton.net").lexically_normal();
}

Network load_network(const Path& path) {
    if (std::error_code error; !std::filesystem::exists(path, error))
        throw InputError(to_text(path), "the skeleton model is missing", "Install Marrow again, or name a model file.");
    return {read_file(path), to_text(path)};
}

Path installed_body_model(const Path& program_folder) {
    return installed_model(program_folder).replace_filename("body.net");
}

BodyNetwork load_body_network(const Path& path) {
    if (std::error_code error; !std::filesystem::exists(path, error))
        throw InputError(to_text(path), "the body model is missing", "Install Marrow again.");
    return {read_file(path), to_text(path)};
}

} // namespace marrow
