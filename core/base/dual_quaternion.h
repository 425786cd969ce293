#pragma once

#include "core/base/geometry.h"

namespace marrow {

/// A rigid motion, or a weighted sum of them: applying one normalises it (Kavan et al. 2008).
struct DualQuaternion {
    Quat real{0, 0, 0, 0};
    Quat dual{0, 0, 0, 0};

    static Quat pure(const Vec3& v) { return {0, v.x(), v.y(), v.z()}; }

    /// Keeps the sign of `rotation`, which decides the way round that a blend takes.
    static DualQuaternion from(const Quat& rotation, const Vec3& translation) {
        return {rotation, pure(translation / 2) * rotation};
    }

    void add(const DualQuaternion& other, double weight) {
        real.coeffs() += weight * other.real.coeffs();
        dual.coeffs() += weight * other.dual.coeffs();
    }

    Vec3 operator()(const Vec3& point) const {
        const Vec3 axis = real.vec();
        const Vec3 lever = axis.cross(point) + real.w() * point + dual.vec();
        return point + 2 / real.squaredNorm() * (axis.cross(lever) + real.w() * dual.vec() - dual.w() * axis);
    }

    /// How the image of `point` changes as this changes by `change`.
    Vec3 derivative(const Vec3& point, const DualQuaternion& change) const {
        const Vec3 numerator =
            (Quat((change.real * pure(point)).coeffs() + change.dual.coeffs()) * real.conjugate()).vec() +
            (dual * change.real.conjugate()).vec();
        return 2 * (numerator - real.dot(change.real) * (*this)(point)) / real.squaredNorm();
    }

    /// The same for any change, by the coefficients of `real` and then of `dual`. @param image that of `point`.
    Eigen::Matrix<double, 3, 8> jacobian(const Vec3& point, const Vec3& image) const {
        const Vec3 axis = real.vec();
        const Vec3 lever = axis.cross(point) + real.w() * point + dual.vec();
        const Vec3 moved = image - point;
        Eigen::Matrix<double, 3, 8> slopes;
        for (int k = 0; k < 3; ++k) {
            const Vec3 unit = Vec3::Unit(k);
            slopes.col(k) = unit.cross(lever) + axis.cross(unit.cross(point)) - dual.w() * unit - axis[k] * moved;
            slopes.col(4 + k) = axis.cross(unit) + real.w() * unit;
        }
        slopes.col(3) = axis.cross(point) + dual.vec() - real.w() * moved;
        slopes.col(7) = -axis;
        return 2 / real.squaredNorm() * slopes;
    }

    Transform transform() const { return Eigen::Translation3d((*this)(Vec3::Zero())) * real.normalized(); }
};

} // namespace marrow
