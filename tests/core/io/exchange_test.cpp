#include "core/base/rotation.h"
#include "core/io/export.h"
#include "core/io/gltf/glb.h"
#include "core/io/load/load_examples.h"
#include "core/io/writers.h"
#include "core/learn/subjects/bodies.h"
#include "core/rig/skinning/skinning.h"
#include "tests/support/builds.h"
#include "tests/support/character.h"
#include "tests/support/check.h"
#include "tests/support/people.h"

#include <QProcess>

#include <cstring>
#include <numbers>

using namespace marrow;
using namespace marrow::testing;

namespace {

const QString tools = MARROW_SOURCE_DIR "/tests/tools/";

/// Its output, with a last line that says if it failed.
QString run(const QString& program, const QStringList& arguments) {
    QProcess process;
    process.setProcessChannelMode(QProcess::MergedChannels);
    process.start(program, arguments);
    const bool worked =
        process.waitForFinished(200'000) && process.exitStatus() == QProcess::NormalExit && process.exitCode() == 0;
    return QString::fromUtf8(process.readAll()) + (worked ? "" : "\nFAILED " + program);
}

/// Six weights on a vertex, and a bone that slides straight along its parent.
Rig heavy_tube() {
    Rig rig = with_random_clip(tube(6, 3, 6), 4, 0.6);
    rig.weights = SkinWeights(rig.mesh.vertex_count(), 8);
    for (int vertex = 0; vertex < rig.mesh.vertex_count(); ++vertex) {
        std::vector<Influence> all(6);
        for (int bone = 0; bone < 6; ++bone)
            all[bone] = {bone, static_cast<float>(1 / (1 + std::pow(rig.mesh.positions(1, vertex) - bone - 0.4, 2)))};
        rig.weights.set(vertex, all);
    }
    rig.skeleton[2].translates = true;
    rig.clips[0].keys[2].pose[2].translation = {0.1, 0.3, 0};
    return rig;
}

/// Rigs that each lean on other mends of Assimp's output.
const std::vector<std::pair<std::string, Rig>>& cases() {
    static const std::vector<std::pair<std::string, Rig>> all{
        {"dressed", dressed_tube()},
        {"heavy", heavy_tube()},
        {"fox", learned_fox()},
        {"combined", learn_combined_rig(subjects_of(posed_foxes(1)), {.bones = 10, .influences = 8}, 6)},
        {"tiny", transformed(with_random_clip(tube(3, 3, 6), 3, 0.8), Transform(Eigen::Scaling(0.002)))}};
    return all;
}

QString text(const Path& path) {
    return QString::fromStdString(to_text(path));
}

} // namespace

class ExchangeTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void rigs_come_back_from_every_format() {
        const Scratch folder;
        for (const auto& [name, rig] : cases()) {
            for (const char* extension : {".glb", ".gltf", ".fbx", ".dae"}) {
                Warnings warnings;
                const Rig back = load_rig(export_rig(rig, folder / (name + extension)).back(), {}, warnings);
                const std::string which = name + extension;
                QVERIFY2(back.bone_count() == rig.bone_count() && warnings.empty(), which.c_str());
                QVERIFY2(unordered_gap(joints_of(back.skeleton), joints_of(rig.skeleton)) < 1e-4, which.c_str());
                const Clip& clip =
                    back.find_clip(examples_clip) != nullptr ? *back.find_clip(examples_clip) : back.clips.at(0);
                QVERIFY2(playback_gap(rig, [&](int key) { return skin(back, clip.sample(key / keys_per_second)); }) <
                             1e-4,
                         which.c_str());
            }
        }
    }

