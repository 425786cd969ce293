#include "ui/panels/thumbnail.h"

#include "core/mesh/symmetry/mirror_plane.h"
#include "ui/viewport/camera.h"

#include <algorithm>

namespace marrow::ui {

QImage make_thumbnail(const Points& positions, std::span<const Triangle> triangles, int side) {
    const Points seen = Mat3(Camera().axes().transpose()) * sample_surface(positions, triangles, 4 * side * side);
    const Box box = bounds(seen);
    const double scale = (side - 4) / std::max(box.sizes().head<2>().maxCoeff(), 1e-300);
    constexpr double nothing = -1e9;
    Eigen::ArrayXXd depths = Eigen::ArrayXXd::Constant(side, side, nothing);
    for (const auto& sample : seen.colwise()) {
        const Vec3 p = scale * (sample - box.center());
        double& depth = depths(static_cast<int>(side / 2.0 + p.x()), static_cast<int>(side / 2.0 - p.y()));
        depth = std::max(depth, p.z());
    }
    QImage image(side, side, QImage::Format_ARGB32_Premultiplied);
    image.fill(Qt::transparent);
    for (int y = 1; y + 1 < side; ++y) {
        for (int x = 1; x + 1 < side; ++x) {
            const auto rise = [&](int dx, int dy) {
                return std::clamp(depths(x + dx, y + dy) - depths(x, y), -2.0, 2.0);
            };
            const Vec3 normal = Vec3(rise(-1, 0) - rise(1, 0), rise(0, 1) - rise(0, -1), 2).normalized();
            const int grey = static_cast<int>(110 + 125 * std::max(0.0, normal.dot(Vec3(-0.45, 0.6, 0.66))));
            if (depths(x, y) > nothing)
                image.setPixel(x, y, qRgb(grey, grey, grey));
        }
    }
    return image;
}

} // namespace marrow::ui
