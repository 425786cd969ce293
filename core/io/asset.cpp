#include "core/io/asset.h"

#include "core/io/assimp/assimp_import.h"
#include "core/io/mesh/mesh_formats.h"
#include "core/mesh/weld.h"

#include <algorithm>
#include <cmath>

namespace marrow {
namespace {

/// A point for each vertex that differs wherever the weights do.
Points weight_fingerprints(const SkinWeights& weights) {
    Points prints = Points::Zero(3, weights.vertex_count());
    for (int vertex = 0; vertex < weights.vertex_count(); ++vertex) {
        for (const auto& [bone, weight] : weights[vertex])
            prints.col(vertex) += weight * Vec3(bone, std::sqrt(bone), std::sin(bone));
    }
    return prints;
}

} // namespace

Transform Space::to_standard() const {
    Mat3 turn = Mat3::Identity();
    if (up == UpAxis::Z)
        turn << 1, 0, 0, 0, 0, 1, 0, -1, 0;
    else if (up == UpAxis::X)
        turn << 0, -1, 0, 1, 0, 0, 0, 0, 1;
    return Transform(Mat3(metres_per_unit * turn));
}

const std::vector<std::string>& mesh_extensions() {
    static const std::vector<std::string> extensions{".obj", ".ply", ".off", ".stl", ".gltf", ".glb", ".fbx", ".dae"};
    return extensions;
}

Asset read_asset(const Path& path, Warnings& warnings) {
    const std::string extension = extension_of(path);
    if (std::ranges::find(mesh_extensions(), extension) == mesh_extensions().end() && std::filesystem::exists(path))
        throw InputError(to_text(path), "is not in a mesh format that Marrow reads",
                         "Export it as OBJ, PLY, OFF, STL, glTF, GLB, FBX or Collada.");
    std::string bytes = read_file(path);
    if (bytes.empty())
        throw InputError(to_text(path), "is empty", "Export the file again.");
    if (extension == ".obj")
        return {parse_obj(std::move(bytes), path, warnings)};
    if (extension == ".ply")
        return {parse_ply(std::move(bytes), path, warnings)};
    if (extension == ".off")
        return {parse_off(std::move(bytes), path, warnings)};
    if (extension == ".stl")
        return {.mesh = parse_stl(std::move(bytes), path, warnings), .keeps_vertex_order = false, .is_unwelded = true};
    return import_scene(std::move(bytes), path, warnings);
}

Asset transformed(Asset asset, const Transform& similarity) {
    if (similarity.matrix().isIdentity(0))
        return asset;
    asset.mesh = transformed(std::move(asset.mesh), similarity);
    if (asset.rig)
        asset.rig = transformed(std::move(*asset.rig), similarity);
    for (Example& morph : asset.morphs)
        morph.positions = std::make_shared<const Points>(similarity * *morph.positions);
    return asset;
}

Asset welded(Asset asset) {
    std::vector<const Points*> poses{&asset.mesh.positions};
    for (const Example& morph : asset.morphs)
        poses.push_back(morph.positions.get());
    const Points prints = asset.rig ? weight_fingerprints(asset.rig->weights) : Points();
    if (asset.rig)
        poses.push_back(&prints);
    const Welding welding = weld(poses).in_file_order();

    Surface surface = *asset.mesh.surface;
    for (int& vertex : surface.corners)
        vertex = welding.of_vertex[vertex];
    for (int vertex = 0; vertex < welding.count() && !surface.colours.empty(); ++vertex)
        surface.colours[vertex] = surface.colours[welding.sources[vertex]];
    surface.colours.resize(surface.colours.empty() ? 0 : welding.count());
    std::vector<Vec3f> normals = std::move(asset.mesh.normals);
    asset.mesh = make_mesh(gather(asset.mesh.positions, welding.sources), std::move(surface));
    asset.mesh.normals = std::move(normals);
    for (Example& morph : asset.morphs)
        morph.positions = std::make_shared<const Points>(gather(*morph.positions, welding.sources));
    if (asset.rig) {
        asset.rig->mesh = asset.mesh;
        asset.rig->weights = asset.rig->weights.gathered(welding.sources);
    }
    asset.is_unwelded = false;
    return asset;
}

} // namespace marrow
