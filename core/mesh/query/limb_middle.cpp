#include "core/mesh/query/limb_middle.h"

#include "core/base/disjoint_sets.h"
#include "core/mesh/graph.h"
#include "core/mesh/weld.h"

#include <algorithm>
#include <map>
#include <numbers>

namespace marrow {
namespace {

struct LimbTuning {
    int most_crossings = 64;
    double step = 2e-5;      ///< Past a crossing, in diagonals: more than the rounding of a ray's floats.
    double thin = 0.15;      ///< Of a limb's whole thickness. A thinner stretch is cloth, or the gap under it.
    int spokes = 8;          ///< Rays across the first, that look for walls.
    int walled_spokes = 6;   ///< All but the two that run along a sleeve.
    double wall_reach = 2.5; ///< In lengths of the stretch.
};

constexpr LimbTuning limb_tuning;

} // namespace

LimbFinder::LimbFinder(Points positions, std::vector<Triangle> triangles)
    : positions_(std::move(positions)), triangles_(std::move(triangles)), surface_(positions_, triangles_),
      size_(diagonal(positions_)) {
    const Welding welding = weld(std::array<const Points*, 1>{&positions_});
    DisjointSets pieces(welding.count());
    for (const auto& [a, b] : triangle_edges(welding.apply(triangles_)))
        pieces.join(a, b);
    for (const Triangle& triangle : triangles_)
        pieces_.push_back(pieces.find(welding.of_vertex[triangle[0]]));
}

std::vector<LimbFinder::Stretch> LimbFinder::stretches_along(const Vec3& origin, const Vec3& direction) const {
    std::vector<Stretch> stretches;
    double along = 0;
    std::map<int, double> entering; // The first crossing of a piece leads into it, however its faces are wound.
    for (int depth = 0; count_of(stretches) < limb_tuning.most_crossings;) {
        const std::optional<SurfacePoint> hit = surface_.cast(origin + along * direction, direction);
        if (!hit)
            break;
        const Mat3 corners = positions_(Eigen::all, triangles_[hit->triangle]);
        const double facing = (corners.col(1) - corners.col(0)).cross(corners.col(2) - corners.col(0)).dot(direction);
        const double inward = entering.try_emplace(pieces_[hit->triangle], facing).first->second;
        depth = std::max(0, depth + (facing * inward > 0 ? 1 : -1));
        along = direction.dot(hit->position - origin);
        if (!stretches.empty())
            stretches.back().to = along;
        stretches.push_back({along, along, depth});
        along += limb_tuning.step * size_;
    }
    return stretches;
}

bool LimbFinder::is_walled_in(const Vec3& point, const Vec3& direction, double reach) const {
    int walls = 0;
    for (int spoke = 0; spoke < limb_tuning.spokes; ++spoke) {
        const Eigen::AngleAxisd turn(2 * std::numbers::pi * spoke / limb_tuning.spokes, direction);
        const std::optional<SurfacePoint> hit = surface_.cast(point, turn * direction.unitOrthogonal());
        walls += hit && hit->distance < reach ? 1 : 0;
    }
    return walls >= limb_tuning.walled_spokes;
}

std::optional<Vec3> LimbFinder::middle(const Vec3& origin, const Vec3& direction,
                                       const std::optional<Vec3>& like) const {
    const auto halfway = [&](const Stretch& own) -> Vec3 { return origin + (own.from + own.to) / 2 * direction; };
    std::vector<std::vector<Stretch>> limbs(1); // Open air parts one from the next.
    for (const Stretch& stretch : stretches_along(origin, direction)) {
        if (stretch.depth > 0 || stretch.length() == 0 ||
            is_walled_in(halfway(stretch), direction, limb_tuning.wall_reach * stretch.length()))
            limbs.back().push_back(stretch);
        else if (!limbs.back().empty())
            limbs.emplace_back();
    }
    std::optional<Vec3> best;
    for (std::vector<Stretch>& limb : limbs) {
        if (limb.empty())
            continue;
        const Stretch whole{limb.front().from, limb.back().to, 0};
        std::erase_if(limb, [&](const Stretch& own) {
            return own.depth == 0 || own.length() <= limb_tuning.thin * whole.length();
        });
        const auto innermost = [](const Stretch& own) { return std::pair(own.depth, own.length()); };
        const Vec3 point = halfway(limb.empty() ? whole : std::ranges::max(limb, {}, innermost));
        if (!best || (like && (point - *like).norm() < (*best - *like).norm()))
            best = point;
    }
    return best;
}

} // namespace marrow
