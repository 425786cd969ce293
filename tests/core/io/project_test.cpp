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

/// The same with all that version 3 added. tests/fixtures/version-3.marrow is this project.
Project version_3_project() {
    Project project = full_project();
    Rig rig = rename_bone(*project.rig, 0, "trunk");
    rig.skeleton[1].role = {BodyPart::Thigh, Side::Left, 0, 2};
    rig.twist_drivers = {{rig.skeleton[1].id, rig.skeleton[0].id, -0.25}};
    rig.springs = {{rig.skeleton[1].id, 2, 0.3, 0.5, 0.05}};
    rig.object_rules = {{"hat", ObjectUse::Attached, rig.skeleton[1].id, 7}, {"floor", ObjectUse::Ignored}};
    project.rig = std::make_shared<Rig>(rig);
    project.rigging = RiggingOptions{.symmetry = Symmetry::Off};
    project.rest_mesh = std::make_shared<Mesh>(make_mesh(project.examples.positions(2), rig.mesh.triangles()));
    project.standing = Eigen::Translation3d(1, 2, 3) * Eigen::AngleAxisd(0.5, Vec3::UnitX());
    project.from_files = project.standing * Eigen::Scaling(0.01);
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
        const Project saved = version_3_project();
        const std::string bytes = serialise_project(saved);
        const Project back = parse_project(bytes, "a.marrow");
        QVERIFY(serialise_project(back) == bytes);
        if (const QByteArray path = qgetenv("MARROW_WRITE_FIXTURE"); !path.isEmpty())
            write_file(path.toStdString(), bytes);
        for (const Project& project : {back, load_project(MARROW_SOURCE_DIR "/tests/fixtures/version-3.marrow")}) {
            verify_is_full_project(project);
            const Rig& rig = *project.rig;
            QVERIFY(rig.twist_drivers == saved.rig->twist_drivers && rig.springs == saved.rig->springs &&
                    rig.object_rules == saved.rig->object_rules);
            QVERIFY(rig.skeleton[0].has_typed_name && !rig.skeleton[1].has_typed_name &&
                    rig.skeleton[1].role.pair == 2);
            QVERIFY(project.standing.isApprox(saved.standing) && project.from_files.isApprox(saved.from_files));
            QCOMPARE(project.rigging->symmetry, Symmetry::Off);
            QCOMPARE(project.learn_options().rest->surface->face_count(), saved.rest_mesh->surface->face_count());
        }
    }

    void version_2_loses_copied_roles_and_keeps_typed_names() {
        for (const bool was_imported : {false, true}) {
            Rig rig = tube(4);
            for (Bone& bone : rig.skeleton)
                bone.locks.name = was_imported;
            rig.skeleton[2].role = rig.skeleton[3].role = {BodyPart::Head};
            rig.skeleton[3].locks.name = true;
            Project project;
            project.rig = std::make_shared<Rig>(rig);
            const Skeleton back =
                parse_project(serialise_project(project).replace(8, 1, 1, 2), "a.marrow").rig->skeleton;
            QVERIFY(back[2].role == Role{BodyPart::Head} && !back[3].role.is_known());
            QCOMPARE(std::ranges::count(back, true, &Bone::has_typed_name), was_imported ? 0 : 1);
        }
    }

    void rules_follow_their_bones() {
        const Rig rig = *version_3_project().rig;
        QCOMPARE(transformed(rig, Transform(Eigen::Scaling(2.0))).springs.at(0).radius, 0.1);
        QCOMPARE(split_bone(rig, 0).twist_drivers, rig.twist_drivers);
        const Rig without = delete_bone(set_locks(rig, 1, false, false), 1);
        QVERIFY(without.twist_drivers.empty() && without.springs.empty() && without.object_rules.size() == 1);
        Rig damaged = rig;
        damaged.springs[0].bone_id = 99;
        VERIFY_MENTIONS(refusal([&] { validate(damaged, "a"); }), "springs");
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
        const std::string original = serialise_project(version_3_project());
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
