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
        objects += QString("AnimationCurveNode: %1, \"AnimCurveNode::a\", \"\" {}\nAnimationCurve: %2, "
                           "\"AnimCurve::\", \"\" {\nKeyTime: *2 { a: 0,46186158000 }\n"
                           "KeyValueFloat: *2 { a: %3,%4 }\nKeyAttrFlags: *1 { a: %5 }\nKeyAttrDataFloat: *4 { a: "
                           "0,0,218434821,0 }\nKeyAttrRefCount: *1 { a: 2 }\n}\n")
                       .arg(next)
                       .arg(next + 1)
                       .arg(from)
                       .arg(to)
                       .arg(flags);
        links += QString("C: \"OO\",%1,6\nC: \"OP\",%1,%2, \"%3\"\nC: \"OP\",%4,%1, \"d|%5\"\n")
                     .arg(next)
                     .arg(model)
                     .arg(property)
                     .arg(next + 1)
                     .arg(axis);
        next += 2;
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
                "*3 { a: 0,1,-3 }\n}\n"
                "Model: 2, \"Model::child\", \"Mesh\" {\n%3}\nModel: 3, \"Model::parent\", \"Null\" {\n%4}\nMaterial: "
                "4, \"Material::paint\", \"\" {\n%5}\n"
                "AnimationStack: 5, \"AnimStack::take\", \"\" {}\nAnimationLayer: 6, \"AnimLayer::a\", \"\" {}\n%6}\n"
                "Connections: {\nC: \"OO\",1,2\nC: \"OO\",2,3\nC: \"OO\",3,0\nC: \"OO\",4,2\nC: \"OO\",6,5\n%7}\n")
                .arg(QString::number(version), properties({"UnitScaleFactor=100"}), properties(child),
                     properties(parent), properties(material), objects, links);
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
    QString objects;
    QString links;
    int next = 10;
    Scratch folder;
    Warnings warnings;
};

constexpr int constant = 2;
constexpr int linear = 4;
constexpr int cubic = 8;

Mesh read_obj(const Scratch& folder, const std::string& text) {
    Warnings warnings;
    write_file(folder / "a.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\n" + text);
    return load_mesh(folder / "a.obj", {}, warnings);
}

} // namespace

class ArtistFilesTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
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