    void quads_uvs_materials_textures_and_colours_are_kept() {
        const Scratch folder;
        const Rig rig = dressed_tube();
        for (const std::string extension : {".glb", ".fbx", ".dae", ".obj"}) {
            Warnings warnings;
            const Mesh mesh = load_mesh(export_rig(rig, folder / ("rig" + extension)).back(), {}, warnings);
            const Surface& back = *mesh.surface;
            QCOMPARE(back.face_size(0), extension == ".glb" ? 3 : 4);
            QCOMPARE(back.materials.size(), 2U);
            QVERIFY2(back.materials[0].texture(TextureSlot::BaseColour).bytes ==
                         rig.mesh.surface->materials[0].texture(TextureSlot::BaseColour).bytes,
                     extension.c_str());
            VERIFY_BELOW((back.materials[1].colour - rig.mesh.surface->materials[1].colour).norm(), 1e-4);
            VERIFY_BELOW((back.uvs.at(2) - rig.mesh.surface->uvs[2]).norm(), 1e-5);
            VERIFY_BELOW(std::abs(back.colours.at(0).y() - 0.5), 1e-4);
        }
    }

    void a_glb_keeps_the_vertices_and_faces_in_order() {
        const Scratch folder;
        Warnings warnings;
        const Rig back = load_rig(export_rig(learned_fox(), folder / "fox.glb").back(), {}, warnings);
        QVERIFY(back.mesh.triangles() == learned_fox().mesh.triangles());
        VERIFY_BELOW(gap(back.mesh.positions, learned_fox().mesh.positions), 1e-6);
    }

    void joints_do_not_part_far_from_the_origin() {
        const Scratch folder;
        Warnings warnings;
        const Rig distant = transformed(with_random_clip(tube(3), 3, 1),
                                        Eigen::Translation3d(1000, 900, -1100) * from_rotation_vector({1, 2, 3}));
        const Rig back = load_rig(export_rig(distant, folder / "far.glb").back(), {}, warnings);
        QVERIFY(std::ranges::none_of(back.skeleton, &Bone::translates));
    }

    void axes_units_influences_and_root_motion_are_honoured() {
        const Scratch folder;
        const Rig rig = heavy_tube();
        for (const char* name : {"rig.fbx", "rig.dae"}) {
            Warnings warnings;
            const Rig back = load_rig(
                export_rig(rig, folder / name, {.space = {UpAxis::Z, 0.01}, .root_motion = true}).back(), {}, warnings);
            QCOMPARE(back.skeleton[0].name, "root_motion");
            VERIFY_BELOW(
                playback_gap(rig, [&](int key) { return skin(back, back.clips[0].sample(key / keys_per_second)); }),
                1e-4);
            VERIFY_BELOW(
                std::abs(back.clips[0].keys[1].pose[0].translation.x() - rig.clips[0].keys[1].pose[0].translation.x()),
                1e-4);
            QCOMPARE(
                load_rig(export_rig(rig, folder / name, {.influences = 2}).back(), {}, warnings).weights[20].size(),
                2U);
        }
    }

    void euler_angles_are_exact_and_never_jump() {
        Dice dice(1);
        for (int trial = 0; trial < 20; ++trial) {
            const Vec3 spin =
                trial == 0 ? Vec3(0, std::numbers::pi / 20, 0) : dice.vector(0.05); // The first meets gimbal lock.
            std::vector<Quat> rotations(200);
            for (int key = 0; key < count_of(rotations); ++key)
                rotations[key] = from_rotation_vector(key * spin);
            const std::vector<Vec3> degrees = continuous_euler_angles(rotations);
            for (int key = 1; key < count_of(rotations); ++key) {
                const Vec3 a = degrees[key] * std::numbers::pi / 180;
                const Quat back = from_rotation_vector({0, 0, a.z()}) * from_rotation_vector({0, a.y(), 0}) *
                                  from_rotation_vector({a.x(), 0, 0});
                VERIFY_BELOW(back.angularDistance(rotations[key]), 1e-6);
                VERIFY_BELOW((degrees[key] - degrees[key - 1]).cwiseAbs().maxCoeff(), 91);
            }
        }
    }

