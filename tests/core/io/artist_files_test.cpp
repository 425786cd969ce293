#include "core/io/load/load_asset.h"
#include "core/io/mesh/images.h"
#include "core/rig/skinning/skinning.h"
#include "tests/support/character.h"
#include "tests/support/check.h"

#include <bit>

using namespace marrow;
using namespace marrow::testing;

namespace {

/// Text FBX in metres: a triangle (1) on a model (2) under another (3), with a material (4) and a take (5, 6).
struct TextFbx {
    static QString properties(const QStringList& entries) {
        QString text = "Properties70: {\n";
        for (const QString& entry : entries)
            text += QString("P: \"%1\", \"\", \"\", \"\",%2\n").arg(entry.section('=', 0, 0), entry.section('=', 1));
        return text + "}\n";
    }

    /// Keys at 0 and 1 s, with flat tangents if they are cubic.
    void animate(int model, const QString& property, char axis, double from, double to, int flags) {
        animate(model, property, axis, {from, to}, flags);
    }

    /// A key on each second.
    void animate(int model, const QString& property, char axis, const std::vector<double>& keys, int flags,
                 const QString& data = "0,0,218434821,0", const QString& more = {}) {
        QStringList times;
        QStringList values;
        for (const double value : keys) {
            times << QString::number(46186158000 * times.size());
            values << QString::number(value);
        }
        objects +=
            QString("AnimationCurveNode: %1, \"AnimCurveNode::a\", \"\" {}\nAnimationCurve: %2, "
                    "\"AnimCurve::\", \"\" {\nKeyTime: *2 { a: %3 }\nKeyValueFloat: *2 { a: %4 }\n"
                    "KeyAttrFlags: *1 { a: %5 }\nKeyAttrDataFloat: *4 { a: %6 }\nKeyAttrRefCount: *1 { a: 99 }\n%7}\n")
                .arg(next)
                .arg(next + 1)
                .arg(times.join(','), values.join(','), QString::number(flags), data, more);
        links += QString("C: \"OO\",%1,6\nC: \"OP\",%1,%2, \"%3\"\nC: \"OP\",%4,%1, \"d|%5\"\n")
                     .arg(next)
                     .arg(model)
                     .arg(property)
                     .arg(next + 1)
                     .arg(axis);
        next += 2;
    }

    /// Binds the top vertex alone to a bone that has since moved along +Z.
    void skin_top(const QString& method) {
        objects +=
            "Model: 7, \"Model::bone\", \"LimbNode\" {\n" + properties({"Lcl Translation=0,0,1"}) +
            "}\nDeformer: 8, \"Deformer::\", \"Skin\" {\nSkinningType: \"" + method +
            "\"\nBlendWeights: *1 { a: 1 }\n}\nDeformer: 9, \"SubDeformer::\", \"Cluster\" {\nIndexes: *1 { a: 2 }\n"
            "Weights: *1 { a: 1 }\nTransform: *16 { a: 1,0,0,0,0,1,0,0,0,0,1,0,0,0,0,1 }\n}\n";
        links += "C: \"OO\",7,0\nC: \"OO\",8,1\nC: \"OO\",9,8\nC: \"OO\",7,9\n";
    }

    void connect_map(const QString& property) {
        write_file(folder / "map.png", random_texture(1).bytes);
        objects +=
            QString("Texture: %1, \"Texture::a\", \"\" {\nRelativeFilename: \"C:\\art\\map.png\"\n}\n").arg(next);
        links += QString("C: \"OP\",%1,4, \"%2\"\n").arg(next++).arg(property);
    }

    Asset read(int version = 7400) {
        const QString text =
            QString(
                "; FBX\nFBXHeaderExtension: {\nFBXVersion: %1\n}\nGlobalSettings: {\n%2}\nObjects: {\n"
                "Geometry: 1, \"Geometry::\", \"Mesh\" {\nVertices: *9 { a: 0,0,0,1,0,0,\n0,2,0 }\nPolygonVertexIndex: "
                "*3 { a: 0,1,-3 }\n%8}\n"
                "Model: 2, \"Model::child\", \"Mesh\" {\n%3}\nModel: 3, \"Model::parent\", \"Null\" {\n%4}\nMaterial: "
                "4, \"Material::paint\", \"\" {\n%5}\n"
                "AnimationStack: 5, \"AnimStack::take\", \"\" {\n%9}\nAnimationLayer: 6, \"AnimLayer::a\", \"\" "
                "{}\n%6}\n"
                "Connections: {\nC: \"OO\",1,2\nC: \"OO\",2,3\nC: \"OO\",3,0\nC: \"OO\",4,2\nC: \"OO\",6,5\n%7}\n")
                .arg(QString::number(version), properties({"UnitScaleFactor=100"}), properties(child),
                     properties(parent), properties(material), objects, links, geometry, properties(take));
        write_file(folder / "a.fbx", text.toStdString());
        return load_asset(folder / "a.fbx", {}, warnings);
    }

