#include "core/predict/joint_finder.h"

#include "core/base/limits.h"
#include "core/base/progress.h"

#include <algorithm>
#include <cmath>

namespace marrow {
namespace {

/// A joint may lie this many cells outside the shape, as thin parts have no cell within them.
constexpr float joint_reach = 1;

/// One pass of the search.
struct Scale {
    int blur_passes;  ///< Each adds half a squared cell of variance.
    double radius;    ///< Of the suppression, in cells, at a detail of one half.
    double threshold; ///< The least peak: a part of the highest in the sharp pass, a probability in the faint one.
};

constexpr Scale sharp{1, 2.4, 0.37};
constexpr Scale faint{8, 6, 0.022};

class JointFinder {
public:
    JointFinder(const Grid& grid, Field field, double detail, const std::optional<Plane>& plane)
        : grid_(grid), field_(std::move(field)), coarseness_(std::pow(2, 0.5 - detail)), plane_(plane) {}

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
            add(centre_near(field_, cell, 1, std::numeric_limits<double>::infinity()), sharp, remaining);
        }
    }

    void add_faint_joints() {
        Field remaining = field_;
        for (const FoundJoint& joint : joints_)
            suppress(remaining, joint.place, faint);
        while (has_room()) {
            poll_cancellation();
            Field spread = blurred(grid_, remaining, faint.blur_passes);
            for (int cell = 0; cell < grid_.count(); ++cell)
                spread[cell] *= remaining[cell] > 0.3F * field_[cell] ? 1 : 0;
            const auto peak = std::ranges::max_element(spread);
            if (!(*peak > faint.threshold))
                return;
            const int cell = static_cast<int>(peak - spread.begin());
            Vec3 place = grid_.centre_of(cell);
            for (int step = 0; step < 3; ++step)
                place = centre_near(remaining, place, 5, 2);
            remaining[cell] = 0;
            add(place, faint, remaining);
        }
    }

    /// The mean of the cells within `reach`, by squared probability and a Gaussian of `sigma` cells.
    Vec3 centre_near(const Field& field, const Vec3& point, int reach, double sigma) const {
        Eigen::Vector4d sum = Eigen::Vector4d::Zero();
        grid_.around_cell(grid_.cell_at(point), reach, [&](int index, const Cell& cell) {
            const double apart = (grid_.centre(cell) - point).norm() / (sigma * grid_.spacing);
            sum +=
                (field[index] * field[index] + 1e-20) * std::exp(-apart * apart / 2) * grid_.centre(cell).homogeneous();
        });
        return sum.hnormalized();
    }

    void suppress(Field& field, const Vec3& place, const Scale& scale) const {
        const double radius = coarseness_ * scale.radius;
        grid_.around_cell(grid_.cell_at(place), static_cast<int>(2 * radius), [&](int index, const Cell& cell) {
            const double cells = (grid_.centre(cell) - place).norm() / grid_.spacing;
            field[index] *= static_cast<float>(1 - std::exp(-std::pow(cells / radius, 4)));
        });
    }

    void add(const Vec3& place, const Scale& scale, Field& remaining) {
        const int first = count_of(joints_);
        if (!plane_) {
            joints_.push_back({place});
        } else if (std::abs(plane_->height(place)) < 0.35 * coarseness_ * scale.radius * grid_.spacing) {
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
    double coarseness_;
    std::optional<Plane> plane_;
    std::vector<FoundJoint> joints_;
};

} // namespace

std::vector<FoundJoint> find_joints(const Probabilities& probabilities, const Volume& volume, double detail,
                                    const std::optional<Plane>& plane) {
    Field field = probabilities.joints;
    for (int cell = 0; cell < probabilities.grid.count(); ++cell)
        field[cell] *= volume.distance[cell] < joint_reach ? 1 : 0;
    return JointFinder(probabilities.grid, std::move(field), detail, plane).find();
}

} // namespace marrow
