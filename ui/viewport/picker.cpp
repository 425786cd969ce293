#include "ui/viewport/picker.h"

#include "core/mesh/query/surface_query.h"
#include "core/rig/skinning/skinning.h"

#include <QThreadPool>

#include <algorithm>

namespace marrow::ui {
namespace {

constexpr double grab_pixels = 10;

Vec3 flat(const QPointF& pixel) {
    return {pixel.x(), pixel.y(), 0};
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
          query(positions, scene.mesh()->triangles()) {}

    Points positions;
    SurfaceQuery query;
};

bool Picker::is_for(const Scene& scene) const {
    const auto same = [](const BonePose& a, const BonePose& b) {
        return a.rotation == b.rotation && a.translation == b.translation && a.scale == b.scale;
    };
    if (!tree_.valid() || !scene.rig || !prepared_.rig)
        return tree_.valid() && scene.rig == prepared_.rig && scene.example == prepared_.example;
    // New weights move the skin too little to matter, which keeps a brush stroke from building trees.
    return scene.skinning == prepared_.skinning && std::ranges::equal(scene.pose, prepared_.pose, same) &&
           (scene.rig == prepared_.rig || (scene.rig->mesh.surface == prepared_.rig->mesh.surface &&
                                           scene.rig->mesh.vertex_count() == prepared_.rig->mesh.vertex_count() &&
                                           scene.rig->mesh.positions == prepared_.rig->mesh.positions));
}

void Picker::prepare(const Scene& scene) {
    if (scene.mesh() == nullptr)
        return;
    const bool is_ready = is_for(scene);
    prepared_ = scene;
    if (is_ready)
        return;
    const auto task = std::make_shared<std::packaged_task<std::shared_ptr<const Tree>()>>(
        [scene] { return std::make_shared<const Tree>(scene); });
    tree_ = task->get_future();
    QThreadPool::globalInstance()->start([task] { (*task)(); }, 1);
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
    const Triangle& triangle = mesh.triangles()[hit->triangle];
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
