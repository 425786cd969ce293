#include "core/animate/animate.h"
#include "core/animate/gaits.h"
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
        Rig walking = with_motion(rigged_person(), walk, walk.clips[0]);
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
    if (extension_of(path) != preset.extension)
        return {};
    export_rig(walking_person(), path, preset_options(preset, walking_person(), preset.extension));
    Warnings warnings;
    return load_rig(path, {}, warnings);
}

} // namespace

/// Each preset, played by the nearest thing to its program that can be installed.
class EnginesTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void the_autodesk_sdk_plays_the_unity_and_unreal_presets() {
        const Scratch folder;
        for (const char* program : {"Unity", "Unreal"}) {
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
        for (const auto& [program, file] : {std::pair("Blender", "a.glb"), {"Godot", "b.glb"}, {"Unity", "c.fbx"}}) {
            const Rig ours = export_for(program, folder / file);
            QCOMPARE(run_program("node", {player, MARROW_NODE_MODULES, folder.name(file), "walk",
                                          QString::number(ours.clips.at(0).keys.size())}),
                     "");
            VERIFY_BELOW(dump_gap(ours, (folder / file) += ".played"), same_skin);
        }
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
