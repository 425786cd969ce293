#include "core/io/gltf/gltf_writing.h"
#include "core/io/load/load_asset.h"
#include "core/rig/skinning/skinning.h"
#include "tests/support/character.h"
#include "tests/support/check.h"

#include <draco/compression/encode.h>
#include <draco/mesh/triangle_soup_mesh_builder.h>
#include <meshoptimizer.h>

using namespace marrow;
using namespace marrow::testing;

namespace {

using Json = nlohmann::json;

/// One triangle whose top vertex follows a joint at (0, 1, 0), under another at the origin, under an armature.
struct Triangle3 {
    Triangle3() {
        json =
            Json::parse(R"({"asset": {"version": "2.0"}, "scenes": [{"nodes": [0, 3]}], "skins": [{"joints": [1, 2]}],
            "nodes": [{"children": [1]}, {"name": "low", "children": [2]}, {"name": "top", "translation": [0, 1, 0]}, {"mesh": 0, "skin": 0}],
            "meshes": [{"primitives": [{}]}]})");
        attributes() = {{"POSITION", add(positions, "VEC3")},
                        {"JOINTS_0", add<std::uint8_t>({0, 0, 0, 0, 0, 0, 0, 0, 1, 0, 0, 0}, "VEC4")},
                        {"WEIGHTS_0", add<std::uint8_t>({255, 0, 0, 0, 255, 0, 0, 0, 255, 0, 0, 0}, "VEC4", true)}};
        json["skins"][0]["inverseBindMatrices"] = bind_matrices(-1);
    }

    template <class Value>
    int add(const std::vector<Value>& values, const std::string& type, bool is_normalised = false) {
        const std::size_t width = type == "SCALAR" ? 1 : type == "MAT4" ? 16 : type[3] - '0';
        const std::size_t view =
            append_view(glb, {reinterpret_cast<const char*>(values.data()), values.size() * sizeof(Value)});
        json["accessors"].push_back({{"bufferView", view},
                                     {"type", type},
                                     {"count", values.size() / width},
                                     {"normalized", is_normalised},
                                     {"componentType", std::is_floating_point_v<Value> ? 5126
                                                       : sizeof(Value) == 1            ? 5121
                                                                                       : 5123}});
        return count_of(json["accessors"]) - 1;
    }

    int bind_matrices(float top) {
        return add<float>(
            {1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, top, 0, 1}, "MAT4");
    }

    void animate(const char* path, const char* interpolation, const std::vector<float>& values, const char* type) {
        const Json sampler{
            {"input", add<float>({0, 1}, "SCALAR")}, {"output", add(values, type)}, {"interpolation", interpolation}};
        json["animations"][0] = {{"samplers", {sampler}},
                                 {"channels", {{{"sampler", 0}, {"target", {{"node", 2}, {"path", path}}}}}}};
    }

    Json& attributes() { return json["meshes"][0]["primitives"][0]["attributes"]; }

    Asset read(const std::string& name = "a.glb") {
        json["buffers"][0]["byteLength"] = glb.buffer.size();
        write_file(folder / name, name.ends_with(".gltf") ? json.dump() : glb.to_glb());
        return load_asset(folder / name, {}, warnings);
    }

    /// Where a vertex is at a time of the first clip.
    Vec3 played(double time, int vertex = 2) {
        const Rig rig = read().rig.value();
        return skin(rig, rig.clips.at(0).sample(time)).col(vertex);
    }

    const std::vector<float> positions{0, 0, 0, 1, 0, 0, 0, 2, 0};
    Glb glb;
    Json& json = glb.document;
    Scratch folder;
    Warnings warnings;
};

const std::vector<float> quarter_turn{0, 0, 0, 1, 0, 0, std::sqrt(0.5F), std::sqrt(0.5F)};

} // namespace

class GltfReadingTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void integers_and_sparse_lists_are_read() {
        Triangle3 file;
        file.attributes()["TEXCOORD_0"] = file.add<std::uint16_t>({0, 0, 65535, 0, 0, 65535}, "VEC2", true);
        const int place = file.add<std::uint16_t>({1}, "SCALAR");
        const int value = file.add<float>({3, 0, 0}, "VEC3");
        file.json["accessors"][0]["sparse"] = {{"count", 1},
                                               {"indices", {{"bufferView", place}, {"componentType", 5123}}},
                                               {"values", {{"bufferView", value}}}};
        file.json["accessors"][1]["sparse"] = {{"count", 0}};
        const Asset asset = file.read("a.vrm");
        QCOMPARE(asset.mesh.positions(0, 1), 3);
        QCOMPARE(asset.mesh.surface->uvs[1], Eigen::Vector2f(1, 1));
        QCOMPARE(asset.rig->weights.weight(2, 1), 1);
    }

    void meshopt_and_draco_are_unpacked() {
        Triangle3 packed;
        std::vector<std::uint8_t> bytes(meshopt_encodeVertexBufferBound(3, 12));
        bytes.resize(meshopt_encodeVertexBuffer(bytes.data(), bytes.size(), packed.positions.data(), 3, 12));
        Json packing = packed.json["bufferViews"][packed.add(bytes, "SCALAR")];
        packing.update({{"byteStride", 12}, {"count", 3}, {"mode", "ATTRIBUTES"}});
        packed.json["bufferViews"][0] = {
            {"buffer", 1}, {"byteLength", 36}, {"extensions", {{"EXT_meshopt_compression", packing}}}};
        packed.json["buffers"][1] = {{"byteLength", 36}};
        const Points expected = Triangle3().read().mesh.positions;
        QCOMPARE(packed.read().mesh.positions, expected);

        Triangle3 file;
        draco::TriangleSoupMeshBuilder builder;
        builder.Start(1);
        const int id = builder.AddAttribute(draco::GeometryAttribute::POSITION, 3, draco::DT_FLOAT32);
        builder.SetAttributeValuesForFace(id, draco::FaceIndex(0), file.positions.data(), &file.positions[3],
                                          &file.positions[6]);
        draco::EncoderBuffer encoded;
        QVERIFY(draco::Encoder().EncodeMeshToBuffer(*builder.Finalize(), &encoded).ok());
        file.json["accessors"][0].erase("bufferView");
        file.json["meshes"][0]["primitives"][0]["extensions"]["KHR_draco_mesh_compression"] = {
            {"bufferView", append_view(file.glb, {encoded.data(), encoded.size()})},
            {"attributes", {{"POSITION", id}}}};
        VERIFY_BELOW(unordered_gap(file.read().mesh.positions, expected), 1e-6);
    }

    void quantised_draco_is_scaled_by_its_accessors_type() {
        for (const auto& [type, code, one] :
             {std::tuple{draco::DT_INT16, 5122, 32767}, {draco::DT_UINT16, 5123, 65535}}) {
            Triangle3 file;
            const auto full = static_cast<std::uint16_t>(one);
            const std::array<std::uint16_t, 9> corners{0, 0, 0, full, 0, 0, 0, full, 0};
            draco::TriangleSoupMeshBuilder builder;
            builder.Start(1);
            const int id = builder.AddAttribute(draco::GeometryAttribute::POSITION, 3, type);
            builder.SetAttributeValuesForFace(id, draco::FaceIndex(0), corners.data(), &corners[3], &corners[6]);
            draco::EncoderBuffer encoded;
            QVERIFY(draco::Encoder().EncodeMeshToBuffer(*builder.Finalize(), &encoded).ok());
            file.json["accessors"][0] = {{"type", "VEC3"}, {"count", 3}, {"componentType", code}, {"normalized", true}};
            file.json["meshes"][0]["primitives"][0]["extensions"]["KHR_draco_mesh_compression"] = {
                {"bufferView", append_view(file.glb, {encoded.data(), encoded.size()})},
                {"attributes", {{"POSITION", id}}}};
            VERIFY_BELOW((bounds(file.read().mesh.positions).sizes() - Vec3(1, 1, 0)).norm(), 1e-6);
        }
    }

    void a_uri_may_have_escapes() {
        Triangle3 file;
        file.json["buffers"][0]["uri"] = "my%20data+1.bin";
        VERIFY_MENTIONS(refusal([&] { file.read("a.gltf"); }), "my data+1.bin");
        write_file(file.folder / "my data+1.bin", file.glb.buffer);
        QCOMPARE(file.read("a.gltf").mesh.vertex_count(), 3);
    }

    void steps_and_cubics_play_between_their_keys() {
        Triangle3 file;
        file.animate("translation", "CUBICSPLINE", {0, 0, 0, 0, 1, 0, 0, 0, 0, 0, 0, 0, 1, 1, 0, 0, 0, 0}, "VEC3");
        for (const double t : {0.1, 0.3, 0.77})
            VERIFY_BELOW(std::abs(file.played(t).x() - t * t * (3 - 2 * t)), 5e-3);
        file.animate("translation", "STEP", {0, 1, 0, 1, 1, 0}, "VEC3");
        QCOMPARE(file.played(0.999).x(), 0);
        QCOMPARE(file.played(1).x(), 1);
    }

    void skins_play_however_they_were_bound() {
        Triangle3 stretched;
        stretched.animate("rotation", "LINEAR", quarter_turn, "VEC4");
        stretched.json["nodes"][0]["scale"] = {3, 1, 1};
        VERIFY_BELOW((stretched.played(1) - Vec3(-3, 1, 0)).norm(), 1e-5);

        Triangle3 unbound;
        unbound.animate("rotation", "LINEAR", quarter_turn, "VEC4");
        unbound.json["skins"][0].erase("inverseBindMatrices");
        VERIFY_BELOW((unbound.played(1) - Vec3(-2, 1, 0)).norm(), 1e-5);

        Triangle3 two;
        two.animate("rotation", "LINEAR", quarter_turn, "VEC4");
        two.json["skins"][1] = {{"joints", {1, 2}}, {"inverseBindMatrices", two.bind_matrices(-1.5F)}};
        two.json["nodes"][4] = {{"mesh", 0}, {"skin", 1}};
        two.json["scenes"][0]["nodes"].push_back(4);
        VERIFY_BELOW((two.played(1, 2) - Vec3(-1, 1, 0)).norm() + (two.played(1, 5) - Vec3(-0.5, 1, 0)).norm(), 1e-5);
    }

    void specular_glossiness_shows_its_colour() {
        Triangle3 file;
        file.json["meshes"][0]["primitives"][0]["material"] = 0;
        file.json["materials"][0]["extensions"]["KHR_materials_pbrSpecularGlossiness"] = {
            {"diffuseFactor", {1, 0, 0, 1}}, {"glossinessFactor", 0.75}};
        const Material material = file.read().mesh.surface->materials.at(0);
        QVERIFY(material.colour == Colour(1, 0, 0, 1) && material.metallic == 0 && material.roughness == 0.25F);
        VERIFY_MENTIONS(material.extensions.json.c_str(), "glossinessFactor");
    }

    void what_is_not_carried_or_not_understood_is_named() {
        Triangle3 file;
        file.json["nodes"][0]["camera"] = 0;
        file.json["extensionsUsed"] = {"ACME_fur"};
        file.read();
        VERIFY_MENTIONS(file.warnings.at(0).c_str(), "cameras and extension \"ACME_fur\"");
        file.json["extensionsRequired"] = {"ACME_fur"};
        VERIFY_MENTIONS(refusal([&] { file.read(); }), "needs the glTF extension");
    }

    void nodes_may_not_nest_without_end() {
        Triangle3 file;
        std::string collada = "<COLLADA>";
        std::string instanced = collada;
        std::string fbx = "FBXHeaderExtension: { FBXVersion: 7400 }\nObjects: {\n";
        std::string links = "}\nConnections: {\n";
        for (int node = 4; node < 3000; ++node) {
            file.json["nodes"][node - 1]["children"] = {node};
            file.json["nodes"].push_back(Json::object());
            collada += "<node>";
            instanced +=
                QString("<node id=\"n%1\"><instance_node url=\"#n%2\"/></node>").arg(node).arg(node + 1).toStdString();
            fbx += QString("Model: %1, \"Model::a\", \"Null\" {}\n").arg(node).toStdString();
            links += QString("C: \"OO\",%1,%2\n").arg(node).arg(node - 1).toStdString();
        }
        VERIFY_MENTIONS(refusal([&] { file.read(); }), "more than 1000 deep");
        for (const auto& [name, text] : std::map<std::string, std::string>{
                 {"a.dae", collada}, {"b.dae", instanced}, {"a.fbx", fbx + links + "}"}}) {
            write_file(file.folder / name, text);
            VERIFY_MENTIONS(refusal([&, &name = name] { read_asset(file.folder / name, file.warnings); }),
                            "more than 1000 deep");
        }
    }
};

MARROW_TEST_CLASS(GltfReadingTest);
#include "gltf_reading_test.moc"
