#include "core/mesh/query/surface_query.h"

#include "core/base/progress.h"

#if MARROW_EMBREE_VERSION >= 4
#include <embree4/rtcore.h>
#else
#include <embree3/rtcore.h>
#endif

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>

namespace marrow {
namespace {

constexpr float endless = std::numeric_limits<float>::infinity();

RTCDevice shared_device() {
    // Never released: Embree's threads may be gone before static destructors run.
    static RTCDevice device = rtcNewDevice(nullptr);
    return device;
}

} // namespace

/// Embree works in floats, so the mesh is held centred and at unit size.
struct SurfaceQuery::Scene {
    std::unique_ptr<RTCSceneTy, void (*)(RTCScene)> handle{rtcNewScene(shared_device()), rtcReleaseScene};
    Vec3 centre = Vec3::Zero();
    double size = 1;
    const Vec3f* vertices = nullptr;
    const Triangle* triangles = nullptr;

    Vec3 local(const Vec3& point) const { return (point - centre) / size; }

    Mat3 corners(int triangle) const {
        Mat3 result;
        for (int k = 0; k < 3; ++k)
            result.col(k) = vertices[triangles[triangle][k]].cast<double>();
        return result;
    }

    SurfacePoint in_world(SurfacePoint point) const {
        point.position = centre + size * corners(point.triangle) * point.barycentric;
        point.distance *= size;
        return point;
    }