    Vec3 top_at(double time) {
        const Rig rig = read().rig.value();
        return skin(rig, rig.clips.at(0).sample(time)).col(2);
    }

    QStringList child;
    QStringList parent;
    QStringList material;
    QStringList take;
    QString geometry;
    QString objects;
    QString links;
    int next = 10;
    Scratch folder;
    Warnings warnings;
};

constexpr int constant = 2;
constexpr int linear = 4;
constexpr int automatic = 8;
constexpr int cubic = automatic | 0x400;

Mesh read_obj(const Scratch& folder, const std::string& text) {
    Warnings warnings;
    write_file(folder / "a.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\n" + text);
    return load_mesh(folder / "a.obj", {}, warnings);
}

} // namespace

class ArtistFilesTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void fbx_tangents_follow_from_the_keys() {
        // Halfway along a span of one second, a cubic is (leaving - reaching) / 8 above the straight line.
        for (const auto& [flags, data, keys, leaving, reaching] :
             {std::tuple{automatic | 0x100, "0,0,0,0", std::vector{0.0, 1.0, 4.0, 5.0}, 2.0, 2.0},
              {automatic | 0x100, "100,0,0,0", {0, 1, 4, 5}, 3, 2},      // Biased toward the next key.
              {automatic | 0x1100, "0,0,0,0", {1, 1, 4, 5}, 0, 2},       // Clamped.
              {automatic | 0x6100, "0,0,0,0", {0, 0.25, 4, 3}, 0.75, 0}, // Never overshooting.
              {automatic | 0x200, "0.5,0,1,0", {0, 1, 4, 5}, 0.5, 1.5}}) {
            TextFbx file;
            file.animate(2, "Lcl Translation", 'X', keys, flags, data);
            VERIFY_BELOW(std::abs(file.top_at(1.5).x() - (keys[1] + keys[2]) / 2 - (leaving - reaching) / 8), 5e-3);
        }
    }

    void fbx_curves_go_on_to_the_end_of_their_take() {
        for (const auto& [kind, count, expected] : {std::tuple{'R', -1, 0.25},
                                                    {'M', -1, 0.75},
                                                    {'A', -1, 3.25},
                                                    {'A', 1, 2},
                                                    {'K', -1, 3.25},
                                                    {'C', -1, 1}}) {
            TextFbx file;
            file.take = {"LocalStop=184744632000"};
            file.animate(2, "Lcl Translation", 'X', {0, 1}, linear, "0,0,0,0",
                         QString("Post-Extrapolation: {\nType: %1\nRepetition: %2\n}\n").arg(kind).arg(count));
            VERIFY_BELOW(std::abs(file.top_at(3.25).x() - expected), 1e-3);
        }
    }

    void fbx_shapes_of_old_files_and_of_blender_are_read() {
        const QString shape = "Indexes: *2 { a: 1,2 }\nVertices: *6 { a: 0,0,1,0,0,1 }\n";
        TextFbx old;
        old.geometry = TextFbx::properties({"Grin=40"}) + "Shape: \"Grin\" {\n" + shape + "}\n";
        const MorphTarget grin = old.read(7100).mesh.morphs->at(0);
        QVERIFY(grin.name == "Grin" && grin.weight == 0.4F && grin.vertices == std::vector({1, 2}));

        TextFbx masked;
        masked.objects =
            "Deformer: 7, \"Deformer::a\", \"BlendShape\" {}\nGeometry: 9, \"Geometry::b\", \"Shape\" {\n" + shape +
            "}\nDeformer: 8, \"SubDeformer::b\", \"BlendShapeChannel\" {\nFullWeights: *2 { a: 100,25 }\n}\n";
        masked.links = "C: \"OO\",7,1\nC: \"OO\",8,7\nC: \"OO\",9,8\n";
        QVERIFY(masked.read().mesh.morphs->at(0).offsets == std::vector({Vec3f(0, 0, 1), Vec3f(0, 0, 0.25F)}));
    }

    void an_obj_may_name_several_libraries_and_udim_tiles() {
        const Scratch folder;
        write_file(folder / "my skin.mtl", "newmtl skin\nmap_Kd skin.<UDIM>.png\n");
        write_file(folder / "cloth.mtl", "newmtl cloth\nKd 1 0 0\n");
        for (const unsigned tile : {1001U, 1012U})
            write_file(folder / ("skin." + std::to_string(tile) + ".png"), random_texture(tile).bytes);
        const Surface surface =
            *read_obj(folder, "vt 1.5 1.5\nmtllib my skin.mtl cloth.mtl\nusemtl skin\nf 1/2 2/2 3/2\n"
                              "f 1/1 3/1 2/1\nusemtl cloth\nf 2/2 1/2 3/2\n")
                 .surface;
        const auto material = [&](int face) { return surface.materials.at(surface.face_materials.at(face)); };
        QVERIFY(material(0).texture(TextureSlot::BaseColour).bytes == random_texture(1012).bytes);
        QVERIFY(material(1).texture(TextureSlot::BaseColour).bytes == random_texture(1001).bytes);
        QVERIFY(material(2).colour == Colour(1, 0, 0, 1));
    }

    void a_plys_face_colours_are_kept_and_a_splat_is_named() {
        const Scratch folder;
        Warnings warnings;
        const auto read = [&](const std::string& header, const std::string& rows) {
            write_file(
                folder / "a.ply",
                "ply\nformat ascii 1.0\nelement vertex 3\nproperty float x\nproperty float y\nproperty float z\n" +
                    header + "end_header\n" + rows);
            return *load_mesh(folder / "a.ply", {}, warnings).surface;
        };
        for (const int faces : {2, 50}) {
            std::string rows = "0 0 0\n1 0 0\n0 1 0\n";
            for (int face = 0; face < faces; ++face)
                rows += "3 0 1 2 255 " + std::to_string(face) + " 0\n";
            const Surface surface = read("element face " + std::to_string(faces) +
                                             "\nproperty list uchar int vertex_indices\n"
                                             "property uchar red\nproperty uchar green\nproperty uchar blue\n",
                                         rows);
            const Colour colour =
                faces == 2 ? surface.materials.at(surface.face_materials.at(1)).colour : surface.colours.at(0);
            QVERIFY(colour.x() == 1 && colour.y() > 0 && colour.z() == 0);
            QCOMPARE(warnings.empty(), faces == 2);
        }
        read("property float scale_0\nproperty float rot_0\n", "0 0 0 1 1\n1 0 0 1 1\n0 1 0 1 1\n");
        VERIFY_MENTIONS(warnings.back().c_str(), "is a Gaussian splat");
    }

    void fbx_curves_play_between_their_keys() {
        for (const auto& [flags, expected] : {std::pair{constant, 0.0}, {linear, 0.25}, {cubic, 0.15625}}) {
            TextFbx file;
            file.animate(2, "Lcl Translation", 'X', 0, 1, flags);
            VERIFY_BELOW(std::abs(file.top_at(0.25).x() - expected), 5e-3);
        }
    }

    void fbx_turns_about_its_pivot_the_long_way_round() {
        TextFbx file;
        file.child = {"RotationPivot=0,1,0", "GeometricScaling=1,2,1"};
        file.animate(2, "Lcl Rotation", 'Z', 0, 360, linear);
        VERIFY_BELOW((file.top_at(0.25) - Vec3(-3, 1, 0)).norm(), 1e-2);
        VERIFY_BELOW((file.top_at(0.6) - Vec3(-3 * std::sin(1.2 * M_PI), 1 + 3 * std::cos(1.2 * M_PI), 0)).norm(),
                     2e-2);
    }

    void an_fbx_pre_rotation_may_be_for_limits_alone() {
        for (const auto& [for_limits, top] : {std::pair{"0", Vec3(-2, 0, 0)}, {"1", Vec3(0, 2, 0)}}) {
            TextFbx file;
            file.child = {"RotationActive=1", "PreRotation=0,0,90", QString("RotationSpaceForLimitOnly=") + for_limits};
            VERIFY_BELOW((file.read().mesh.positions.col(2) - top).norm(), 1e-6);
        }
    }

    void fbx_vertices_without_weights_stay_with_their_object() {
        TextFbx file;
        file.skin_top("Linear");
        const Rig rig = file.read().rig.value();
        const Points saved = skin(rig, rig.resting_pose());
        VERIFY_BELOW((saved.col(1) - Vec3(1, 0, 0)).norm() + (saved.col(2) - Vec3(0, 2, 1)).norm(), 1e-6);
        QVERIFY(file.warnings.empty());
    }

    void an_fbx_names_what_would_change_its_shape() {
        TextFbx file;
        file.skin_top("Blend");
        file.geometry = "Smoothness: 3\nRenderDivisionLevels: 1\n";
        file.animate(2, "Lcl Translation", 'X', 0, 1, linear);
        file.links += "C: \"OO\",1,3\n";
        file.read();
        for (const char* words : {"subdivision", "dual-quaternion", "keys on skinned objects", "copies of a skinned"})
            VERIFY_MENTIONS(file.warnings.at(0).c_str(), words);
    }

    void fbx_scale_may_be_inherited_or_not() {
        for (const auto& [inheritance, height] : {std::pair{"InheritType=1", 9.0}, {"InheritType=2", 5.0}}) {
            TextFbx file;
            file.child = {inheritance, "Lcl Translation=0,1,0"};
            file.animate(3, "Lcl Scaling", 'Y', 1, 3, linear);
            VERIFY_BELOW(std::abs(file.top_at(1).y() - height), 1e-6);
        }
    }

    void fbx_shaders_give_their_maps() {
        for (const auto& [colour, map, slot] :
             {std::tuple{"DiffuseColor", "ShininessExponent", TextureSlot::Roughness},
              {"Maya|base_color", "Maya|TEX_metallic_map", TextureSlot::Metallic},
              {"Maya|baseColor", "Maya|opacity", TextureSlot::Opacity},
              {"3dsMax|Parameters|base_color", "3dsMax|Parameters|emit_color_map", TextureSlot::Emissive}}) {
            TextFbx file;
            file.material = {QString(colour) + "=1,0.5,0"};
            file.connect_map(map);
            file.connect_map("Maya|coat");
            const Material material = file.read().mesh.surface->materials.at(0);
            QCOMPARE(material.colour, Colour(1, 0.5, 0, 1));
            QCOMPARE(material.texture(slot).name, "map");
            VERIFY_MENTIONS(file.warnings.at(0).c_str(), "map for \"coat\"");
        }
    }

    void old_fbx_is_called_old() {
        VERIFY_MENTIONS(refusal([] { TextFbx().read(6100); }), "old FBX 6100");
    }

    void zbrush_obj_has_polypaint_and_a_nul() {
        const Mesh mesh = read_obj(Scratch(), std::string("#MRGB ffff0000ff00ff00\n#MRGB ff808080\nf 1 2 3\n") + '\0');
        QCOMPARE(mesh.surface->colours.at(1), Colour(0, 1, 0, 1));
        VERIFY_BELOW(std::abs(mesh.surface->colours[2][0] - 0.216), 1e-3);
    }

    void obj_groups_are_objects_unless_it_names_objects() {
        const Scratch folder;
        QCOMPARE(read_obj(folder, "g default\ng arm body\nf 1 2 3\ng leg\nf 3 2 1\n").surface->parts,
                 (std::vector<std::string>{"arm", "leg"}));
        QCOMPARE(read_obj(folder, "o body\ng red\nf 1 2 3\ng blue\nf 3 2 1\n").surface->parts,
                 std::vector<std::string>{"body"});
    }

    void mtl_maps_keep_their_options() {
        const Scratch folder;
        write_file(folder / "my map.png", random_texture(1).bytes);
        write_file(folder / "a.mtl",
                   "newmtl m\nmap_Kd -s 2 4 1 -clamp on my map.png\nmap_Bump -bm 0.5 my map.png\nmap_d my map.png\n");
        const Material material = read_obj(folder, "mtllib a.mtl\nusemtl m\nf 1/1 2/1 3/1\n").surface->materials.at(0);
        const Texture& base = material.texture(TextureSlot::BaseColour);
        QVERIFY(base.wrap[0] == Wrap::Clamp && base.transform.scale == Eigen::Vector2f(2, 4) &&
                base.transform.offset == Eigen::Vector2f(0, -3));
        QVERIFY(material.texture(TextureSlot::Normal).strength == 0.5F && material.alpha_mode == "BLEND");
        QVERIFY(material.texture(TextureSlot::Opacity).bytes.data() == base.bytes.data());
    }
};

MARROW_TEST_CLASS(ArtistFilesTest);
#include "artist_files_test.moc"
