#include "core/animate/animate.h"
#include "core/animate/gaits.h"
#include "core/io/assimp/fbx_objects.h"
#include "core/io/load/load_asset.h"
#include "core/jobs/presets.h"
#include "core/rig/skinning/skinning.h"
#include "tests/support/character.h"
#include "tests/support/check.h"
#include "tests/support/people.h"

#include <QProcess>

using namespace marrow;
using namespace marrow::testing;

namespace {

/// In diagonals. The programs hold angles and weights in floats.
constexpr double same_skin = 1e-3;

const Rig& walking_person() {
    static const Rig rig = [] {
        const MotionSource walk = human_motion("walk");
        Rig walking = with_motion(rig_mesh(person_with_fingers(4)).rig, walk, walk.clips[0]);
        walking.clips = {*walking.find_clip("walk")};
        walking.clips[0].keys.resize(12);
        for (int key = 0; key < 12; ++key) // On the frames that the programs are asked for.
            walking.clips[0].keys[key].time = key / keys_per_second;
        return walking;
    }();
    return rig;
}

/// Exports the walking person for a program, and returns the rig as Marrow reads that file.
Rig export_for(const std::string& program, const Path& path) {
    const ExportPreset& preset = *std::ranges::find(export_presets, program, &ExportPreset::name);
    export_rig(walking_person(), path, preset_options(preset, walking_person(), extension_of(path)));
    Warnings warnings;
    return load_rig(path, {}, warnings);
}

const Bone& bone_named(const Rig& rig, const std::string& name) {
    return rig.skeleton.at(find_bone(rig.skeleton, name));
}

/// The record of that kind and name among a file's objects.
const FbxNode& fbx_object(const FbxFile& file, const std::string& kind, const std::string& name = {}) {
    static const FbxNode none;
    const std::vector<FbxNode>& objects = file.root.find("Objects").children;
    const auto found = std::ranges::find_if(objects, [&](const FbxNode& object) {
        return object.name == kind && (name.empty() || object.at(1).as_text().starts_with(name + '\0'));
    });
    return found == objects.end() ? none : *found;
}

} // namespace