    RTCRayHit trace(const Vec3& origin, const Vec3& direction, float start) const {
        const Vec3f o = origin.cast<float>();
        const Vec3f d = direction.cast<float>();
        RTCRayHit query{};
        query.ray = {o.x(), o.y(), o.z(), start, d.x(), d.y(), d.z(), 0, endless, ~0U, 0, 0};
        query.hit.geomID = RTC_INVALID_GEOMETRY_ID;
        if (!o.allFinite() || !d.allFinite())
            return query;
#if MARROW_EMBREE_VERSION >= 4
        rtcIntersect1(handle.get(), &query);
#else
        RTCIntersectContext context;
        rtcInitIntersectContext(&context);
        rtcIntersect1(handle.get(), &context, &query);
#endif
        return query;
    }
};

Vec3 closest_barycentric(const Vec3& point, const Mat3& corners) {
    const Vec3 u = corners.col(1) - corners.col(0);
    const Vec3 v = corners.col(2) - corners.col(0);
    const Vec3 offset = point - corners.col(0);
    const Vec3 normal = u.cross(v);
    if (const double area = normal.squaredNorm(); area > 0) {
        const double s = offset.cross(v).dot(normal) / area;
        const double t = u.cross(offset).dot(normal) / area;
        if (s >= 0 && t >= 0 && s + t <= 1)
            return {1 - s - t, s, t};
    }
    Vec3 best = Vec3::UnitX();
    for (int k = 0; k < 3; ++k) {
        const int next = (k + 1) % 3;
        const double t = along_segment(point, corners.col(k), corners.col(next));
        const Vec3 on_edge = (1 - t) * Vec3::Unit(k) + t * Vec3::Unit(next);
        if ((corners * on_edge - point).squaredNorm() < (corners * best - point).squaredNorm())
            best = on_edge;
    }
    return best;
}

SurfaceQuery::SurfaceQuery(const Points& positions, std::span<const Triangle> triangles)
    : scene_(std::make_unique<Scene>()) {
    RTCScene scene = scene_->handle.get();
    if (!triangles.empty() && diagonal(positions) > 0) {
        scene_->centre = bounds(positions).center();
        scene_->size = diagonal(positions);
        RTCGeometry geometry = rtcNewGeometry(shared_device(), RTC_GEOMETRY_TYPE_TRIANGLE);
        auto* vertices = static_cast<Vec3f*>(rtcSetNewGeometryBuffer(
            geometry, RTC_BUFFER_TYPE_VERTEX, 0, RTC_FORMAT_FLOAT3, sizeof(Vec3f), positions.cols()));
        auto* indices = static_cast<Triangle*>(rtcSetNewGeometryBuffer(
            geometry, RTC_BUFFER_TYPE_INDEX, 0, RTC_FORMAT_UINT3, sizeof(Triangle), triangles.size()));
        if (vertices == nullptr || indices == nullptr)
            throw std::bad_alloc();
        for (int vertex = 0; vertex < count_of(positions); ++vertex)
            vertices[vertex] = scene_->local(positions.col(vertex)).cast<float>();
        std::ranges::copy(triangles, indices);
        scene_->vertices = vertices;
        scene_->triangles = indices;
        rtcSetGeometryBuildQuality(geometry, RTC_BUILD_QUALITY_LOW);
        rtcCommitGeometry(geometry);
        rtcAttachGeometry(scene, geometry);
        rtcReleaseGeometry(geometry);
    }
    rtcSetSceneFlags(scene, RTC_SCENE_FLAG_ROBUST);
    rtcSetSceneBuildQuality(scene, RTC_BUILD_QUALITY_LOW);
    rtcCommitScene(scene);
    poll_cancellation();
}

SurfaceQuery::~SurfaceQuery() = default;

std::optional<SurfacePoint> SurfaceQuery::cast(const Vec3& origin, const Vec3& direction) const {
    const auto [ray, hit] = scene_->trace(scene_->local(origin), direction, 0);
    if (hit.geomID == RTC_INVALID_GEOMETRY_ID)
        return std::nullopt;
    return scene_->in_world({.triangle = static_cast<int>(hit.primID),
                             .barycentric = {1.0 - hit.u - hit.v, hit.u, hit.v},
                             .distance = ray.tfar});
}

std::optional<SurfacePoint> SurfaceQuery::closest(const Vec3& point) const {
    struct Search {
        const Scene& scene;
        Vec3 point;
        SurfacePoint best{.distance = endless};
    } search{*scene_, scene_->local(point)};

    const auto visit = [](RTCPointQueryFunctionArguments* arguments) {
        auto& [scene, from, best] = *static_cast<Search*>(arguments->userPtr);
        const int triangle = static_cast<int>(arguments->primID);
        const Mat3 corners = scene.corners(triangle);
        const Box box(corners.rowwise().minCoeff(), corners.rowwise().maxCoeff());
        if (box.squaredExteriorDistance(from) > 1.0001 * best.distance * best.distance)
            return false;
        const Vec3 barycentric = closest_barycentric(from, corners);
        const double distance = (corners * barycentric - from).norm();
        // Ties go to the lower triangle, so that the shape of the tree plays no part.
        if (std::pair(distance, triangle) >= std::pair(best.distance, best.triangle))
            return false;
        best = {.triangle = triangle, .barycentric = barycentric, .distance = distance};
        arguments->query->radius = static_cast<float>(distance) + 1e-6F;
        return true;
    };
    const Vec3f from = search.point.cast<float>();
    RTCPointQuery query{from.x(), from.y(), from.z(), 0, endless};
    RTCPointQueryContext context;
    rtcInitPointQueryContext(&context);
    rtcPointQuery(scene_->handle.get(), &query, &context, visit, &search);
    return search.best.triangle < 0 ? std::nullopt : std::optional(scene_->in_world(search.best));
}

bool SurfaceQuery::contains(const Vec3& point, int rays) const {
    constexpr int most_crossings = 64;
    int votes = 0;
    for (int index = 0; index < rays; ++index) {
        const Vec3 direction = sphere_direction(index, rays);
        int winding = 0;
        float start = 0;
        for (int crossing = 0; crossing < most_crossings; ++crossing) {
            const auto [ray, hit] = scene_->trace(scene_->local(point), direction, start);
            if (hit.geomID == RTC_INVALID_GEOMETRY_ID)
                break;
            winding += Vec3(hit.Ng_x, hit.Ng_y, hit.Ng_z).dot(direction) > 0 ? 1 : -1;
            start = ray.tfar + 1e-6F;
        }
        votes += winding != 0 ? 1 : 0;
    }
    return 2 * votes > rays;
}

Vec3 sphere_direction(int index, int count) {
    const double height = 1 - (2.0 * index + 1) / count;
    const double angle = 2 * std::numbers::pi * (index + 0.1) / std::numbers::phi;
    const double radius = std::sqrt(1 - height * height);
    return {radius * std::cos(angle), height, radius * std::sin(angle)};
}

} // namespace marrow