    void far_from_the_origin_nodes_agree_with_bind_matrices() {
        const Scratch folder;
        for (const double distance : {1e3, 1e4}) {
            const Rig rig = transformed(tube(4), Eigen::Translation3d(Vec3::Constant(distance)) *
                                                     Transform(from_rotation_vector({0.3, 0.5, 0.7})));
            const Glb glb = Glb::parse(read_file(export_rig(rig, folder / "far.glb").back()), "");
            const nlohmann::json& gltf = glb.document;
            const std::size_t accessor = gltf["skins"][0]["inverseBindMatrices"];
            const std::size_t view = gltf["accessors"][accessor]["bufferView"];
            const std::size_t start = gltf["bufferViews"][view].value("byteOffset", 0);
            const auto joint = [&](std::size_t bone) -> Vec3 {
                Eigen::Matrix4f matrix;
                std::memcpy(matrix.data(), &glb.buffer[start + bone * sizeof matrix], sizeof matrix);
                return Transform(matrix.cast<double>()).inverse().translation();
            };
            for (std::size_t bone = 1; bone < rig.skeleton.size(); ++bone) {
                const std::size_t node = gltf["skins"][0]["joints"][bone];
                const std::array<double, 3> offset = gltf["nodes"][node]["translation"];
                VERIFY_BELOW(std::abs(Vec3(offset.data()).norm() - (joint(bone) - joint(bone - 1)).norm()), 1e-7);
            }
        }
    }

    void morph_targets_become_examples() {
        const Scratch folder;
        Glb glb = Glb::parse(read_file(export_rig({tube(2).mesh, {}, {}}, folder / "a.glb").back()), "a.glb");
        nlohmann::json& primitive = glb.document["meshes"][0]["primitives"][0];
        primitive["targets"] = {{{"POSITION", primitive["attributes"]["POSITION"]}}}; // Doubles its size.
        write_file(folder / "a.glb", glb.to_glb());
        Warnings warnings;
        const ExampleSet examples = load_examples(std::array{folder / "a.glb"}, {}, warnings);
        QCOMPARE(examples.size(), 2);
        VERIFY_BELOW(gap(examples.positions(1), 2 * examples.positions(0)), 1e-6);
    }

    void joints_that_share_a_name_stay_apart() {
        const Scratch folder;
        const Rig rig = heavy_tube();
        Glb glb = Glb::parse(read_file(export_rig(rig, folder / "rig.glb").back()), "");
        for (const std::size_t joint : glb.document["skins"][0]["joints"])
            glb.document["nodes"][joint]["name"] = joint % 2 == 0 ? "even" : "odd";
        glb.document["nodes"][glb.document["skins"][0]["joints"].back().get<std::size_t>()]["name"] = "even_2";
        write_file(folder / "rig.glb", glb.to_glb());
        write_file(folder / "rig.gltf", glb.to_gltf());
        for (const char* name : {"rig.glb", "rig.gltf"}) {
            Warnings warnings;
            const Rig back = load_rig(folder / name, {}, warnings);
            QCOMPARE(back.skeleton.back().name, "even_2");
            VERIFY_BELOW(playback_gap(rig, [&](int key) { return skin(back, back.clips.at(0).keys.at(key).pose); }),
                         1e-4);
        }
    }

    void a_bone_may_be_scaled_to_nothing() {
        const Scratch folder;
        for (const int bone : {1, 2}) {
            Rig rig = with_random_clip(tube(3, 3, 6), 3, 0.5);
            rig.clips[0].keys[1].pose[bone].scale.setZero();
            Warnings warnings;
            const Rig back = load_rig(export_rig(rig, folder / "rig.glb").back(), {}, warnings);
            VERIFY_BELOW(playback_gap(rig, [&](int key) { return skin(back, back.clips.at(0).keys.at(key).pose); }),
                         1e-4);
        }
    }

    void formats_agree_on_the_textures_beside_them() {
        Rig rig = dressed_tube();
        auto surface = std::make_shared<Surface>(*rig.mesh.surface);
        const Texture image = surface->materials[0].textures[0];
        char mark = 'a';
        for (Material& material : surface->materials) {
            for (Texture& texture : material.textures)
                texture = {image.format, image.bytes + mark++};
        }
        rig.mesh.surface = surface;
        const Scratch folder;
        std::map<Path, std::string> images;
        for (const char* name : {"rig.dae", "rig.obj", "rig.py"}) {
            for (const Path& file : export_rig(rig, folder / name)) {
                if (extension_of(file) == ".png")
                    QVERIFY(images.try_emplace(file, read_file(file)).first->second == read_file(file));
            }
        }
        QVERIFY(images.size() > 4);
    }