/// Each preset, played by the nearest thing to its program that can be installed.
class EnginesTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void the_autodesk_sdk_plays_the_fbx_presets() {
        const Scratch folder;
        for (const char* program : {"Unity", "Unreal", "Unreal 5", "Mixamo"}) {
            const Rig ours = export_for(program, folder / "rig.fbx");
            QCOMPARE(convert_by_autodesk_sdk(folder, "rig.fbx", "rig.glb"), "");
            Warnings warnings;
            const Rig theirs = load_rig(folder / "rig.glb", {}, warnings);
            VERIFY_BELOW(
                playback_gap(ours,
                             [&](int key) { return skin(theirs, theirs.clips.at(0).sample(key / keys_per_second)); }),
                same_skin);
        }
    }

    void three_js_plays_glb_and_fbx() {
        const QString player = MARROW_SOURCE_DIR "/tests/tools/three_play.mjs";
        const Scratch folder;
        for (const auto& [program, file] :
             {std::pair("Blender", "a.glb"), {"Godot", "b.glb"}, {"Unity", "c.fbx"}, {"Mixamo", "d.glb"}}) {
            const Rig ours = export_for(program, folder / file);
            QCOMPARE(run_program("node", {player, MARROW_NODE_MODULES, folder.name(file), "walk",
                                          QString::number(ours.clips.at(0).keys.size())}),
                     "");
            VERIFY_BELOW(dump_gap(ours, (folder / file) += ".played"), same_skin);
        }
    }

    void a_mixamo_clip_plays_by_name_in_three_js() {
        const Scratch folder;
        for (const char* file : {"a.fbx", "a.glb"}) {
            export_for("Mixamo", folder / file);
            QCOMPARE(run_program("node", {MARROW_SOURCE_DIR "/tests/tools/play_by_name.mjs", MARROW_NODE_MODULES,
                                          folder.name(file)}),
                     "");
        }
    }

    void unreal_5_gets_the_mannequins_tree_and_axes() {
        const Scratch folder;
        const Rig rig = export_for("Unreal 5", folder / "a.fbx");
        for (const QString path : {"root pelvis spine_01 spine_02 spine_03 spine_04 spine_05 neck_01 neck_02 head",
                                   "spine_05 clavicle_l upperarm_l lowerarm_l hand_l index_metacarpal_l index_01_l",
                                   "upperarm_r upperarm_twist_02_r", "lowerarm_l lowerarm_twist_01_l",
                                   "hand_r thumb_01_r", "pelvis thigh_l calf_l calf_twist_02_l",
                                   "root ik_foot_root ik_foot_r", "root ik_hand_root ik_hand_gun ik_hand_l"}) {
            const QStringList names = path.split(' ');
            for (int i = 1; i < names.size(); ++i)
                QCOMPARE(rig.skeleton[bone_named(rig, names[i].toStdString()).parent].name, names[i - 1].toStdString());
        }
        for (const auto& [name, sign] : {std::pair{"spine_03", 1},
                                         {"lowerarm_l", 1},
                                         {"lowerarm_r", -1},
                                         {"calf_l", -1},
                                         {"calf_r", 1},
                                         {"middle_02_r", -1}}) {
            const Vec3 offset = local_transform(rig.skeleton, find_bone(rig.skeleton, name)).translation;
            VERIFY_BELOW((offset.normalized() - sign * Vec3::UnitX()).norm(), 1e-3);
        }
        for (const char* name : {"pelvis", "upperarm_l", "calf_l"})
            VERIFY_BELOW((bone_named(rig, name).axes * Vec3::UnitY()).z(), -0.9);
        const std::vector<Transform> moves = skinning_transforms(rig.skeleton, rig.clips[0].keys.back().pose);
        const auto posed = [&](const char* name) {
            return moves[find_bone(rig.skeleton, name)] * bone_named(rig, name).frame();
        };
        QVERIFY(posed("ik_foot_l").isApprox(posed("foot_l"), 1e-4) &&
                posed("ik_hand_l").isApprox(posed("hand_l"), 1e-4));

        const Rig plain = export_for("Unreal", folder / "b.fbx");
        VERIFY_BELOW(playback_gap(rig, [&](int key) { return skin(plain, plain.clips[0].keys.at(key).pose); }), 5e-3);
    }

    void unreal_gets_one_unturned_root_that_travels() {
        const Scratch folder;
        Rig rig = walking_person();
        for (const char* name : {"a.fbx", "b.fbx"}) { // The second time it has a root already.
            export_rig(rig, folder / name, preset_options(export_presets[2], rig, ".fbx"));
            const FbxFile file = parse_fbx(read_file(folder / name), name);
            QVERIFY(fbx_object(file, "Model", "Armature").name.empty());
            QVERIFY(FbxObject{&fbx_object(file, "Model", "root")}.vector("Lcl Rotation", Vec3::Ones()).isZero(1e-6));
            Warnings warnings;
            rig = load_rig(folder / name, {}, warnings);
            QVERIFY(rig.skeleton[0].name == "root" && rig.skeleton[1].name == "pelvis");
            QVERIFY(rig.clips[0].keys.back().pose[0].translation.z() > 0.2);
        }
    }

    void an_fbx_clip_ends_on_a_frame_of_the_declared_rate() {
        Dice dice(3);
        const Scratch folder;
        for (const auto& [keyed, asked, declared] :
             {std::tuple{24.0, 0, 24}, {30.0, 0, 30}, {24.0, 50, 50}, {17.3, 0, 24}, {60.0, 7, 7}}) {
            Rig rig = with_random_clip(tube(2, 3, 6), 5 + dice.below(9), 0.5);
            rig.clips[0].name = "act";
            for (int key = 0; key < count_of(rig.clips[0].keys); ++key)
                rig.clips[0].keys[key].time = key / keyed;
            export_rig(rig, folder / "a.fbx", {.frame_rate = asked});
            const FbxFile file = parse_fbx(read_file(folder / "a.fbx"), "a.fbx");
            QCOMPARE(FbxObject{&file.root.find("GlobalSettings")}.number("CustomFrameRate", 0), declared);
            const double seconds =
                FbxObject{&fbx_object(file, "AnimationStack")}.number("LocalStop", 0) / fbx_ticks_per_second;
            VERIFY_BELOW(std::abs(std::remainder(seconds * declared, 1)), 1e-6);
            VERIFY_BELOW(std::abs(seconds - rig.clips[0].keys.back().time), 1.0 / declared);
        }
    }

    void smoothing_groups_part_at_creases() {
        const Scratch folder;
        Rig rig = tube(1, 2, 6);
        const auto groups = [&] {
            export_rig(rig, folder / "a.fbx");
            const FbxFile file = parse_fbx(read_file(folder / "a.fbx"), "a.fbx");
            return fbx_object(file, "Geometry")
                .find("LayerElementSmoothing")
                .find("Smoothing")
                .at(0)
                .as_numbers("a.fbx");
        };
        const Surface& surface = *rig.mesh.surface;
        QVERIFY(groups() == std::vector<double>(surface.face_count(), 1));
        for (int face = 0; face < surface.face_count(); ++face)
            rig.mesh.normals.resize(surface.face_starts[face + 1], face % 2 == 0 ? Vec3f::UnitX() : Vec3f::UnitZ());
        const std::vector<double> creased = groups();
        QVERIFY(creased.at(0) != creased.at(1) && std::ranges::min(creased) > 0);
    }

    void a_bvh_has_the_place_of_its_root_in_the_keys_alone() {
        const Scratch folder;
        export_rig(walking_person(), folder / "a.bvh");
        const QString text = QString::fromStdString(read_file(folder / "a.bvh"));
        QVERIFY(text.section("OFFSET", 1).startsWith(" 0 0 0\n"));
        QVERIFY(text.section("Frame Time", 1).section('\n', 1).section(' ', 1, 1).toDouble() > 0.8);
    }

    void godot_plays_its_preset() {
        const QTemporaryDir folder;
        const Path project = to_path(folder.path().toStdString());
        const Rig ours = export_for("Godot", project / "rig.glb");
        write_file(project / "project.godot", "");
        write_file(project / "rig.glb.import", "[remap]\nimporter=\"scene\"\n[params]\nanimation/fps=24\n"
                                               "animation/optimizer/enabled=false\nmeshes/compress=false\n");
        QProcess editor; // Only it can import, and with --quit it often hangs.
        editor.start("godot3-server", {"--path", folder.path(), "--editor"});
        QTRY_VERIFY_WITH_TIMEOUT(!QDir(folder.filePath(".import")).entryList({"*.md5"}).isEmpty(), 120'000);
        editor.kill();
        editor.waitForFinished();
        QCOMPARE(run_program("godot3-server",
                             {"--path", folder.path(), "--script", MARROW_SOURCE_DIR "/tests/tools/godot_play.gd"}),
                 "");
        VERIFY_BELOW(dump_gap(ours, project / "rig.glb.played"), same_skin);
    }
};

MARROW_TEST_CLASS(EnginesTest);
#include "engines_test.moc"
