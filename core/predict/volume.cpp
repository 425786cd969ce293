#include "core/predict/volume.h"

#include "core/base/assertion.h"
#include "core/base/error.h"
#include "core/base/progress.h"
#include "core/predict/solid.h"
#include "core/rig/regions.h"

#include <algorithm>
#include <cmath>

namespace marrow {
namespace {

/// The network halves the grid three times without rounding.
constexpr int size_multiple = 8;

/// Lengths are in cells. The network was trained on channels made with these, so a change calls for training it again.
struct VolumeTuning {
    double margin = 2.5; ///< Both ends together: the grid's two spare cells, and half a cell against rounding up.
    float distance_scale = 0.7F; ///< This and the next three bring their channels to about ±1.
    float curvature_scale = 2;
    float diameter_scale = 0.5F;
    float density_scale = 0.5F;
    float least_area = 1e-6F;           ///< A cell with less has no surface.
    float normal_probe = 0.7F;          ///< How far to each side the signed distance is read, to tell which is out.
    float patch_radius_squared = 6.25F; ///< The curvature patch's weights fall to zero at 2.5 cells.
    float patch_ridge = 0.05F;          ///< It draws the curvatures toward zero where the patch has few cells.
    float ray_step = 0.5F;              ///< Short enough to meet a part that is one cell thick.
    float density_floor = 0.1F;         ///< Added to both sides of the density's ratio, which is then 1 in empty space.
};

constexpr VolumeTuning volume_tuning;

/// Moments by area of the surface in one cell, with positions in cells.
struct Facet {
    float area = 0;
    Vec3f point = Vec3f::Zero();
    Vec3f normal = Vec3f::Zero();
    Vec3f nearest = Vec3f::Constant(1e6F); ///< The sample closest to the cell's centre.

    Vec3f centre() const { return point / area; }
};

class VolumeBuilder {
public:
    VolumeBuilder(const Points& positions, std::span<const Triangle> triangles)
        : grid_(Grid::around(bounds(positions),
                             bounds(positions).sizes().maxCoeff() / (volume_resolution - volume_tuning.margin),
                             size_multiple)),
          solid_(voxelise(grid_, positions, triangles)),
          corners_(((positions.colwise() - grid_.origin) / grid_.spacing).cast<float>()), facets_(grid_.count()) {
        for (const Triangle& triangle : triangles)
            add_triangle(corners_.col(triangle[0]), corners_.col(triangle[1]), corners_.col(triangle[2]));
    }

    Volume build() {
        drop_buried_facets();
        Volume volume{grid_, signed_distances(),
                      std::vector<float>(static_cast<std::size_t>(volume_channels) * grid_.count())};
        const auto channel = [&](int index) {
            return &volume.channels[static_cast<std::size_t>(index) * grid_.count()];
        };
        const Field density = vertex_density();
        for (int cell = 0; cell < grid_.count(); ++cell) {
            channel(0)[cell] = std::copysign(std::log1p(std::abs(volume.distance[cell])), volume.distance[cell]) *
                               volume_tuning.distance_scale;
            channel(4)[cell] = density[cell];
            if (facets_[cell].area == 0)
                continue;
            const Vec3f normal = outward_normal(cell, volume.distance);
            const Eigen::Vector2f principal = curvatures(cell, normal);
            channel(1)[cell] = std::tanh(volume_tuning.curvature_scale * principal[0]);
            channel(2)[cell] = std::tanh(volume_tuning.curvature_scale * principal[1]);
            channel(3)[cell] = volume_tuning.diameter_scale * std::log1p(shape_diameter(cell, normal));
        }
        return volume;
    }

private:
    /// Halves the longest side until a triangle is smaller than a cell.
    void add_triangle(const Vec3f& a, const Vec3f& b, const Vec3f& c) {
        const Vec3f sides((b - a).squaredNorm(), (c - b).squaredNorm(), (a - c).squaredNorm());
        if (sides.maxCoeff() > 1) {
            if (sides[0] < sides.maxCoeff())
                return add_triangle(b, c, a);
            add_triangle(a, (a + b) / 2, c);
            return add_triangle((a + b) / 2, b, c);
        }
        const Vec3f point = (a + b + c) / 3;
        const Vec3f vector = (b - a).cross(c - a) / 2;
        const Vec3f middle = point.array().round();
        Facet& facet = facets_[grid_.index(middle.cast<int>())];
        facet.area += vector.norm();
        facet.point += vector.norm() * point;
        facet.normal += vector;
        if ((point - middle).squaredNorm() < (facet.nearest - middle).squaredNorm())
            facet.nearest = point;
    }

    /// Surface that lies within another shell is no part of the outside.
    void drop_buried_facets() {
        for (int cell = 0; cell < grid_.count(); ++cell) {
            bool exposed = false;
            if (facets_[cell].area > volume_tuning.least_area)
                grid_.around_cell(grid_.cell(cell), 1,
                                  [&](int other, const Cell&) { exposed |= solid_.inside[other] == 0; });
            if (!exposed)
                facets_[cell] = {};
        }
    }

    /// A vector distance transform: each cell passes its nearest surface point on, in sweeps along the axes.
    Field signed_distances() const {
        std::vector<Vec3f> offsets(grid_.count());
        for (int cell = 0; cell < grid_.count(); ++cell)
            offsets[cell] = facets_[cell].nearest - grid_.cell(cell).cast<float>();
        for (int sweep = 0; sweep < 6; ++sweep) {
            poll_cancellation();
            const int stride = grid_.stride(sweep % 3);
            const int span = stride * grid_.size[sweep % 3];
            const Vec3f step = Vec3f::Unit(sweep % 3);
            const auto offer = [&](int cell, const Vec3f& offset) {
                if (offset.squaredNorm() < offsets[cell].squaredNorm())
                    offsets[cell] = offset;
            };
            for (int first = 0; first < grid_.count(); first += span) {
                for (int cell = first + stride; cell < first + span; ++cell)
                    offer(cell, offsets[cell - stride] - step);
                for (int cell = first + span - stride - 1; cell >= first; --cell)
                    offer(cell, offsets[cell + stride] + step);
            }
        }
        Field distances(grid_.count());
        for (int cell = 0; cell < grid_.count(); ++cell)
            distances[cell] = offsets[cell].norm() * (solid_.inside[cell] != 0 ? -1.0F : 1.0F);
        return distances;
    }

