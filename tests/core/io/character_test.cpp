#include "core/io/export.h"
#include "core/io/export_losses.h"
#include "core/io/load/load_asset.h"
#include "core/io/load/load_examples.h"
#include "core/io/mesh/images.h"
#include "core/io/project/project.h"
#include "core/learn/learn.h"
#include "core/mesh/morphs.h"
#include "core/predict/predict.h"
#include "core/rig/skinning/skinning.h"
#include "tests/support/character.h"
#include "tests/support/check.h"

using namespace marrow;
using namespace marrow::testing;

namespace {

Rig through(const Rig& rig, const Path& path) {
    Warnings warnings;
    export_rig(rig, path);
    return load_rig(path, {}, warnings);
}

/// The worst over the keys, and over each morph target at full weight.
double playing_gap(const Rig& actual, const Rig& expected) {
    const auto at = [](const Rig& rig, double time) {
        return skin_with_morphs(rig, rig.clips.at(0).sample(time), rig.clips.at(0).sample_morphs(time));
    };
    double worst = 0;
    for (const Key& key : expected.clips[0].keys)
        worst = std::max(worst, unordered_gap(at(actual, key.time), at(expected, key.time)));
    for (std::size_t morph = 0; morph < expected.mesh.morphs->size(); ++morph)
        worst = std::max(worst, unordered_gap(morphed_positions(actual.mesh, actual.mesh.morphs->at(morph)),
                                              morphed_positions(expected.mesh, expected.mesh.morphs->at(morph))));
    return worst;
}

QString all_of(const Warnings& warnings) {
    return QString::fromStdString(std::accumulate(warnings.begin(), warnings.end(), std::string()));
}

Project project_of(const Rig& rig) {
    Project project;
    project.examples = one_example(rig.mesh, "a");
    project.rig = std::make_shared<const Rig>(rig);
    return project;
}

} // namespace

class CharacterTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void objects_morphs_and_vertex_data_come_back() {
        const Scratch folder;
        const Rig rig = whole_character();
        for (const char* name : {"a.glb", "a.gltf", "a.fbx"}) {
            const Rig back = through(rig, folder / name);
            const Surface& surface = *back.mesh.surface;
            QCOMPARE(surface.parts, rig.mesh.surface->parts);
            QCOMPARE(surface.still_parts, std::vector{2});
            QCOMPARE(back.skeleton[1].name, surface.parts[1]);
            QCOMPARE(back.mesh.morphs->at(1).name, "bulge");
            VERIFY_BELOW(playing_gap(back, rig), 1e-5);
            QCOMPARE(back.mesh.tangents.size(), surface.corners.size());
            for (int corner = 0; corner < count_of(surface.corners); ++corner) {
                const Vec3f place = back.mesh.positions.col(surface.corners[corner]).cast<float>();
                VERIFY_BELOW((surface.more_uvs.at(0)[corner] - place.tail<2>()).norm(), 1e-5);
                VERIFY_BELOW(std::abs(surface.colours[surface.corners[corner]][0] - place.y() / 3), 1e-4);
                VERIFY_BELOW(std::abs(back.mesh.tangents[corner].head<3>().dot(back.mesh.normals[corner])), 1e-3);
            }
        }
    }

    void gltf_keeps_whole_materials_and_stores_an_image_once() {
        const Scratch folder;
        const Rig rig = whole_character();
        QVERIFY(through(rig, folder / "a.glb").mesh.surface->materials == rig.mesh.surface->materials);
        const std::string& shared = rig.mesh.surface->materials[0].texture(TextureSlot::Normal).bytes;
        export_rig(rig, folder / "a.fbx");
        save_project(project_of(rig), folder / "a.marrow");
        for (const char* name : {"a.glb", "a.fbx", "a.marrow"}) {
            const std::string bytes = read_file(folder / name);
            QVERIFY(bytes.find(shared) != std::string::npos && bytes.find(shared) == bytes.rfind(shared));
        }
        QCOMPARE(run_program("node", {MARROW_SOURCE_DIR "/tests/tools/validate_gltf.js", MARROW_NODE_MODULES,
                                      folder.name("a.glb")}),
                 "");
    }

    void packed_maps_survive_being_taken_apart_for_fbx() {
        const Scratch folder;
        const Rig rig = whole_character();
        const Rig back = through(through(rig, folder / "a.fbx"), folder / "b.glb");
        const Material& before = rig.mesh.surface->materials[0];
        const Material& after = back.mesh.surface->materials.at(0);
        QCOMPARE(after.emissive, before.emissive);
        QCOMPARE(after.texture(TextureSlot::Occlusion).uv_set, 1);
        QCOMPARE(back.mesh.surface->materials.at(1).alpha_mode, "BLEND");
        const Image packed = *decode_image(before.texture(TextureSlot::MetallicRoughness));
        const Image repacked = decode_image(after.texture(TextureSlot::MetallicRoughness)).value();
        for (std::size_t i = 0; i < packed.pixels.size(); ++i)
            QVERIFY(packed.pixels[i][1] == repacked.pixels.at(i)[1] && packed.pixels[i][2] == repacked.pixels[i][2]);
    }

    void the_autodesk_sdk_plays_our_fbx_and_shows_its_maps() {
        const Scratch folder;
        const Rig rig = whole_character();
        export_rig(rig, folder / "a.fbx");
        QCOMPARE(convert_by_autodesk_sdk(folder, "a.fbx", "b.glb"), "");
        Warnings warnings;
        const Rig played = load_rig(folder / "b.glb", {}, warnings);
        VERIFY_BELOW(playing_gap(played, rig), 1e-3);
        QVERIFY(std::ranges::none_of(played.mesh.surface->materials,
                                     [](const Material& m) { return m.texture(TextureSlot::BaseColour).empty(); }));
    }

    void a_project_keeps_it_all_and_version_2_opens() {
        Rig rig = whole_character();
        rig.saved_pose = rig.clips[0].keys[1].pose;
        const std::string bytes = serialise_project(project_of(rig));
        for (const Project& project :
             {parse_project(bytes, "a"), load_project(MARROW_SOURCE_DIR "/tests/fixtures/version-2.marrow")}) {
            const Rig& back = *project.rig;
            VERIFY_BELOW(playing_gap(back, rig), 1e-9);
            VERIFY_BELOW(gap(skin(back, back.resting_pose()), skin(rig, rig.saved_pose)), 1e-9);
            QVERIFY(back.mesh.tangents.size() == rig.mesh.tangents.size() &&
                    back.mesh.surface->more_uvs == rig.mesh.surface->more_uvs);
            QCOMPARE(back.mesh.surface->materials[0].extensions.json, rig.mesh.surface->materials[0].extensions.json);
            QVERIFY(back.mesh.surface->materials[1].textures[0].transform ==
                    rig.mesh.surface->materials[1].textures[0].transform);
        }
    }

    void morphs_follow_a_new_bind_shape_and_scenery_stays() {
        Rig source = whole_character();
        source.clips[0].name = examples_clip;
        const Quat turn(Eigen::AngleAxisd(1.2, Vec3::UnitZ()));
        const Mesh turned = reposed(source.mesh, turn.toRotationMatrix() * source.mesh.positions);
        VERIFY_BELOW((turned.morphs->at(0).offsets[0].cast<double>() - turn * Vec3(0.1, 0, 0)).norm(), 1e-6);
        for (const Rig& rig :
             {learn_rig(examples_of(source), {.bones = 3}), predict_rig(source.mesh, "a", nullptr).rig}) {
            QCOMPARE(rig.mesh.morphs->size(), 2U);
            Pose pose(rig.skeleton.size());
            pose[0].translation.setOnes();
            QCOMPARE(Points(skin(rig, pose).rightCols(3)), Points(source.mesh.positions.rightCols(3)));
        }
    }

    void a_rigged_file_keeps_and_gives_its_saved_pose() {
        const Scratch folder;
        Rig rig = with_random_clip(tube(3), 2, 0.6);
        rig.saved_pose = rig.clips[0].keys[1].pose;
        for (const std::string format : {".glb", ".fbx"}) {
            const Rig back = through(rig, folder / ("posed" + format));
            VERIFY_BELOW(unordered_gap(back.mesh.positions, rig.mesh.positions), 1e-5);
            export_rig(tube(3), folder / ("plain" + format));
            Warnings warnings;
            const ExampleSet examples =
                load_examples(std::array{folder / ("plain" + format), folder / ("posed" + format)}, {}, warnings);
            VERIFY_BELOW(unordered_gap(examples.positions(1), skin(rig, rig.saved_pose)), 1e-5);
        }
    }

    void kinds_are_data_and_not_names() {
        const Scratch folder;
        Rig rig = with_random_clip(tube(3), 1, 0.5);
        rig.skeleton[1].name = "shape_head";
        rig.skeleton[2].shapes = true;
        rig.skeleton[2].role = {BodyPart::Tail, Side::Left, 2};
        rig.clips = {{"pose_01", rig.clips[0].keys}, {"stout", rig.clips[0].keys, ClipKind::Body}};
        for (const char* name : {"a.glb", "a.fbx"}) {
            const Rig back = through(rig, folder / name);
            QVERIFY(!back.skeleton[1].shapes && back.skeleton[2].shapes &&
                    back.skeleton[2].role == rig.skeleton[2].role);
            QVERIFY(back.find_clip("pose_01")->kind == ClipKind::Motion &&
                    back.find_clip("stout")->kind == ClipKind::Body);
        }
    }

    void what_a_format_cannot_hold_is_named() {
        const Rig rig = whole_character();
        QCOMPARE(all_of(export_losses(rig, "a.glb")), "");
        for (const char* thing : {"a.fbx", "alpha cutoffs", "unlit", "KHR_materials_sheen", "mirrored"})
            VERIFY_MENTIONS(all_of(export_losses(rig, "a.fbx")), thing);
        for (const char* name : {"a.dae", "a.py", "a.obj"})
            VERIFY_MENTIONS(all_of(export_losses(rig, name)), "morph targets");
    }
};

MARROW_TEST_CLASS(CharacterTest);
#include "character_test.moc"
