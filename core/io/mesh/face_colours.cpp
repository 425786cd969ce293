#include "core/io/mesh/face_colours.h"

namespace marrow {

void apply_face_colours(MeshBuilder& mesh, std::span<const Colour> colours, const std::string& subject,
                        Warnings& warnings) {
    constexpr int most_materials = 32; // Each is a draw call.
    Surface& surface = mesh.surface;
    if (colours.empty())
        return;
    if (!surface.colours.empty() || !surface.materials.empty()) {
        if (std::ranges::count(colours, colours[0]) < count_of(colours))
            warnings.push_back(subject +
                               ": it has a texture or vertex colours too, so its faces' colours are left out.");
        return;
    }
    for (int face = 0; face < count_of(colours) && count_of(surface.materials) <= most_materials; ++face) {
        const auto index =
            std::ranges::find(surface.materials, colours[face], &Material::colour) - surface.materials.begin();
        if (index == count_of(surface.materials))
            surface.materials.push_back({"colour " + std::to_string(index + 1), colours[face]});
        surface.face_materials.push_back(static_cast<int>(index));
    }
    if (count_of(surface.materials) <= most_materials)
        return;
    surface.materials.clear();
    surface.face_materials.clear();
    surface.colours.assign(mesh.positions.size(), Colour::Zero());
    for (int face = 0; face < count_of(colours); ++face) {
        for (int corner = surface.face_starts[face]; corner < surface.face_starts[face + 1]; ++corner)
            surface.colours.at(surface.corners[corner]) += colours[face];
    }
    for (Colour& sum : surface.colours) // Each face is opaque, so the last channel has counted them.
        sum = sum.w() > 0 ? Colour(sum / sum.w()) : Colour::Ones();
    warnings.push_back(subject + ": its faces have many colours, which are blended at the vertices.");
}

} // namespace marrow