    /// The faces' own normal, turned to agree with the distance field, so that their winding plays no part.
    Vec3f outward_normal(int cell, const Field& distances) const {
        const Vec3f normal = facets_[cell].normal.normalized();
        const auto distance_at = [&](float along) {
            return sample(grid_, distances,
                          grid_.origin + grid_.spacing * (facets_[cell].centre() + along * normal).cast<double>());
        };
        return distance_at(volume_tuning.normal_probe) >= distance_at(-volume_tuning.normal_probe) ? normal
                                                                                                   : Vec3f(-normal);
    }

    /// The principal curvatures in 1 / cells, the more convex first. The surface nearby is fitted with
    ///     height = -(a u² + √2 b u v + c v²) / 2
    /// whose curvatures are (a + c) / 2 ± √((a - c)² / 4 + b² / 2). With the √2, the ridge term favours no direction.
    Eigen::Vector2f curvatures(int cell, const Vec3f& normal) const {
        if (normal.isZero())
            return {0, 0};
        constexpr float root_half = 0.70710678F;
        const Vec3f u = normal.unitOrthogonal();
        const Vec3f v = normal.cross(u);
        Eigen::Matrix3f gram = volume_tuning.patch_ridge * Eigen::Matrix3f::Identity();
        Vec3f moments = Vec3f::Zero();
        grid_.around_cell(grid_.cell(cell), 2, [&](int other, const Cell&) {
            if (const Facet& facet = facets_[other]; facet.area > 0) {
                const Vec3f offset = facet.centre() - facets_[cell].centre();
                const Vec3f terms(0.5F * offset.dot(u) * offset.dot(u), root_half * offset.dot(u) * offset.dot(v),
                                  0.5F * offset.dot(v) * offset.dot(v));
                const float weight =
                    facet.area * std::max(0.0F, 1 - offset.squaredNorm() / volume_tuning.patch_radius_squared);
                gram += weight * terms * terms.transpose();
                moments -= weight * offset.dot(normal) * terms;
            }
        });
        const Vec3f shape = gram.inverse() * moments;
        const float mean = (shape[0] + shape[2]) / 2;
        const float half_difference = std::hypot((shape[0] - shape[2]) / 2, root_half * shape[1]);
        return {mean + half_difference, mean - half_difference};
    }

    /// The shape diameter (Shapira et al. 2008) by a single ray: how far that runs inside from the cell, in cells.
    float shape_diameter(int cell, const Vec3f& normal) const {
        if (normal.isZero())
            return volume_tuning.ray_step;
        int steps = 1;
        for (; steps < 2 * volume_resolution; ++steps) {
            const Cell at = (facets_[cell].centre() -
                             (volume_tuning.ray_step + volume_tuning.ray_step * static_cast<float>(steps)) * normal)
                                .array()
                                .round()
                                .cast<int>();
            if (!grid_.holds(at) || solid_.inside[grid_.index(at)] == 0)
                break;
        }
        return volume_tuning.ray_step * static_cast<float>(steps);
    }

    /// The log of a cell's share of the vertices over its share of the area. That is zero for an even mesh of any
    /// resolution, so a scan does not look odd to the network.
    Field vertex_density() const {
        Field vertices(grid_.count());
        Field areas(grid_.count());
        for (const auto& corner : corners_.colwise())
            ++vertices[grid_.index(corner.array().round().cast<int>())];
        float total = 1e-9F; // Never zero.
        for (int cell = 0; cell < grid_.count(); ++cell)
            total += areas[cell] = facets_[cell].area;
        vertices = blurred(grid_, std::move(vertices), 3);
        areas = blurred(grid_, std::move(areas), 3);
        for (int cell = 0; cell < grid_.count(); ++cell)
            vertices[cell] =
                volume_tuning.density_scale *
                std::log((volume_tuning.density_floor + vertices[cell] * total / static_cast<float>(corners_.cols())) /
                         (volume_tuning.density_floor + areas[cell]));
        return vertices;
    }

    Grid grid_;
    Solid solid_;
    Eigen::Matrix3Xf corners_;
    std::vector<Facet> facets_;
};

} // namespace

void require_inside(const Mesh& mesh, const std::string& subject) {
    if (mesh.triangles().empty())
        throw InputError(subject, "has no faces, and a skeleton is predicted from the inside of a surface",
                         "Mesh the points first, or transfer a rig to them.");
    constexpr double least_girth = 1e-3; // In diagonals; far less than a cell of the volume.
    const Region whole = bone_regions({mesh, Skeleton(1), SkinWeights(mesh.vertex_count(), 1)})[0];
    if (!(whole.girth() > least_girth * diagonal(mesh.positions)) ||
        area_vectors(mesh.positions, mesh.triangles()).isZero(0))
        throw InputError(subject, "is flat, so it has no inside for a skeleton",
                         "Use a mesh of a whole, solid character.");
}

Volume make_volume(const Points& positions, std::span<const Triangle> triangles) {
    MARROW_ASSERT(count_of(positions) > 0);
    return VolumeBuilder(positions, triangles).build();
}

} // namespace marrow
