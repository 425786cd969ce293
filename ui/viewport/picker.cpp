#include "ui/viewport/picker.h"

#include "core/mesh/query/surface_query.h"
#include "core/rig/skinning/skinning.h"

#include <algorithm>

namespace marrow::ui {
namespace {

constexpr double grab_pixels = 10;

Vec3 flat(const QPointF& pixel) {
    return {pixel.x(), pixel.y(), 0};
}

std::vector<Triangle> shown_triangles(const Scene& scene) {
    std::vector<Triangle> triangles = scene.mesh()->triangles();
    std::erase_if(triangles, [&](const Triangle& triangle) { return has_vertex(scene.hidden, triangle[0]); });
    return triangles;
}

/// Of a point cloud's points near the ray, the nearest to the eye.
std::optional<int> point_along(const Points& points, const Ray& ray, double reach) {
    std::optional<int> found;
    double least = std::numeric_limits<double>::infinity();
    for (int i = 0; i < count_of(points); ++i) {
        const Vec3 offset = points.col(i) - ray.origin;
        if (offset.dot(ray.direction) < least && offset.cross(ray.direction).norm() < reach) {
            least = offset.dot(ray.direction);
            found = i;
        }
    }
    return found;
}

} // namespace

struct Picker::Tree {
    explicit Tree(const Scene& scene)
        : positions(scene.rig ? skin(*scene.rig, scene.pose, scene.skinning) : scene.example->positions),
          triangles(shown_triangles(scene)), query(positions, triangles) {}

    Points positions;
    std::vector<Triangle> triangles;
    SurfaceQuery query;
};

bool Picker::is_for(const Scene& scene) const {
    const auto same = [](const BonePose& a, const BonePose& b) {
        return a.rotation == b.rotation && a.translation == b.translation && a.scale == b.scale;
    };
    if (!tree_.valid() || scene.hidden != prepared_.hidden)
        return false;
    if (!scene.rig || !prepared_.rig)
        return scene.rig == prepared_.rig && scene.example == prepared_.example;
    // New weights move only a posed skin, and a stroke must not wait for trees while it does so.
    const bool weights_matter =
        !scene.is_being_painted && !std::ranges::all_of(scene.pose, [&](const BonePose& own) { return same(own, {}); });
    return scene.skinning == prepared_.skinning && std::ranges::equal(scene.pose, prepared_.pose, same) &&
           (scene.rig == prepared_.rig || (!weights_matter && scene.rig->mesh.surface == prepared_.rig->mesh.surface &&
                                           scene.rig->mesh.vertex_count() == prepared_.rig->mesh.vertex_count() &&
                                           scene.rig->mesh.positions == prepared_.rig->mesh.positions));
}

bool Picker::is_ready(const Scene& scene) const {
    return is_for(scene) && tree_.wait_for(std::chrono::seconds(0)) == std::future_status::ready;
}

void Picker::prepare(const Scene& scene) {
    if (scene.mesh() == nullptr || is_for(scene))
        return;
    prepared_ = scene;
    tree_ = prepare_in_background<Tree>([scene] { return std::make_shared<const Tree>(scene); }, 1);
}

std::optional<Pick> Picker::pick(const Scene& scene, const Camera& camera, const QPointF& pixel) {
    if (scene.mesh() == nullptr)
        return std::nullopt;
    prepare(scene);
    const Tree& tree = *tree_.get();
    const Mesh& mesh = *scene.mesh();
    const Ray ray = camera.ray(pixel);
    if (mesh.triangles().empty()) {
        const std::optional<int> point =
            point_along(tree.positions, ray, grab_pixels / 2 * camera.pixel_size(camera.target));
        return point ? std::optional(Pick{*point, tree.positions.col(*point), mesh.positions.col(*point)})
                     : std::nullopt;
    }
    const std::optional<SurfacePoint> hit = tree.query.cast(ray.origin, ray.direction);
    if (!hit)
        return std::nullopt;
    const Triangle& triangle = tree.triangles[hit->triangle];
    int nearest = 0;
    hit->barycentric.maxCoeff(&nearest);
    return Pick{triangle[nearest], hit->position, gather(mesh.positions, triangle) * hit->barycentric};
}

double pixel_distance(const QPointF& a, const QPointF& b) {
    return std::hypot(a.x() - b.x(), a.y() - b.y());
}

int bone_at(const Scene& scene, const Camera& camera, const QPointF& pixel, bool joints_only) {
    if (!scene.rig || !scene.shows_skeleton)
        return -1;
    const std::vector<Transform> transforms = skinning_transforms(scene.skeleton, scene.pose);
    int best = -1;
    double least = 2 * grab_pixels;
    for (int index = 0; index < count_of(scene.skeleton); ++index) {
        const QPointF joint = camera.to_pixel(transforms[index] * scene.skeleton[index].joint);
        const QPointF tail = camera.to_pixel(transforms[index] * scene.skeleton[index].tail());
        // Where two joints overlap, the one that is selected wins.
        double rank = pixel_distance(pixel, joint) - (index == scene.selected_bone ? 3 : 0);
        if (rank > grab_pixels)
            rank = joints_only ? least : grab_pixels + distance_to_segment(flat(pixel), flat(joint), flat(tail));
        if (rank < least) {
            least = rank;
            best = index;
        }
    }
    return best;
}

} // namespace marrow::ui
