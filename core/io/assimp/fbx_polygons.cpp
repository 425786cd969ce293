#include "core/io/assimp/fbx_polygons.h"

#include "core/base/error.h"
#include "core/base/limits.h"
#include "core/io/assimp/assimp_types.h"
#include "core/io/assimp/fbx_additions.h"
#include "core/io/text.h"

#include <assimp/Importer.hpp>
#include <assimp/scene.h>

namespace marrow {
namespace {

using P = FbxProperty;

FbxNode object_record(const std::string& kind, std::int64_t id, const std::string& name, const std::string& subkind) {
    return {kind,
            {P::id(id), fbx_name(name, kind), P::text(subkind)},
            {{"Version", {P::integer(232)}}, {"ShadingModel", {P::text("phong")}}, {"Properties70"}}};
}

/// A file of this geometry alone. Assimp gives each corner a vertex of its own, so each control point is placed at its
/// own number, by which it is known again.
std::string file_of_one_geometry(const FbxNode& source, std::size_t points, int material_count) {
    constexpr std::uint32_t version = 7500;
    FbxNode geometry = object_record("Geometry", 1, "", "Mesh");
    std::ranges::copy_if(source.children, std::back_inserter(geometry.children), [](const FbxNode& child) {
        return child.name == "PolygonVertexIndex" || child.name.starts_with("Layer");
    });
    std::vector<double> numbered(3 * points);
    for (std::size_t point = 0; point < points; ++point)
        numbered[3 * point] = static_cast<double>(point);
    geometry.children.push_back({"Vertices", {P::array(numbered)}});
    FbxNode objects{"Objects", {}, {object_record("Model", 2, "mesh", "Mesh")}};
    objects.children.push_back(std::move(geometry));
    FbxNode links{"Connections"};
    const auto link = [&](std::int64_t child, std::int64_t parent) {
        links.children.push_back({"C", {P::text("OO"), P::id(child), P::id(parent)}});
    };
    link(2, 0);
    link(1, 2);
    for (int material = 0; material < material_count; ++material) {
        objects.children.push_back(object_record("Material", 3 + material, std::to_string(material), ""));
        link(3 + material, 2);
    }
    FbxFile file{version, {"", {}, {{"FBXHeaderExtension", {}, {{"FBXVersion", {P::integer(version)}}}}, links}}};
    file.root.children.push_back(std::move(objects));
    return serialise_fbx(file);
}

void add_corner_attributes(const aiMesh& source, unsigned corner, MeshBuilder& mesh) {
    Surface& surface = mesh.surface;
    if (source.HasNormals())
        mesh.normals.emplace_back(from_assimp(source.mNormals[corner]).cast<float>());
    if (source.HasNormals() && source.HasTangentsAndBitangents()) {
        const Vec3 tangent = from_assimp(source.mTangents[corner]);
        const double hand =
            from_assimp(source.mNormals[corner]).cross(tangent).dot(from_assimp(source.mBitangents[corner]));
        mesh.tangents.emplace_back(tangent.x(), tangent.y(), tangent.z(), hand < 0 ? -1 : 1);
    }
    for (int set = 0; set < max_uv_sets && source.HasTextureCoords(set); ++set) {
        surface.more_uvs.resize(std::max(set, count_of(surface.more_uvs)));
        (set == 0 ? surface.uvs : surface.more_uvs[set - 1])
            .emplace_back(source.mTextureCoords[set][corner].x, source.mTextureCoords[set][corner].y);
    }
}

/// The control point's vertex that has this colour.
int vertex_in_colour(FbxPolygons& polygons, int point, const aiColor4D& given, std::vector<bool>& is_coloured) {
    MeshBuilder& mesh = polygons.mesh;
    std::vector<Colour>& colours = mesh.surface.colours;
    const Colour colour = linear_colour({given.r, given.g, given.b, given.a});
    colours.resize(mesh.positions.size(), Colour::Ones());
    if (!is_coloured[point])
        colours[point] = colour;
    is_coloured[point] = true;
    for (const int vertex : polygons.copies[point]) {
        if (colours[vertex] == colour)
            return vertex;
    }
    mesh.positions.push_back(Vec3(mesh.positions[point]));
    colours.push_back(colour);
    return polygons.copies[point].emplace_back(count_of(colours) - 1);
}

} // namespace

FbxPolygons decode_polygons(const FbxObjects& file, const FbxObject& geometry, int material_count) {
    const std::vector<double> coordinates = file.numbers(*geometry.record, "Vertices");
    require_at_most(coordinates.size() / 3, max_vertices, "vertices", file.subject());
    FbxPolygons polygons;
    MeshBuilder& mesh = polygons.mesh;
    for (int point = 0; std::size_t{3} * point + 2 < coordinates.size(); ++point) {
        mesh.positions.emplace_back(&coordinates[std::size_t{3} * point]);
        polygons.copies.push_back({point});
    }
    const std::vector<double> corners = file.numbers(*geometry.record, "PolygonVertexIndex");
    require_at_most(corners.size(), max_corners, "face corners", file.subject());
    if (mesh.positions.empty() || corners.empty())
        return polygons;
    for (const FbxNode& layer : geometry.record->children) {
        if (!layer.name.starts_with("LayerElement"))
            continue;
        for (const FbxNode& list : layer.children)
            list.at(0).as_numbers(file.subject()); // Assimp would allocate whatever a damaged count asks for.
        if (layer.name == "LayerElementUV" && count_of(mesh.surface.uv_names) < max_uv_sets)
            mesh.surface.uv_names.push_back(valid_utf8(layer.find("Name").at(0).as_text()));
    }
    const std::string bytes = file_of_one_geometry(*geometry.record, mesh.positions.size(), material_count);
    Assimp::Importer importer;
    const aiScene* scene = importer.ReadFileFromMemory(bytes.data(), bytes.size(), 0, "fbx");
    if (scene == nullptr || scene->mNumMeshes == 0)
        throw InputError(file.subject(), "the faces of " + quote(geometry.name()) + " are damaged",
                         "Export the file again.");
    std::vector<bool> is_coloured(mesh.positions.size());
    std::vector<int> vertices;
    for (const aiMesh* source : std::span(scene->mMeshes, scene->mNumMeshes)) {
        const auto material =
            static_cast<int>(parse_integer(scene->mMaterials[source->mMaterialIndex]->GetName().C_Str())
                                 .value_or(material_count > 0 ? 0 : -1));
        for (const aiFace& face : std::span(source->mFaces, source->mNumFaces)) {
            if (face.mNumIndices < 3)
                continue;
            vertices.clear();
            for (const unsigned corner : std::span(face.mIndices, face.mNumIndices)) {
                const auto point = static_cast<int>(source->mVertices[corner].x);
                vertices.push_back(source->HasVertexColors(0)
                                       ? vertex_in_colour(polygons, point, source->mColors[0][corner], is_coloured)
                                       : point);
                add_corner_attributes(*source, corner, mesh);
            }
            mesh.surface.add_face(vertices);
            mesh.surface.face_materials.push_back(material);
        }
    }
    return polygons;
}

} // namespace marrow