    void a_file_grows_by_its_objects_and_not_by_objects_times_bones() {
        const Scratch folder;
        constexpr int objects = 300;
        const auto extra_bytes = [&](int bones, const std::string& extension) {
            Rig rig = tube(bones, 120 / bones);
            const auto whole = std::filesystem::file_size(export_rig(rig, folder / ("whole" + extension)).back());
            Surface split = *rig.mesh.surface;
            split.parts.assign(objects, "card");
            for (int face = 0; face < split.face_count(); ++face)
                split.face_parts.push_back(face * objects / split.face_count());
            rig.mesh.surface = std::make_shared<const Surface>(split);
            return std::filesystem::file_size(export_rig(rig, folder / ("split" + extension)).back()) - whole;
        };
        for (const std::string extension : {".glb", ".fbx"})
            VERIFY_BELOW(extra_bytes(60, extension), 2 * extra_bytes(3, extension));
    }

    void equal_rigs_give_equal_bytes() {
        const Scratch folder;
        for (const std::string& extension : export_extensions()) {
            const Rig rig = extension == ".vrm" ? rigged_person() : dressed_tube();
            const std::string first = read_file(export_rig(rig, folder / ("a" + extension)).back());
            QVERIFY2(first == read_file(export_rig(rig, folder / ("a" + extension)).back()), extension.c_str());
        }
    }

    void blender_plays_what_we_skin() {
        const Scratch folder;
        QStringList files;
        for (const auto& [name, rig] : cases()) {
            for (const char* extension : {".glb", ".fbx"})
                files.append(text(export_rig(rig, folder / (name + extension)).back()));
        }
        files.append(
            text(export_rig(cases()[1].second, folder / "unreal.fbx", {.space = {UpAxis::Z, 0.01}, .root_motion = true})
                     .back()));
        const QString log = run("blender", QStringList{"-b", "--factory-startup", "--python-exit-code", "1", "--python",
                                                       tools + "blender_play.py", "--"} +
                                               files);
        QVERIFY2(!log.contains("FAILED"), qPrintable(log));
        for (int i = 0; i < files.size(); ++i) {
            const double widest = dump_gap(cases()[i / 2 < count_of(cases()) ? i / 2 : 1].second,
                                           to_path(files[i].toStdString() + ".played"));
            QVERIFY2(widest < 1e-4, qPrintable(files[i] + " " + QString::number(widest)));
        }
    }

    void the_khronos_validator_finds_nothing() {
        const Scratch folder;
        QStringList arguments{tools + "validate_gltf.js", MARROW_NODE_MODULES};
        for (const auto& [name, rig] : cases())
            arguments.append(text(export_rig(rig, folder / (name + ".glb")).back()));
        Rig cloud = tube(2);
        cloud.mesh = {cloud.mesh.positions};
        arguments.append(text(export_rig(cloud, folder / "cloud.glb").back()));
        arguments.append(
            text(export_rig(dressed_tube(), folder / "rig.gltf", {.root_motion = true, .twist_bones = true}).back()));
        QCOMPARE(run("node", arguments), "");
    }

    void the_maya_script_builds_the_rig_and_names_stay_text() {
        const Scratch folder;
        Rig rig = dressed_tube();
        rig.skeleton[1].name = "x\"); import os; os._exit(3) #'''\\\n獅";
        const Path script = export_rig(rig, folder / "rig.py").back();
        QCOMPARE(run("/usr/bin/python3", {"-B", tools + "maya_stand_in.py", text(script)}), "");
        VERIFY_BELOW(dump_gap(rig, Path(script) += ".played"), 1e-6);
    }
};

MARROW_TEST_CLASS(ExchangeTest);
#include "exchange_test.moc"
