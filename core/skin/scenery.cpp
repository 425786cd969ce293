#include "core/skin/scenery.h"

#include "core/anatomy/body_plan.h"
#include "core/base/disjoint_sets.h"
#include "core/base/rotation.h"
#include "core/mesh/objects.h"
#include "core/mesh/query/point_search.h"
#include "core/mesh/query/surface_query.h"
#include "core/mesh/weld.h"
#include "core/predict/body/find_body.h"
#include "core/remesh/mesh_growth.h"

namespace marrow {
namespace {

/// Areas are parts of the whole surface.
struct SceneryTuning {
    double speck_area = 0.001;
    double speck_gap = 0.12;    ///< Of the character's size. A halo or a spark floats nearer.
    double level = 0.95;        ///< The cosine within which a face is level.
    double highest_base = 0.35; ///< Of the whole height.
    double layer = 0.012;       ///< Of the whole height: how uneven the top of a base may be.
    double least_top = 0.04;    ///< The area of that top. The tops of two boots have less.
    double most_covered = 0.4;  ///< What stands on it is at most this part of its footprint,
    double least_height = 0.4;  ///< and at least this high for its own length, or it is lying there.
    double spindle = 0.04;      ///< The radius of a hole in its middle, as a part of its width.
    double least_ground = 0.06; ///< The area of a rock or a mound. The network may take a hem or two paws for less.
    double whole_shell = 0.8;   ///< A shell that is so much ground, and has no body's worth besides, is all ground.
};

constexpr SceneryTuning scenery_tuning;

/// A face that still moves.
struct LooseFace {
    int face;
    int shell;
    Vec3 area; ///< Along its normal, as a part of the whole.
    Box box;
};

std::vector<LooseFace> moving_faces(const Mesh& mesh) {
    const Surface& surface = *mesh.surface;
    const Welding welding = weld(std::array{&mesh.positions});
    DisjointSets pieces(welding.count());
    for (const Triangle& triangle : welding.apply(moving_triangles(mesh))) {
        pieces.join(triangle[0], triangle[1]);
        pieces.join(triangle[0], triangle[2]);
    }
    const std::vector<int> shells = pieces.labels();
    const std::vector<bool> still = still_vertices(mesh);
    std::vector<LooseFace> faces;
    double whole = std::numeric_limits<double>::min();
    for (int face = 0; face < surface.face_count(); ++face) {
        const int first = surface.corners[surface.face_starts[face]];
        if (!still.empty() && still[first])
            continue;
        LooseFace own{face, shells[welding.of_vertex[first]], Vec3::Zero(), Box()};
        for (int triangle = surface.first_triangle(face); triangle < surface.first_triangle(face + 1); ++triangle) {
            const Mat3 corners = mesh.positions(Eigen::all, surface.triangles[triangle]);
            own.area += (corners.col(1) - corners.col(0)).cross(corners.col(2) - corners.col(0));
            own.box.extend(corners.rowwise().minCoeff()).extend(corners.rowwise().maxCoeff());
        }
        whole += own.area.norm();
        faces.push_back(own);
    }
    for (LooseFace& own : faces)
        own.area /= whole;
    return faces;
}

/// The faces of a base, for a mesh that stands along +Y.
class BaseFinder {
public:
    explicit BaseFinder(const Mesh& mesh) : mesh_(mesh), faces_(moving_faces(mesh)) {
        for (const LooseFace& face : faces_)
            whole_.extend(face.box);
        slack_ = scenery_tuning.layer * whole_.sizes().y();
    }

    /// The highest level top that something much narrower stands on, with all that is below it.
    std::vector<int> find() const {
        std::vector<const LooseFace*> level;
        for (const LooseFace& face : faces_) {
            if (std::abs(face.area.y()) > scenery_tuning.level * face.area.norm())
                level.push_back(&face);
        }
        for (auto layer = static_cast<int>(2 * scenery_tuning.highest_base / scenery_tuning.layer); layer >= 0;
             --layer) {
            std::vector<const LooseFace*> top;
            double area = 0;
            double height = 0;
            for (const LooseFace* face : level) {
                if (std::abs(face->box.center().y() - whole_.min().y() - layer * slack_ / 2) < slack_ / 2) {
                    top.push_back(face);
                    area += face->area.norm();
                    height += face->area.norm() * face->box.center().y();
                }
            }
            if (area > scenery_tuning.least_top && is_stood_on(top, height / area))
                return faces_below(top, height / area);
        }
        return {};
    }

private:
    static double footprint(const Box& box) { return box.isEmpty() ? 0 : box.sizes().x() * box.sizes().z(); }

