#include "core/io/mesh/mesh_builder.h"
#include "core/io/mesh/plain_material.h"
#include "core/io/text.h"
#include "core/io/writers.h"
#include "core/rig/skinning/skinning.h"

namespace marrow {
namespace {

template <class Vector>
std::string numbers(const Vector& values) {
    std::string text;
    for (const auto value : values)
        text += " " + format_number(value);
    return text;
}

std::string material_library(ExportJob& job) {
    std::string text;
    for (const Material& material : job.rig.mesh.surface->materials) {
        text += "newmtl " + material.name + "\nKd" + numbers(material.colour.head<3>()) + "\nKe" +
                numbers(material.emissive) + "\nd " + format_number(material.colour.w()) + "\nPr " +
                format_number(material.roughness) + "\nPm " + format_number(material.metallic) + "\n";
        for (const auto& [keyword, slot] : {std::pair{"map_Kd ", TextureSlot::BaseColour},
                                            {"norm ", TextureSlot::Normal},
                                            {"map_Ke ", TextureSlot::Emissive},
                                            {"map_d ", TextureSlot::Opacity},
                                            {"map_Pr ", TextureSlot::Roughness},
                                            {"map_Pm ", TextureSlot::Metallic},
                                            {"map_Ks ", TextureSlot::Specular},
                                            {"bump ", TextureSlot::Height}}) {
            if (!material.texture(slot).bytes.empty())
                text += keyword + std::string(material.texture(slot).wrap[0] == Wrap::Clamp ? "-clamp on " : "") +
                        job.texture_beside(material.texture(slot)) + "\n";
        }
    }
    return text;
}

/// UVs and faces, which are the same in every frame.
std::string surface_text(const Mesh& mesh, bool has_materials) {
    const Surface& surface = *mesh.surface;
    std::string text;
    for (const Eigen::Vector2f& uv : surface.uvs)
        text += "vt" + numbers(uv) + "\n";
    for (int face = 0; face < surface.face_count(); ++face) {
        if (face == 0 || surface.face_parts[face] != surface.face_parts[face - 1])
            text += "o " + surface.parts[surface.face_parts[face]] + "\n";
        if (has_materials && (face == 0 || surface.face_materials[face] != surface.face_materials[face - 1]))
            text += "usemtl " + surface.materials[surface.face_materials[face]].name + "\n";
        text += "f";
        for (int corner = surface.face_starts[face]; corner < surface.face_starts[face + 1]; ++corner) {
            const std::string own = std::to_string(corner + 1);
            text += " " + std::to_string(surface.corners[corner] + 1);
            text += !mesh.normals.empty() ? "/" + (surface.uvs.empty() ? "" : own) + "/" + own
                    : surface.uvs.empty() ? ""
                                          : "/" + own;
        }
        text += "\n";
    }
    return text;
}

std::string pose_text(const Mesh& mesh) {
    // Seven digits of the mesh's own size are plenty, unless it lies far from the origin.
    const bool is_far = mesh.positions.cwiseAbs().maxCoeff() > 8 * diagonal(mesh.positions);
    std::string text;
    for (int vertex = 0; vertex < mesh.vertex_count(); ++vertex) {
        const Vec3 position = mesh.positions.col(vertex);
        text += "v" + (is_far ? numbers(position) : numbers(position.cast<float>().eval()));
        text += mesh.surface->colours.empty()
                    ? "\n"
                    : numbers(encoded_colour(mesh.surface->colours[vertex]).head<3>().eval()) + "\n";
    }
    for (const Vec3f& normal : mesh.normals)
        text += "vn" + numbers(normal) + "\n";
    return text;
}

} // namespace

void write_obj_sequence(ExportJob& job) {
    const Rig& rig = job.rig;
    const std::string stem = to_text(job.path.stem());
    const std::vector<Material>& materials = rig.mesh.surface->materials;
    const bool has_materials = materials.size() != 1 || materials[0] != plain_material(*rig.mesh.surface);
    const std::string header = has_materials ? "mtllib " + stem + ".mtl\n" : "";
    if (has_materials)
        job.files.add(job.path.parent_path() / to_path(stem + ".mtl"), material_library(job));
    const std::string faces = surface_text(rig.mesh, has_materials);
    if (rig.clips.empty())
        job.files.add(job.path,
                      header + pose_text(reposed(rig.mesh, skin_with_morphs(rig, rig.resting_pose()))) + faces);

    int frame = 0;
    for (const Clip& clip : rig.clips) {
        for (const Key& key : clip.keys) {
            std::string name = std::to_string(++frame);
            name.insert(0, stem + "-" + std::string(4 - std::min<std::size_t>(4, name.size()), '0')).append(".obj");
            job.files.add(job.path.parent_path() / to_path(name),
                          (header + pose_text(reposed(rig.mesh, skin_with_morphs(rig, key.pose, key.morph_weights))))
                              .append(faces));
        }
    }
}

} // namespace marrow
