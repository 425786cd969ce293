#include "core/bake/baking.h"

#include "core/bake/dense_surface.h"
#include "core/bake/inner_parts.h"
#include "core/bake/tangents.h"
#include "core/base/parallel.h"
#include "core/io/mesh/mesh_builder.h"

namespace marrow {
namespace {

/// In the diagonal: how far along its normal a texel looks for the dense surface.
constexpr double bake_reach = 0.01;

constexpr std::array<const char*, texture_slot_count> map_words{
    "colour", "normal", "metal_rough", "emission", "occlusion", "opacity", "roughness", "metal", "specular", "height"};

using BakedValues = std::map<TextureSlot, std::vector<Colour>>; ///< For each texel.

class Baker {
public:
    Baker(const Mesh& light, const BakeJob& job) : light_(light), job_(job) {
        const Surface& surface = *light.surface;
        for (int face = 0; face < surface.face_count(); ++face)
            faces_.resize(surface.first_triangle(face + 1), face);
        for (const Page& page : job.pages) {
            const Texels texels = texels_of(surface, page, job.pixels);
            texels_.insert(texels_.end(), texels.all.begin(), texels.all.end());
            page_ends_.push_back(count_of(texels_));
        }
        // With no look of their own, eyes are better off with what the scans show of them.
        const bool has_own_look = has_colours(*job.own.dense) || surface.materials.size() > 1;
        keeps_own_look_ =
            !job.scans.empty() && has_own_look ? inner_parts(light) : Eigen::VectorXf::Zero(light.vertex_count());
    }

    void bake_from_own(const std::vector<TextureSlot>& slots) {
        if (!slots.empty())
            add({&job_.own, Eigen::VectorXf::Ones(light_.vertex_count()), false}, slots);
    }

    void bake_from_scans(std::span<const BakeSource* const> scans, const std::vector<TextureSlot>& slots) {
        for (SourceShare& share : share_among(light_, scans)) {
            share.shares.array() *= 1 - keeps_own_look_.array();
            add(share, slots);
        }
        if (!keeps_own_look_.isZero())
            add({&job_.own, keeps_own_look_, false}, slots);
    }

    /// Gives each material its page's maps. Colour and normal maps go to all, and the others to those that had one.
    void lay_maps_on(Surface& surface) {
        for (auto& [slot, values] : values_) {
            parallel_for(count_of(values), 4096, [&values = values, slot = slot](int texel) {
                Colour& value = values[texel];
                if (slot == TextureSlot::Normal)
                    value << (value.head<3>().normalized() + Vec3f::Ones()) / 2, 1;
                else if (slot == TextureSlot::BaseColour)
                    value = encoded_colour(value);
            });
        }
        const std::vector<std::pair<TextureSlot, int>> maps = all_maps();
        std::vector<Texture> textures(maps.size());
        parallel_for(count_of(maps), 1,
                     [&](int map) { textures[map] = texture_of(maps[map].first, maps[map].second); });
        for (int map = 0; map < count_of(maps); ++map) {
            const auto [slot, page] = maps[map];
            for (const int triangle : job_.pages[page]) {
                Material& material = surface.materials[surface.face_materials[faces_[triangle]]];
                Texture& texture = material.texture(slot);
                if (slot == TextureSlot::BaseColour)
                    material.colour.setOnes();
                if (texture.bytes.data() == textures[map].bytes.data() ||
                    (texture.empty() && slot > TextureSlot::Normal))
                    continue;
                const float strength = slot == TextureSlot::Normal ? 1 : texture.strength;
                texture = textures[map];
                texture.strength = strength;
            }
        }
        if (values_.contains(TextureSlot::BaseColour))
            surface.colours.clear();
    }

private:
    std::vector<std::pair<TextureSlot, int>> all_maps() const {
        std::vector<std::pair<TextureSlot, int>> maps;
        for (const auto& [slot, values] : values_) {
            for (int page = 0; page < count_of(page_ends_); ++page)
                maps.emplace_back(slot, page);
        }
        return maps;
    }

    Texture texture_of(TextureSlot slot, int page) const {
        const int first = page == 0 ? 0 : page_ends_[page - 1];
        const int count = page_ends_[page] - first;
        const Image image = padded_image(std::span(texels_).subspan(first, count),
                                         std::span(values_.at(slot)).subspan(first, count), job_.pixels);
        Texture texture;
        texture.name =
            job_.name + (page == 0 ? "" : "_" + std::to_string(page + 1)) + "_" + map_words.at(static_cast<int>(slot));
        texture.wrap = {Wrap::Clamp, Wrap::Clamp};
        return with_image(std::move(texture), image, image.has_alpha() ? 4 : 3);
    }

