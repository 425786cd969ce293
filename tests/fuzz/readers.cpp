#include "core/base/error.h"
#include "core/io/mesh/mesh_formats.h"
#include "core/io/project/archive.h"
#include "core/io/project/project.h"

/// Any bytes give a mesh, a project or an InputError. Their start picks the reader, so real files serve as seeds.
extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
    using namespace marrow;
    std::string bytes(data, size);
    try {
        Warnings warnings;
        if (bytes.starts_with("MARROW")) {
            seal_archive(bytes); // Or the checksum would turn nearly every input away.
            parse_project(bytes, "fuzz");
        } else {
            (bytes.starts_with("ply")   ? parse_ply
             : bytes.starts_with("OFF") ? parse_off
                                        : parse_obj)(bytes, "fuzz", warnings);
        }
    } catch (const InputError&) {
        return 0;
    }
    return 0;
}
