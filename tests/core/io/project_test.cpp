#include "core/io/project/archive.h"
#include "core/io/project/project.h"
#include "core/rig/edit/edits.h"
#include "core/rig/skinning/skinning.h"
#include "tests/support/check.h"
#include "tests/support/shapes.h"

using namespace marrow;
using namespace marrow::testing;

namespace {

/// Uses every field. tests/fixtures/version-1.marrow is this project as version 1 saved it.
Project full_project() {
    Rig rig = set_locks(dressed_tube(), 1, true, true);
    rig.painted.assign(rig.mesh.vertex_count(), false);
    rig.painted[3] = true;
    rig.clips[1].keys[1].lost = true;
    rig.skinning = Skinning::SwingTwist;
    rig.swing_twist = std::make_shared<SwingTwistWeights>(SwingTwistWeights{rig.weights, rig.weights.with_limit(1)});
    Project project;
    project.examples = examples_of(rig).subset(std::array{0, 1});
    project.examples.add({"spare", project.examples[1].positions, false, "other"});
    project.rest_example = 2;
    project.learning = {.bones = 3,
                        .influences = 3,
                        .method = Method::Hasler,
                        .free_joints = true,
                        .symmetry = Symmetry::Auto,
                        .skinning = Skinning::SwingTwist,
                        .surface_weight = 4};
    project.bodies = {RigKind::Combined, 7, true};
    project.detail = 0.25;
    project.rig = std::make_shared<Rig>(rig);
    project.transfer_source = std::make_shared<Rig>(tube(1, 2, 4));
    project.landmarks = {{1, 2}, {3, 4}};
    return project;
}

void verify_is_full_project(const Project& project) {
    const Project expected = full_project();
    QCOMPARE(project.examples.size(), 3);
    QVERIFY(!project.examples[2].enabled && project.examples[2].subject == "other" && project.rest_example == 2);
    VERIFY_BELOW(gap(project.examples.positions(1), expected.examples.positions(1)), 1e-9);
    QVERIFY(project.learning.bones == 3 && project.learning.method == Method::Hasler &&
            project.learning.surface_weight == 4.0);
    QVERIFY(project.bodies.kind == RigKind::Combined && project.detail == 0.25 &&
            project.landmarks == expected.landmarks);
    const Rig& rig = *project.rig;
    QVERIFY(rig.skeleton[1].locks == expected.rig->skeleton[1].locks && rig.painted == expected.rig->painted &&
            rig.clips.at(1).keys[1].lost);
    QVERIFY(rig.mesh.surface->uvs == expected.rig->mesh.surface->uvs &&
            !rig.mesh.surface->materials.at(0).textures[0].bytes.empty());
    VERIFY_BELOW(gap(skin(rig, rig.clips[0].keys[4].pose), skin(*expected.rig, expected.rig->clips[0].keys[4].pose)),
                 1e-6);
    QCOMPARE(project.transfer_source->mesh.vertex_count(), 12);
}

} // namespace

class ProjectTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void a_project_comes_back_whole() {
        const std::string bytes = serialise_project(full_project());
        const Project back = parse_project(bytes, "a.marrow");
        verify_is_full_project(back);
        QVERIFY(serialise_project(back) == bytes);
        if (const QByteArray path = qgetenv("MARROW_WRITE_FIXTURE"); !path.isEmpty())
            write_file(path.toStdString(), bytes);
    }

    void version_1_still_opens() {
        verify_is_full_project(load_project(MARROW_SOURCE_DIR "/tests/fixtures/version-1.marrow"));
    }

    void newer_damaged_and_cut_files_are_refused() {
        const std::string bytes = serialise_project(full_project());
        const auto message = [](const std::string& given) {
            return refusal([&] { parse_project(given, "a.marrow"); });
        };
        VERIFY_MENTIONS(message(std::string(bytes).replace(8, 1, 1, static_cast<char>(project_version + 1))),
                        "a.marrow: was saved by a newer Marrow");
        VERIFY_MENTIONS(message(std::string(bytes).replace(bytes.size() / 2, 3, "bad")), "checksum");
        for (std::size_t size = 0; size < bytes.size(); size += 1 + size / 8)
            VERIFY_MENTIONS(message(bytes.substr(0, size)), "a.marrow");
    }

    void mutations_that_pass_the_checksum_give_a_sound_project_or_a_refusal() {
        const std::string original = serialise_project(full_project());
        Dice dice(1);
        int opened = 0;
        for (int trial = 0; trial < 1500; ++trial) {
            std::string bytes = original;
            bytes[24 + dice.below(trial % 2 == 0 ? 5000 : count_of(bytes) - 24)] =
                "0123456789-\xFF\x7F"[dice.below(13)];
            seal_archive(bytes);
            Project project;
            if (refusal([&] { project = parse_project(bytes, "a.marrow"); }).isEmpty()) {
                QCOMPARE(count_of(skin(*project.rig, project.rig->clips[0].keys[0].pose)),
                         project.rig->mesh.vertex_count());
                ++opened;
            }
        }
        QVERIFY(opened > 100 && opened < 1400);
    }

    void nothing_is_replaced_until_all_files_are_written() {
        const Scratch folder;
        write_file(folder / "a", "old");
        {
            StagedFiles files;
            files.add(folder / "a", "new");
            VERIFY_MENTIONS(refusal([&] { files.add(folder / "missing/b", "new"); }), "its folder does not exist");
        }
        QCOMPARE(read_file(folder / "a"), "old");
        QCOMPARE(std::distance(std::filesystem::directory_iterator(folder.path()), {}), 1);
    }

    void an_input_is_protected_under_any_name() {
        const Scratch folder;
        write_file(folder / "a", "old");
        std::filesystem::create_symlink(folder / "a", folder / "link");
        StagedFiles files;
        files.protect(std::array{folder / "a"});
        for (const char* name : {"a", "./a", "link"})
            VERIFY_MENTIONS(refusal([&] { files.add(folder / name, "new"); }), "is also an input");
    }
};

MARROW_TEST_CLASS(ProjectTest);
#include "project_test.moc"
