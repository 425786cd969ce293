#include "ui/viewport/gpu_mesh.h"

#include "core/io/mesh/images.h"
#include "core/io/mesh/plain_material.h"
#include "core/io/mesh/primitives.h"
#include "core/io/mesh/separate_maps.h"

namespace marrow::ui {
namespace {

constexpr int normal_map_unit = 6; ///< After those of the skin, the tints and the marks.

Eigen::Vector2f place_on_base_map(const Surface& surface, int material, int corner) {
    if (surface.uvs.empty() || material >= count_of(surface.materials))
        return {0, 0};
    const Texture& map = surface.materials[material].texture(TextureSlot::BaseColour);
    const Eigen::Vector2f& uv = surface.uv_set(map.uv_set < surface.uv_set_count() ? map.uv_set : 0)[corner];
    return offset_with_v_up(map.transform).cast<float>() +
           Eigen::Rotation2Df(map.transform.rotation) * uv.cwiseProduct(map.transform.scale);
}

/// Null if the image cannot be decoded.
std::shared_ptr<QOpenGLTexture> upload(const Texture& map) {
    const std::optional<Image> decoded = decode_image(map);
    const QImage image =
        decoded ? QImage(decoded->pixels[0].data(), decoded->width, decoded->height, QImage::Format_RGBA8888)
                : QImage::fromData(QByteArrayView(map.bytes.str()));
    if (image.isNull())
        return nullptr;
    auto texture = std::make_shared<QOpenGLTexture>(image);
    texture->setMinMagFilters(QOpenGLTexture::LinearMipMapLinear, QOpenGLTexture::Linear);
    return texture;
}

} // namespace

GpuMesh::GpuMesh(Gl& gl) : gl_(gl) {
    array_.create();
}

bool GpuMesh::set(const Mesh& mesh) {
    const bool is_new =
        mesh.surface != surface_ || has_normals_ == mesh.normals.empty() || mesh.vertex_count() != count_of(positions_);
    if (!is_new && mesh.positions == positions_)
        return false;
    const QOpenGLVertexArrayObject::Binder binder(&array_);
    if (is_new)
        set_surface(mesh);
    set_positions(mesh);
    return true;
}

void GpuMesh::set_surface(const Mesh& mesh) {
    surface_ = mesh.surface;
    has_normals_ = !mesh.normals.empty();
    vertices_.clear();
    corners_.clear();
    batches_.clear();
    std::vector<int> indices;
    std::vector<int> materials;
    for (const Primitive& primitive : split_into_primitives(mesh, true)) {
        batches_.push_back({count_of(indices), count_of(primitive.faces.corners), primitive.material});
        for (const int index : primitive.faces.corners)
            indices.push_back(count_of(vertices_) + index);
        vertices_.insert(vertices_.end(), primitive.vertices.begin(), primitive.vertices.end());
        corners_.insert(corners_.end(), primitive.corners.begin(), primitive.corners.end());
        materials.resize(vertices_.size(), primitive.material);
    }
    std::vector<std::array<float, 6>> looks;
    for (int i = 0; i < count_of(vertices_); ++i) {
        const Eigen::Vector2f uv = place_on_base_map(*surface_, materials[i], std::max(corners_[i], 0));
        const Colour colour = surface_->colours.empty() ? Colour(1, 1, 1, 1) : surface_->colours[vertices_[i]];
        looks.push_back({uv.x(), uv.y(), colour[0], colour[1], colour[2], colour[3]});
    }
    fill(indices_, indices);
    fill(looks_, looks);
    lay_out(gl_, 2, {2, 4});
    fill(sources_, vertices_);
    gl_.glEnableVertexAttribArray(4);
    gl_.glVertexAttribIPointer(4, 1, GL_INT, 0, nullptr);

    textures_.clear();
    std::map<const char*, std::shared_ptr<QOpenGLTexture>> uploaded;
    const auto shared = [&](const Texture& map) {
        const auto [entry, is_new] = uploaded.try_emplace(map.bytes.data());
        return is_new ? entry->second = upload(map) : entry->second;
    };
    normal_maps_.clear();
    for (const Material& material : surface_->materials) {
        const Texture& colour = material.texture(TextureSlot::BaseColour);
        const Texture& normal = material.texture(TextureSlot::Normal);
        textures_.push_back(shared(colour));
        // A vertex has one place for both.
        const bool lies_alike = normal.uv_set == colour.uv_set && normal.transform == colour.transform;
        normal_maps_.push_back(lies_alike && !surface_->uvs.empty() ? shared(normal) : nullptr);
    }
    if (!has_normals_) {
        welding_ = weld(std::array{&mesh.positions});
        welded_triangles_ = welding_.apply(mesh.triangles());
    }
}

void GpuMesh::set_positions(const Mesh& mesh) {
    positions_ = mesh.positions;
    origin_ = bounds(positions_).center();
    const Points smooth =
        has_normals_ ? Points() : area_vectors(gather(positions_, welding_.sources), welded_triangles_);
    std::vector<Vec3f> shape;
    shape.reserve(2 * vertices_.size());
    for (int i = 0; i < count_of(vertices_); ++i) {
        shape.emplace_back((positions_.col(vertices_[i]) - origin_).cast<float>());
        shape.push_back(has_normals_ ? mesh.normals[std::max(corners_[i], 0)]
                                     : Vec3f(smooth.col(welding_.of_vertex[vertices_[i]]).normalized().cast<float>()));
    }
    fill(shape_, shape);
    lay_out(gl_, 0, {3, 3});
}

void GpuMesh::draw(QOpenGLShaderProgram& program) {
    const QOpenGLVertexArrayObject::Binder binder(&array_);
    for (const auto& [first, count, index] : batches_) {
        const bool has_material = index < count_of(textures_);
        program.setUniformValue(
            "material_colour",
            to_qt(Vec3f((has_material ? surface_->materials[index] : plain_material(*surface_)).colour.head<3>())));
        const bool has_normal_map = has_material && normal_maps_[index];
        program.setUniformValue("normal_strength",
                                has_normal_map ? surface_->materials[index].texture(TextureSlot::Normal).strength
                                               : 0.0F);
        program.setUniformValue("normal_texture", normal_map_unit);
        if (has_normal_map)
            normal_maps_[index]->bind(normal_map_unit, QOpenGLTexture::ResetTextureUnit);
        program.setUniformValue("has_texture", has_material && textures_[index]);
        if (has_material && textures_[index]) {
            const Material& material = surface_->materials[index];
            constexpr std::array modes{QOpenGLTexture::Repeat, QOpenGLTexture::ClampToEdge,
                                       QOpenGLTexture::MirroredRepeat};
            const auto [along_u, along_v] = material.texture(TextureSlot::BaseColour).wrap;
            textures_[index]->bind(0);
            textures_[index]->setWrapMode(QOpenGLTexture::DirectionS, modes[static_cast<int>(along_u)]);
            textures_[index]->setWrapMode(QOpenGLTexture::DirectionT, modes[static_cast<int>(along_v)]);
            program.setUniformValue("alpha_cutoff", material.alpha_mode == "MASK"    ? material.alpha_cutoff
                                                    : material.alpha_mode == "BLEND" ? 0.2F
                                                                                     : 0.0F);
        }
        if (count == 0)
            gl_.glDrawArrays(GL_POINTS, 0, count_of(vertices_));
        else
            gl_.glDrawElements(GL_TRIANGLES, count, GL_UNSIGNED_INT,
                               reinterpret_cast<const void*>(first * sizeof(int))); // NOLINT(performance-no-int-to-ptr)
    }
}

} // namespace marrow::ui