    bool is_stood_on(std::span<const LooseFace* const> top, double height) const {
        Box plate;
        for (const LooseFace* face : top)
            plate.extend(face->box);
        Box feet;
        Box body;
        const double ankles = height + 2 * slack_;
        for (const LooseFace& face : faces_) {
            if (face.box.max().y() > ankles)
                body.extend(face.box);
            if (face.box.max().y() > ankles && face.box.min().y() <= ankles)
                feet.extend(face.box);
        }
        plate.max().y() = whole_.max().y(); // All that is above it.
        if (feet.isEmpty() || footprint(feet.intersection(plate)) < footprint(feet) / 2 ||
            footprint(feet) > scenery_tuning.most_covered * footprint(plate) ||
            body.sizes().y() < scenery_tuning.least_height * body.sizes().maxCoeff())
            return false;
        // Two broad feet have a gap between them, where a base has at most the hole of a spindle.
        const SurfaceQuery surface(mesh_.positions, moving_triangles(mesh_));
        const auto is_closed_at = [&](const Vec2& way) {
            const Vec3 place =
                plate.center() + scenery_tuning.spindle * plate.sizes().cwiseProduct(Vec3(way.x(), 0, way.y()));
            return surface.cast({place.x(), ankles, place.z()}, -Vec3::UnitY()).has_value();
        };
        return is_closed_at({0, 0}) ||
               std::ranges::all_of(std::array<Vec2, 4>{{{1, 0}, {0, 1}, {-1, 0}, {0, -1}}}, is_closed_at);
    }

    /// Soles lie as low as the top does, so of the other shells only those count that are wholly below.
    std::vector<int> faces_below(std::span<const LooseFace* const> top, double height) const {
        const int shells = std::ranges::max(faces_, {}, &LooseFace::shell).shell + 1;
        std::vector<double> shares(shells);
        std::vector<bool> rises(shells);
        for (const LooseFace* face : top)
            shares[face->shell] += face->area.norm();
        for (const LooseFace& face : faces_)
            rises[face.shell] = rises[face.shell] || face.box.max().y() > height + slack_;
        std::vector<int> below;
        for (const LooseFace& face : faces_) {
            if (!rises[face.shell] ||
                (shares[face.shell] > scenery_tuning.least_top / 2 && face.box.max().y() < height + slack_ / 2))
                below.push_back(face.face);
        }
        return below;
    }

