#include "core/io/asset.h"

#include "core/base/limits.h"
#include "core/io/mesh/mesh_formats.h"
#include "core/io/scene/read_scene.h"
#include "core/mesh/morphs.h"
#include "core/mesh/weld.h"

#include <algorithm>
#include <cmath>
#include <map>

namespace marrow {
namespace {

/// A point for each vertex that differs wherever its object, colour or morph targets do.
Points attribute_fingerprints(const Mesh& mesh) {
    const Surface& surface = *mesh.surface;
    Points prints = Points::Zero(3, mesh.vertex_count());
    for (int face = 0; face < count_of(surface.face_parts); ++face) {
        for (int corner = surface.face_starts[face]; corner < surface.face_starts[face + 1]; ++corner)
            prints.col(surface.corners[corner]).setConstant(0.1 * surface.face_parts[face]);
    }
    for (int vertex = 0; vertex < count_of(surface.colours); ++vertex)
        prints.col(vertex) += surface.colours[vertex].head<3>().cast<double>();
    for (int index = 0; index < count_of(*mesh.morphs); ++index) {
        const MorphTarget& morph = (*mesh.morphs)[index];
        const double scale = std::sqrt(2.0 + index) / diagonal(mesh.positions);
        for (int i = 0; i < count_of(morph.vertices); ++i)
            prints.col(morph.vertices[i]) += scale * morph.offsets[i].cast<double>();
    }
    return prints;
}

MorphTargets welded_morphs(const MorphTargets& morphs, const Welding& welding) {
    MorphTargets result;
    for (const MorphTarget& morph : morphs) {
        MorphTarget& kept =
            result.emplace_back(MorphTarget{.name = morph.name, .parts = morph.parts, .weight = morph.weight});
        std::map<int, int> entries;
        for (int i = 0; i < count_of(morph.vertices); ++i)
            entries.emplace(welding.of_vertex[morph.vertices[i]], i);
        for (const auto& [vertex, i] : entries) {
            kept.vertices.push_back(vertex);
            kept.offsets.push_back(morph.offsets[i]);
        }
    }
    return result;
}

/// The same for the weights.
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
    else if (up != UpAxis::Y) // Half a turn about Z more than for the opposite axis.
        turn =
            Vec3(-1, -1, 1).asDiagonal() * Space{static_cast<UpAxis>(static_cast<int>(up) - 3)}.to_standard().linear();
    return Transform(Mat3(metres_per_unit * turn));
}

const std::vector<std::string>& mesh_extensions() {
    static const std::vector<std::string> extensions{".obj",  ".ply", ".off", ".stl", ".vrm",
                                                     ".gltf", ".glb", ".fbx", ".dae"};
    return extensions;
}

bool is_scene_file(const Path& path) {
    constexpr int scene_formats = 5;
    return std::ranges::count(std::span(mesh_extensions()).last(scene_formats), extension_of(path)) > 0;
}

Asset with_morphs_as_poses(Asset asset, const std::string& subject) {
    require_memory(3.0 * sizeof(double) * asset.mesh.vertex_count() * count_of(*asset.mesh.morphs), subject);
    for (const MorphTarget& morph : *asset.mesh.morphs)
        asset.morphs.push_back({morph.name, std::make_shared<const Points>(morphed_positions(asset.mesh, morph))});
    return asset;
}

Asset read_asset(const Path& path, Warnings& warnings) {
    return with_morphs_as_poses(read_character(path, warnings), to_text(path));
}

Asset read_character(const Path& path, Warnings& warnings) {
    const std::string extension = extension_of(path);
    if (extension == ".splat" || extension == ".ksplat" || extension == ".spz")
        throw InputError(to_text(path), "is a Gaussian splat, and no mesh",
                         "Make a mesh of it in the program that made it.");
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
    Asset asset = asset_from_scene(read_scene(std::move(bytes), path, warnings), to_text(path), warnings);
    asset.is_unwelded = extension == ".dae";
    return asset;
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
    const Points attributes = attribute_fingerprints(asset.mesh);
    poses.push_back(&attributes);
    const Welding welding = weld(poses).in_file_order();

    Surface surface = *asset.mesh.surface;
    for (int& vertex : surface.corners)
        vertex = welding.of_vertex[vertex];
    for (int vertex = 0; vertex < welding.count() && !surface.colours.empty(); ++vertex)
        surface.colours[vertex] = asset.mesh.surface->colours[welding.sources[vertex]];
    surface.colours.resize(surface.colours.empty() ? 0 : welding.count());
    Mesh joined = make_mesh(gather(asset.mesh.positions, welding.sources), std::move(surface));
    asset.mesh.positions = std::move(joined.positions);
    asset.mesh.surface = joined.surface;
    asset.mesh.morphs = std::make_shared<const MorphTargets>(welded_morphs(*asset.mesh.morphs, welding));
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