    void add(const SourceShare& share, const std::vector<TextureSlot>& slots) {
        const bool is_own = share.source == &job_.own;
        const Surface& surface = *light_.surface;
        const Points& fitted = share.source->fitted;
        DenseSurface dense(*share.source->dense, is_own);
        if (share.is_inside_out)
            dense.turn_inside_out();
        // A detail is told from the light mesh as it lies on this scan, so it comes along into any other pose.
        const std::vector<Vec3f> normals = is_own ? light_.normals : corner_normals({fitted, light_.surface});
        const auto tangents = is_own ? light_.tangents : corner_tangents(fitted, surface, surface.uvs, normals);
        std::vector<std::vector<Colour>*> sums;
        for (const TextureSlot slot : slots)
            sums.emplace_back(&values_[slot])->resize(texels_.size(), Colour::Zero());
        const double reach = bake_reach * diagonal(fitted);
        parallel_for(count_of(texels_), 4096, [&](int index) {
            const Texel& texel = texels_[index];
            const Triangle& vertices = surface.triangles[texel.triangle];
            const float weight = share.shares(vertices).dot(texel.barycentric);
            if (weight <= 0)
                return;
            const Eigen::Matrix3f frame =
                tangent_frame(normals, tangents, surface.triangle_corners[texel.triangle], texel.barycentric);
            const SurfacePoint place =
                dense.find(fitted(Eigen::all, vertices) * texel.barycentric.cast<double>(),
                           frame.col(2).normalized().cast<double>(), reach,
                           surface.face_parts.empty() ? 0 : surface.face_parts[faces_[texel.triangle]]);
            for (int i = 0; i < count_of(slots); ++i)
                (*sums[i])[index] += weight * value_at(dense, place, slots[i], frame);
        });
    }

    static Colour value_at(const DenseSurface& dense, const SurfacePoint& place, TextureSlot slot,
                           const Eigen::Matrix3f& frame) {
        if (slot != TextureSlot::Normal)
            return slot == TextureSlot::BaseColour ? dense.colour(place) : dense.map_value(place, slot);
        const Vec3f normal = (frame.inverse() * dense.normal(place)).normalized();
        // One that faces inward is of another layer, and engines keep only red and green anyway.
        return (normal.z() > 0 ? normal : Vec3f::UnitZ()).homogeneous();
    }

    const Mesh& light_;
    const BakeJob& job_;
    std::vector<int> faces_; ///< For each triangle.
    std::vector<Texel> texels_;
    std::vector<int> page_ends_;
    Eigen::VectorXf keeps_own_look_; ///< For each vertex, 1 if it takes nothing from the scans.
    BakedValues values_;
};

} // namespace

Mesh with_baked_maps(Mesh light, const BakeJob& job) {
    using enum TextureSlot;
    light.normals = corner_normals(light);
    light.tangents = corner_tangents(light.positions, *light.surface, light.surface->uvs, light.normals);
    std::vector<const BakeSource*> scans;
    std::vector<const BakeSource*> coloured;
    for (const BakeSource& scan : job.scans) {
        scans.push_back(&scan);
        if (has_colours(*scan.dense))
            coloured.push_back(&scan);
    }
    const Mesh& own = *job.own.dense;
    std::vector<TextureSlot> from_own;
    if (scans.empty())
        from_own.push_back(Normal);
    if (coloured.empty() && (job.has_new_uvs ? has_colours(own) : !own.surface->colours.empty()))
        from_own.push_back(BaseColour);
    for (int slot = static_cast<int>(Normal) + 1; slot < texture_slot_count && job.has_new_uvs; ++slot) {
        if (std::ranges::any_of(own.surface->materials,
                                [&](const Material& material) { return !material.textures.at(slot).empty(); }))
            from_own.push_back(static_cast<TextureSlot>(slot));
    }

    Baker baker(light, job);
    baker.bake_from_own(from_own);
    if (!scans.empty())
        baker.bake_from_scans(scans, coloured == scans ? std::vector{BaseColour, Normal} : std::vector{Normal});
    if (!coloured.empty() && coloured != scans)
        baker.bake_from_scans(coloured, {BaseColour});
    Surface surface = *light.surface;
    surface.materials.resize(std::max<std::size_t>(1, surface.materials.size()));
    surface.face_materials.resize(surface.face_count());
    baker.lay_maps_on(surface);
    light.surface = std::make_shared<const Surface>(std::move(surface));
    return light;
}

} // namespace marrow