    const Mesh& mesh_;
    std::vector<LooseFace> faces_;
    Box whole_;
    double slack_ = 0;
};

} // namespace

SortedMesh set_aside(const Mesh& mesh, std::span<const int> faces, const std::string& name) {
    if (faces.empty())
        return {mesh};
    auto surface = std::make_shared<Surface>(*mesh.surface);
    if (surface->parts.empty())
        surface->parts = {"character"};
    surface->face_parts.resize(surface->face_count());
    const int part = count_of(surface->parts);
    surface->parts.push_back(name);
    surface->still_parts.push_back(part);
    for (const int face : faces)
        surface->face_parts[face] = part;
    std::vector<bool> is_kept(mesh.vertex_count());
    for (int face = 0; face < surface->face_count(); ++face) {
        for (int corner = surface->face_starts[face]; corner < surface->face_starts[face + 1]; ++corner)
            is_kept[surface->corners[corner]] = is_kept[surface->corners[corner]] || surface->face_parts[face] != part;
    }
    Mesh marked = mesh;
    marked.surface = surface;
    MeshGrowth growth(marked);
    std::vector<int> own(mesh.vertex_count(), -1);
    for (const int face : faces) {
        for (int corner = surface->face_starts[face]; corner < surface->face_starts[face + 1]; ++corner) {
            const int vertex = surface->corners[corner];
            if (own[vertex] < 0)
                own[vertex] = is_kept[vertex] ? growth.add_vertex(mesh.positions.col(vertex), vertex) : vertex;
            growth.set_vertex_at(corner, own[vertex]);
        }
    }
    std::erase(own, -1);
    return {growth.finished(), std::move(own)};
}

SortedMesh without_specks(const Mesh& mesh) {
    const std::vector<LooseFace> faces = moving_faces(mesh);
    std::vector<double> areas(mesh.vertex_count());
    for (const LooseFace& face : faces)
        areas[face.shell] += face.area.norm();
    std::vector<Triangle> solid;
    Box box;
    double tiny_area = 0;
    for (const LooseFace& face : faces) {
        if (areas[face.shell] < scenery_tuning.speck_area) {
            tiny_area += face.area.norm();
            continue;
        }
        box.extend(face.box);
        solid.insert(solid.end(), mesh.triangles().begin() + mesh.surface->first_triangle(face.face),
                     mesh.triangles().begin() + mesh.surface->first_triangle(face.face + 1));
    }
    constexpr double mostly_tiny = 0.3; // Such a character is made of tiles, leaves or loose triangles.
    if (solid.empty() || solid.size() == mesh.triangles().size() || tiny_area > mostly_tiny)
        return {mesh};
    const SurfaceQuery surface(mesh.positions, solid);
    std::vector<bool> is_near(areas.size());
    for (const LooseFace& face : faces)
        is_near[face.shell] =
            is_near[face.shell] || areas[face.shell] >= scenery_tuning.speck_area ||
            surface.closest(face.box.center())->distance < scenery_tuning.speck_gap * box.diagonal().norm();
    std::vector<int> specks;
    for (const LooseFace& face : faces) {
        if (!is_near[face.shell])
            specks.push_back(face.face);
    }
    return set_aside(mesh, specks, "specks");
}

SortedMesh without_base(const Mesh& mesh, const std::optional<Vec3>& up) {
    if (mesh.triangles().empty())
        return {mesh};
    for (const Vec3& axis : up ? std::vector{*up} : std::vector<Vec3>{Vec3::UnitY(), Vec3::UnitZ()}) {
        const Mesh upright{turn_between(axis, Vec3::UnitY()).toRotationMatrix() * mesh.positions, mesh.surface};
        if (const std::vector<int> faces = BaseFinder(upright).find(); !faces.empty())
            return set_aside(mesh, faces, "base");
    }
    return {mesh};
}

SortedMesh without_ground(const Mesh& mesh, const FoundBody& found) {
    constexpr int voters = 6;
    const Eigen::VectorXf chances = found.regions.row(index_of(SkinRegion::Floor));
    if (chances.mean() < scenery_tuning.least_ground)
        return {mesh};
    const Vec3 up = body_axes(found.joints).row(1);
    const PlanChain& leg = found.joints.plan().hind_limb();
    const double ankles = std::max(up.dot(found.joints.at(leg, limb_end)),
                                   up.dot(found.joints.at(found.joints.plan().twin(leg), limb_end)));
    const PointSearch search(found.labelled.positions);
    const std::vector<LooseFace> faces = moving_faces(mesh);
    std::vector<bool> is_ground;
    std::vector<double> areas(mesh.vertex_count());
    std::vector<double> ground_areas(mesh.vertex_count());
    for (const LooseFace& face : faces) {
        is_ground.push_back(up.dot(face.box.center()) < ankles &&
                            chances(search.nearest(face.box.center(), voters)).mean() > 0.5F);
        areas[face.shell] += face.area.norm();
        ground_areas[face.shell] += is_ground.back() ? face.area.norm() : 0;
    }
    std::vector<int> ground;
    for (int i = 0; i < count_of(faces); ++i) {
        const double own = ground_areas[faces[i].shell];
        const bool is_all = own > scenery_tuning.whole_shell * areas[faces[i].shell] &&
                            areas[faces[i].shell] - own < scenery_tuning.least_ground;
        if (is_all || (is_ground[i] && own > scenery_tuning.least_ground))
            ground.push_back(faces[i].face);
    }
    return set_aside(mesh, ground, "base");
}

} // namespace marrow
