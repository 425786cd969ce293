#include "core/bake/dense_surface.h"

#include "core/bake/tangents.h"
#include "core/io/mesh/mesh_builder.h"
#include "core/io/mesh/separate_maps.h"

namespace marrow {
namespace {

/// In the mesh's size. A ray starts this far back, so that it meets a surface that it starts on.
constexpr double ray_slack = 1e-5;

int wrapped_pixel(double pixel, int size, Wrap wrap) {
    if (wrap == Wrap::Clamp)
        return static_cast<int>(std::clamp(pixel, 0.0, size - 1.0));
    const int period = wrap == Wrap::Mirror ? 2 * size : size;
    const int within = std::clamp(static_cast<int>(pixel - period * std::floor(pixel / period)), 0, period - 1);
    return within < size ? within : period - 1 - within;
}

Colour bilinear(const Image& image, const Texture& texture, const Vec2& own_uv) {
    const Vec2 uv =
        offset_with_v_up(texture.transform) +
        Eigen::Rotation2Dd(texture.transform.rotation) * own_uv.cwiseProduct(texture.transform.scale.cast<double>());
    const Vec2 place =
        uv.allFinite() ? Vec2(uv.x() * image.width - 0.5, (1 - uv.y()) * image.height - 0.5) : Vec2::Zero();
    const Vec2 first = place.array().floor();
    Colour sum = Colour::Zero();
    for (const Vec2& step : {Vec2(0, 0), Vec2(1, 0), Vec2(0, 1), Vec2(1, 1)}) {
        const Vec2 pixel = first + step;
        const auto& [red, green, blue, alpha] =
            image.pixels[std::size_t{1} * wrapped_pixel(pixel.y(), image.height, texture.wrap[1]) * image.width +
                         wrapped_pixel(pixel.x(), image.width, texture.wrap[0])];
        sum += static_cast<float>((1 - (pixel - place).array().abs()).prod()) * Colour(red, green, blue, alpha);
    }
    return sum / 255;
}

std::unique_ptr<SurfaceQuery> query_of(const Mesh& mesh, std::span<const int> triangles) {
    if (triangles.size() == mesh.triangles().size())
        return std::make_unique<SurfaceQuery>(mesh.positions, mesh.triangles());
    std::vector<int> vertices;
    std::vector<Triangle> own;
    for (const int triangle : triangles) {
        own.push_back({count_of(vertices), count_of(vertices) + 1, count_of(vertices) + 2});
        vertices.insert(vertices.end(), mesh.triangles()[triangle].begin(), mesh.triangles()[triangle].end());
    }
    return std::make_unique<SurfaceQuery>(gather(mesh.positions, vertices), own);
}

bool has_map(const Surface& surface, TextureSlot slot) {
    return !surface.uvs.empty() && std::ranges::any_of(surface.materials, [&](const Material& material) {
        return !material.texture(slot).empty();
    });
}

} // namespace

bool has_colours(const Mesh& mesh) {
    return !mesh.surface->colours.empty() || has_map(*mesh.surface, TextureSlot::BaseColour);
}

DenseSurface::DenseSurface(const Mesh& mesh, bool by_object)
    : mesh_(mesh), normals_(corner_normals(mesh)), is_by_object_(by_object && !mesh.surface->face_parts.empty()),
      size_(diagonal(mesh.positions)) {
    const Surface& surface = *mesh.surface;
    for (int face = 0; face < surface.face_count(); ++face) {
        std::vector<int>& triangles = layers_[is_by_object_ ? surface.face_parts[face] : 0].triangles;
        for (int triangle = surface.first_triangle(face); triangle < surface.first_triangle(face + 1); ++triangle) {
            triangles.push_back(triangle);
            faces_.push_back(face);
        }
    }
    for (auto& [object, layer] : layers_)
        layer.query = query_of(mesh, layer.triangles);
    if (has_map(surface, TextureSlot::Normal))
        tangents_ =
            mesh.tangents.empty() ? corner_tangents(mesh.positions, surface, surface.uvs, normals_) : mesh.tangents;
    for (const Material& material : surface.materials) {
        for (const Texture& texture : material.textures) {
            if (texture.empty() || surface.uvs.empty() || images_.contains(texture.bytes.data()))
                continue;
            if (std::optional<Image> image = decode_image(texture))
                images_.emplace(texture.bytes.data(), std::move(*image));
        }
    }
}

SurfacePoint DenseSurface::find(const Vec3& point, const Vec3& normal, double reach, int object) const {
    const Layer& layer = layers_.at(is_by_object_ ? object : 0);
    std::optional<SurfacePoint> best;
    for (const double way : {1.0, -1.0}) {
        const std::optional<SurfacePoint> hit =
            layer.query->cast(point - way * ray_slack * size_ * normal, way * normal);
        if (hit && hit->distance < (best ? best->distance : reach) &&
            outward_ * area_vector(mesh_.positions, mesh_.triangles()[layer.triangles[hit->triangle]]).dot(normal) > 0)
            best = hit;
    }
    SurfacePoint found = best ? *best : layer.query->closest(point).value_or(SurfacePoint{.triangle = 0});
    found.triangle = layer.triangles[found.triangle];
    return found;
}

double DenseSurface::openness(const SurfacePoint& place, const Vec3& normal) const {
    constexpr int rays = 12;
    constexpr double lift = 1e-3; // In its size: clear of a scanner's noise.
    int open = 0;
    for (int ray = 0; ray < rays; ++ray) {
        const Vec3 direction = (2 * normal + sphere_direction(ray, rays)).normalized();
        const auto blocks = [&](const auto& layer) {
            return layer.second.query->cast(place.position + lift * size_ * normal, direction).has_value();
        };
        open += std::ranges::any_of(layers_, blocks) ? 0 : 1;
    }
    return 1.0 * open / rays;
}

const Material* DenseSurface::material_at(const SurfacePoint& place) const {
    const Surface& surface = *mesh_.surface;
    const int material = surface.face_materials.empty() ? 0 : surface.face_materials[faces_[place.triangle]];
    return material < count_of(surface.materials) ? &surface.materials[material] : nullptr;
}

Vec3f DenseSurface::normal(const SurfacePoint& place) const {
    const Triangle& corners = mesh_.surface->triangle_corners[place.triangle];
    const Vec3f shares = place.barycentric.cast<float>();
    const Material* material = material_at(place);
    if (material == nullptr || !images_.contains(material->texture(TextureSlot::Normal).bytes.data()))
        return outward_ *
               (shares[0] * normals_[corners[0]] + shares[1] * normals_[corners[1]] + shares[2] * normals_[corners[2]])
                   .normalized();
    Vec3f mapped = 2 * map_value(place, TextureSlot::Normal).head<3>() - Vec3f::Ones();
    mapped.head<2>() *= material->texture(TextureSlot::Normal).strength;
    return outward_ * (tangent_frame(normals_, tangents_, corners, shares) * mapped).normalized();
}

Colour DenseSurface::colour(const SurfacePoint& place) const {
    const Surface& surface = *mesh_.surface;
    Colour colour = Colour::Ones();
    if (!surface.colours.empty()) {
        colour.setZero();
        for (int i = 0; i < 3; ++i)
            colour += static_cast<float>(place.barycentric[i]) * surface.colours[surface.triangles[place.triangle][i]];
    }
    if (const Material* material = material_at(place))
        colour = colour.cwiseProduct(material->colour)
                     .cwiseProduct(linear_colour(map_value(place, TextureSlot::BaseColour)));
    return colour;
}

Colour DenseSurface::map_value(const SurfacePoint& place, TextureSlot slot) const {
    const Material* material = material_at(place);
    const auto image = material == nullptr ? images_.end() : images_.find(material->texture(slot).bytes.data());
    if (image == images_.end())
        return Colour::Ones();
    const Surface& surface = *mesh_.surface;
    const Texture& texture = material->texture(slot);
    const Uvs& uvs = surface.uv_set(texture.uv_set < surface.uv_set_count() ? texture.uv_set : 0);
    Vec2 uv = Vec2::Zero();
    for (int i = 0; i < 3; ++i)
        uv += place.barycentric[i] * uvs[surface.triangle_corners[place.triangle][i]].cast<double>();
    return bilinear(image->second, texture, uv);
}

void DenseSurface::turn_inside_out() {
    outward_ = -outward_;
}

} // namespace marrow
