#include "core/io/export.h"

#include "core/io/engines/engine_rig.h"
#include "core/io/export_losses.h"
#include "core/io/mesh/plain_material.h"
#include "core/io/mesh/separate_maps.h"
#include "core/io/motion/bvh.h"
#include "core/io/project/project.h"
#include "core/io/text.h"
#include "core/io/vrm/humanoid.h"
#include "core/io/writers.h"
#include "core/scan/scan_keys.h"

#include <algorithm>
#include <set>

namespace marrow {
namespace {

/// @param as_identifiers for Collada and Maya, which have one name space for everything.
void make_names_unique(Rig& rig, bool as_identifiers) {
    std::set<std::string> taken;
    if (as_identifiers)
        taken = {"Scene", "Armature"};
    const auto claim = [&](std::string& name, const std::string& fallback) {
        name = valid_utf8(name.substr(0, 200));
        std::erase_if(name, [](char c) { return static_cast<unsigned char>(c) < ' '; });
        const std::string wanted = name.empty() ? fallback : as_identifiers ? identifier(name) : name;
        name = wanted;
        for (int number = 2; !taken.insert(name).second; ++number)
            name = wanted + "_" + std::to_string(number);
    };
    for (Bone& bone : rig.skeleton)
        claim(bone.name, "bone");
    const auto next_kind = [&] {
        if (!as_identifiers)
            taken.clear();
    };
    next_kind();
    for (Clip& clip : rig.clips)
        claim(clip.name, "clip");
    auto surface = std::make_shared<Surface>(*rig.mesh.surface);
    surface->parts.resize(std::max<std::size_t>(1, surface->parts.size()));
    surface->face_parts.resize(surface->face_count());
    if (surface->materials.empty())
        surface->materials.push_back(plain_material(*surface));
    surface->face_materials.resize(surface->face_count());
    for (std::string& part : surface->parts) {
        next_kind(); // Two objects may well have had one name.
        claim(part, "mesh");
    }
    taken.clear();
    for (Material& material : surface->materials)
        claim(material.name, "material");
    rig.mesh.surface = std::move(surface);
}

} // namespace

const std::vector<std::string>& export_extensions() {
    static const std::vector<std::string> extensions{".glb", ".gltf", ".fbx", ".dae", ".py", ".obj", ".vrm", ".bvh"};
    return extensions;
}

bool is_gltf_extension(const std::string& extension) {
    return extension == ".glb" || extension == ".gltf" || extension == ".vrm";
}

void stage_export(const Rig& rig, const Path& path, const ExportOptions& options, StagedFiles& files,
                  Warnings& warnings) {
    const std::string extension = extension_of(path);
    if (std::ranges::count(export_extensions(), extension) == 0)
        throw OutputError(to_text(path), "its extension names no format that Marrow exports",
                          "Use .glb, .gltf, .vrm, .fbx, .dae, .py, .bvh or .obj.");
    const bool is_gltf = is_gltf_extension(extension);
    if (const std::vector<std::string> missing = missing_vrm_bones(rig.skeleton);
        extension == ".vrm" && !missing.empty())
        throw OutputError(to_text(path), "VRM needs a humanoid, and this rig has no " + list_in_words(missing),
                          "Rig the character as a humanoid, or export .glb.");
    if (extension == ".bvh" && rig.skeleton.empty())
        throw OutputError(to_text(path), "BVH holds a skeleton, and there is none", "Rig the mesh first.");
    if (rig.mesh.triangles().empty() && !is_gltf && extension != ".obj" && extension != ".bvh")
        throw OutputError(to_text(path), "this format cannot hold a point cloud", "Export it as .glb, .gltf or .obj.");
    if (is_gltf && options.space != Space())
        warnings.push_back(to_text(path) + ": glTF is always Y up and in metres, so it was written so.");

    std::ranges::copy(export_losses(rig, path, options), std::back_inserter(warnings));
    if (!options.clip.empty() && rig.find_clip(options.clip) == nullptr)
        throw OutputError(to_text(path), "the rig has no clip " + quote(options.clip),
                          "Choose one of the clips that it has.");
    Rig prepared = engine_rig(rig, path, options, warnings);
    make_names_unique(prepared, extension == ".dae" || extension == ".py" || extension == ".bvh");
    if (extension == ".bvh")
        return files.add(path, bvh_text(prepared.skeleton, prepared.clips.empty()
                                                               ? Clip{"rest", {{0, prepared.resting_pose()}}}
                                                               : prepared.clips.back()));
    if (!is_gltf)
        prepared.mesh.surface =
            std::make_shared<const Surface>(with_separate_maps(*prepared.mesh.surface, to_text(path), warnings));

    ExportJob job{prepared, path, options, files, warnings};
    if (is_gltf)
        write_gltf(job);
    else if (extension == ".fbx")
        write_fbx(job);
    else if (extension == ".dae")
        write_collada(job);
    else if (extension == ".py")
        write_maya_script(job);
    else
        write_obj_sequence(job);
}

Path subject_path(const Path& path, const std::string& subject) {
    return path.parent_path() /
           to_path(to_text(path.stem()) + "." + to_text(to_path(subject).filename()) + to_text(path.extension()));
}

void stage_project_export(const Project& project, const Path& path, const ExportOptions& options, StagedFiles& files,
                          Warnings& warnings) {
    if (project.rig && project.subject_rigs.empty() && !project.scans.empty())
        return stage_export(with_key_for_each_scan(*project.rig, project.examples, project.scans), path, options, files,
                            warnings);
    if (project.subject_rigs.empty())
        return stage_export(project.rig ? *project.rig : Rig{project.examples.mesh(), {}, {}}, path, options, files,
                            warnings);
    const std::vector<std::string> subjects = project.active_examples().subjects();
    for (std::size_t i = 0; i < project.subject_rigs.size(); ++i)
        stage_export(*project.subject_rigs[i], subject_path(path, subjects.at(i)), options, files, warnings);
}

std::vector<Path> export_rig(const Rig& rig, const Path& path, const ExportOptions& options) {
    StagedFiles files;
    Warnings ignored;
    stage_export(rig, path, options, files, ignored);
    return files.commit();
}

} // namespace marrow
