#include "tests/support/character.h"

#include "core/io/bytes.h"
#include "core/io/files.h"
#include "core/io/mesh/images.h"
#include "core/rig/skinning/skinning.h"

#include <QProcess>

namespace marrow::testing {

Texture random_texture(unsigned seed, bool has_alpha) {
    Dice dice(seed);
    Image image{8, 8, std::vector<std::array<std::uint8_t, 4>>(64)};
    for (auto& pixel : image.pixels) {
        for (std::uint8_t& channel : pixel)
            channel = static_cast<std::uint8_t>(dice.below(256));
    }
    return with_image({"", "", "map" + std::to_string(seed)}, image, has_alpha ? 4 : 3);
}

Rig whole_character() {
    Rig rig = with_random_clip(tube(3, 4, 8), 4, 0.5);
    Surface surface = *rig.mesh.surface;
    const int skinned = rig.mesh.vertex_count();
    const int tube_faces = surface.face_count();
    Points positions(3, skinned + 3);
    positions << rig.mesh.positions, (Mat3() << 1, 2, 1, 0, 0, 0, 0, 0, -1).finished();
    surface.add_face(std::array{skinned, skinned + 1, skinned + 2});
    surface.parts = {"Body", rig.skeleton[1].name, "Pedestal"};
    surface.still_parts = {2};
    for (int face = 0; face < surface.face_count(); ++face) {
        const double height = positions(1, surface.corners[surface.face_starts[face]]);
        surface.face_parts.push_back(face == tube_faces ? 2 : height > 2 ? 1 : 0);
        surface.face_materials.push_back(height > 1 ? 1 : 0);
    }
    surface.more_uvs.emplace_back();
    for (const int vertex : surface.corners) {
        surface.uvs.emplace_back(positions.col(vertex).head<2>().cast<float>());
        surface.more_uvs[0].emplace_back(positions.col(vertex).tail<2>().cast<float>());
    }
    for (const auto& position : positions.colwise())
        surface.colours.emplace_back(position.y() / 3, 0.2, 0.5, 1);
    surface.materials = {
        {.name = "Skin", .colour = Colour::Ones(), .emissive = {3, 3, 3}, .metallic = 1, .roughness = 1},
        {.name = "Lace", .colour = Colour::Ones(), .alpha_mode = "MASK", .alpha_cutoff = 0.25F, .unlit = true}};
    for (int slot = 0; slot <= static_cast<int>(TextureSlot::Occlusion); ++slot)
        surface.materials[0].textures[slot] = random_texture(slot);
    surface.materials[0].texture(TextureSlot::Occlusion).uv_set = 1;
    surface.materials[0].texture(TextureSlot::Normal).strength = 0.5F;
    surface.materials[0].extensions = {
        R"({"extensions":{"KHR_materials_sheen":{"sheenColorTexture":{"index":0,"texCoord":0}}}})",
        {random_texture(7)}};
    Texture& lace = surface.materials[1].texture(TextureSlot::BaseColour) = random_texture(9, true);
    lace.wrap = {Wrap::Clamp, Wrap::Mirror};
    lace.transform = {{0.25F, 0.5F}, {2, 3}, 0.5F};
    surface.materials[1].texture(TextureSlot::Normal) = surface.materials[0].texture(TextureSlot::Normal);

    rig.mesh = make_mesh(positions, std::move(surface));
    rig.mesh.normals = corner_normals(rig.mesh);
    for (const Vec3f& normal : rig.mesh.normals)
        rig.mesh.tangents.emplace_back(normal.unitOrthogonal().homogeneous());
    rig.mesh.morphs = std::make_shared<MorphTargets>(MorphTargets{{"smile", {0}, {9, 10}, {{0.1F, 0, 0}, {0, 0, 0.1F}}},
                                                                  {"bulge", {1}, {skinned - 12}, {{0.2F, 0, 0}}}});
    std::vector<int> sources = all_indices(skinned);
    sources.resize(skinned + 3);
    rig.weights = rig.weights.gathered(sources);
    rig.clips[0].name = "act";
    for (Key& key : rig.clips[0].keys)
        key.morph_weights = {static_cast<float>(8 * key.time), 0.5F};
    return rig;
}

double playback_gap(const Rig& rig, const std::function<Points(int)>& played) {
    double widest = 0;
    for (int key = 0; key < count_of(rig.clips[0].keys); ++key)
        widest = std::max(widest, unordered_gap(played(key), skin(rig, rig.clips[0].keys[key].pose)));
    return widest;
}

double dump_gap(const Rig& rig, const Path& dump) {
    const std::string bytes = read_file(dump);
    std::size_t at = 0;
    return playback_gap(rig, [&](int) {
        Points points(3, static_cast<int>(load<double>(&bytes.at(at))));
        at += 8 + bytes.copy(reinterpret_cast<char*>(points.data()), 8 * points.size(), at + 8);
        return points;
    });
}

QString run_program(const QString& program, const QStringList& arguments) {
    QProcess process;
    process.setProcessChannelMode(QProcess::MergedChannels);
    process.start(program, arguments);
    const bool succeeded =
        process.waitForFinished(-1) && process.exitStatus() == QProcess::NormalExit && process.exitCode() == 0;
    return succeeded ? "" : program + " failed: " + process.errorString() + "\n" + process.readAll();
}

QString convert_by_autodesk_sdk(const Scratch& folder, const QString& fbx, const QString& glb) {
    return run_program(MARROW_NODE_MODULES "/fbx2gltf/bin/Linux/FBX2glTF",
                       {"--binary", "--fbx-temp-dir", folder.name(""), "-i", folder.name(fbx), "-o", folder.name(glb)});
}

} // namespace marrow::testing
