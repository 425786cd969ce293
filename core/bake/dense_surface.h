#pragma once

#include "core/io/mesh/images.h"
#include "core/mesh/query/surface_query.h"
#include <map>

namespace marrow {

/// Whether it has vertex colours or a colour map.
bool has_colours(const Mesh& mesh);

/// A mesh that maps are baked from. It refers to that mesh, and threads may share it.
class DenseSurface {
public:
    /// @param by_object whether a place is sought only on the object that it is said to be of, so that a shirt never
    /// gets the skin's colour. @pre it has faces.
    DenseSurface(const Mesh& mesh, bool by_object);

    /// The nearest place along the normal that faces the same way; or else the nearest of all.
    /// @param normal of unit length. @param reach how far to look along it.
    SurfacePoint find(const Vec3& point, const Vec3& normal, double reach, int object = 0) const;

    /// From 0 where a scanner could not look, to 1 where nothing is in the way.
    double openness(const SurfacePoint& place, const Vec3& normal) const;

    /// Of unit length, with its normal map's detail.
    Vec3f normal(const SurfacePoint& place) const;

    /// Linear: the product of its material's colour, its vertices' and its map's.
    Colour colour(const SurfacePoint& place) const;

    /// As the image has it, or white if there is none.
    Colour map_value(const SurfacePoint& place, TextureSlot slot) const;

    /// Takes it to be wound the other way.
    void turn_inside_out();

private:
    struct Layer {
        std::vector<int> triangles;
        std::unique_ptr<SurfaceQuery> query;
    };

    /// Null if it has none.
    const Material* material_at(const SurfacePoint& place) const;

    const Mesh& mesh_;
    std::map<int, Layer> layers_;
    std::vector<int> faces_; ///< For each triangle.
    std::vector<Vec3f> normals_;
    std::vector<Eigen::Vector4f> tangents_; ///< Only if it has a normal map.
    std::map<const char*, Image> images_;   ///< By their bytes. One that cannot be decoded is missing.
    bool is_by_object_;
    double size_;
    float outward_ = 1;
};

} // namespace marrow
