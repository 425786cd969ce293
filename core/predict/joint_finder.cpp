#include "core/predict/joint_finder.h"

#include "core/base/assertion.h"
#include "core/base/limits.h"
#include "core/base/progress.h"

#include <algorithm>
#include <cmath>

namespace marrow {
namespace {

/// A joint may lie this many cells outside the shape, as thin parts have no cell within them.
constexpr float joint_reach = 1;

/// One pass of soft non-maximum suppression (Bodla et al. 2017, as used in Xu 2019, section 4).
struct Scale {
    int blur_passes;  ///< Each adds half a squared cell of variance.
    double radius;    ///< Of the suppression, in cells, at a detail of one half.
    double threshold; ///< The least peak: a part of the highest in the sharp pass, a probability in the faint one.
};

constexpr Scale sharp{1, 2.4, 0.37};
constexpr Scale faint{8, 6, 0.022};

/// A cell is no faint peak once suppression has left less than this part of its probability.
constexpr float least_unsuppressed = 0.3F;

/// In suppression radii. A peak nearer to the plane would suppress its own reflection, so it is one central joint.
constexpr double central_distance = 0.35;

class JointFinder {
public:
    JointFinder(const Grid& grid, Field field, double detail, const std::optional<Plane>& plane)
        : grid_(grid), field_(std::move(field)), radius_factor_(std::pow(2, 0.5 - detail)), plane_(plane) {}

    std::vector<FoundJoint> find() {
        add_sharp_joints();
        add_faint_joints();
        return joints_;
    }

private:
    bool has_room() const { return count_of(joints_) < max_bones - 2; }

    void add_sharp_joints() {
        Field remaining = blurred(grid_, field_, sharp.blur_passes);
        const double threshold = sharp.threshold * std::ranges::max(remaining);
        for (auto peak = std::ranges::max_element(remaining); joints_.empty() || (*peak > threshold && has_room());
             peak = std::ranges::max_element(remaining)) {
            *peak = 0;
            const Vec3 cell = grid_.centre_of(static_cast<int>(peak - remaining.begin()));
            add(mean_shift(field_, cell, 1, std::numeric_limits<double>::infinity()), sharp, remaining);
        }
    }

    void add_faint_joints() {
        Field remaining = field_;
        for (const FoundJoint& joint : joints_)
            suppress(remaining, joint.place, faint);
        while (has_room()) {
            poll_cancellation();
            Field smoothed = blurred(grid_, remaining, faint.blur_passes);
            for (int cell = 0; cell < grid_.count(); ++cell)
                smoothed[cell] *= remaining[cell] > least_unsuppressed * field_[cell] ? 1 : 0;
            const auto peak = std::ranges::max_element(smoothed);
            if (!(*peak > faint.threshold))
                return;
            const int cell = static_cast<int>(peak - smoothed.begin());
            Vec3 place = grid_.centre_of(cell);
            for (int step = 0; step < 3; ++step)
                place = mean_shift(remaining, place, 5, 2);
            remaining[cell] = 0;
            add(place, faint, remaining);
        }
    }

    /// The mean of the cells within `reach`, weighted by p² exp(-d² / 2σ²). Lengths are in cells.
    Vec3 mean_shift(const Field& field, const Vec3& point, int reach, double sigma) const {
        constexpr double least_weight = 1e-20; // So that an empty field has a mean too.
        Eigen::Vector4d sum = Eigen::Vector4d::Zero();
        grid_.around_cell(grid_.cell_at(point), reach, [&](int index, const Cell& cell) {
            const double sigmas = (grid_.centre(cell) - point).norm() / (sigma * grid_.spacing);
            sum += (field[index] * field[index] + least_weight) * std::exp(-sigmas * sigmas / 2) *
                   grid_.centre(cell).homogeneous();
        });
        return sum.hnormalized();
    }

    /// p ← p · (1 - exp(-(d / radius)⁴)), which has a flatter floor and a steeper wall than the paper's Gaussian.
    void suppress(Field& field, const Vec3& place, const Scale& scale) const {
        const double radius = radius_factor_ * scale.radius;
        grid_.around_cell(grid_.cell_at(place), static_cast<int>(2 * radius), [&](int index, const Cell& cell) {
            const double cells = (grid_.centre(cell) - place).norm() / grid_.spacing;
            field[index] *= static_cast<float>(1 - std::exp(-std::pow(cells / radius, 4)));
        });
    }

    void add(const Vec3& place, const Scale& scale, Field& remaining) {
        const int first = count_of(joints_);
        if (!plane_) {
            joints_.push_back({place});
        } else if (std::abs(plane_->height(place)) < central_distance * radius_factor_ * scale.radius * grid_.spacing) {
            joints_.push_back({(place + plane_->reflect(place)) / 2, first});
        } else {
            joints_.push_back({place, first + 1, plane_->height(place) < 0});
            joints_.push_back({plane_->reflect(place), first, plane_->height(place) > 0});
        }
        for (const FoundJoint& joint : std::span(joints_).subspan(first))
            suppress(remaining, joint.place, scale);
    }

    const Grid& grid_;
    Field field_;
    double radius_factor_; ///< From √2 at no detail to 1 / √2 at the most.
    std::optional<Plane> plane_;
    std::vector<FoundJoint> joints_;
};

} // namespace

std::vector<FoundJoint> find_joints(const Probabilities& probabilities, const Volume& volume, double detail,
                                    const std::optional<Plane>& plane) {
    MARROW_ASSERT(count_of(probabilities.joints) == probabilities.grid.count());
    MARROW_ASSERT(volume.distance.size() == probabilities.joints.size());
    Field field = probabilities.joints;
    for (int cell = 0; cell < probabilities.grid.count(); ++cell)
        field[cell] *= volume.distance[cell] < joint_reach ? 1 : 0;
    return JointFinder(probabilities.grid, std::move(field), detail, plane).find();
}

} // namespace marrow
