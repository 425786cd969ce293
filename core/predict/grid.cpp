#include "core/predict/grid.h"

#include "core/base/assertion.h"

namespace marrow {

float sample(const Grid& grid, const Field& field, const Vec3& point) {
    constexpr double end_margin = 1.000001; // Just short of the last cell, so that `low` has one after it.
    const Vec3 place =
        ((point - grid.origin) / grid.spacing).array().max(0).min(grid.size.cast<double>().array() - end_margin);
    const Cell low = place.cast<int>();
    const Vec3 fraction = place - low.cast<double>();
    double value = 0;
    for (int corner = 0; corner < 8; ++corner) {
        const Cell step(corner % 2, corner / 2 % 2, corner / 4);
        double weight = 1;
        for (int axis = 0; axis < 3; ++axis)
            weight *= step[axis] == 1 ? fraction[axis] : 1 - fraction[axis];
        value += weight * field[grid.index(low + step)];
    }
    return static_cast<float>(value);
}

Field blurred(const Grid& grid, Field field, int passes) {
    MARROW_ASSERT(count_of(field) == grid.count());
    for (int pass = 0; pass < 3 * passes; ++pass) {
        const int stride = grid.stride(pass % 3);
        const int span = stride * grid.size[pass % 3];
        const Field before = field;
        for (int first = 0; first < grid.count(); first += span) {
            for (int i = 0; i < span; ++i)
                field[first + i] = (before[first + (i < stride ? i : i - stride)] + 2 * before[first + i] +
                                    before[first + (i + stride < span ? i + stride : i)]) /
                                   4;
        }
    }
    return field;
}

} // namespace marrow
