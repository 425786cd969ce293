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
        return (Quat((real * pure(point)).coeffs() + 2 * dual.coeffs()) * real.conjugate()).vec() / real.squaredNorm();
    }

    /// How the image of `point` changes as this changes by `change`.
    Vec3 derivative(const Vec3& point, const DualQuaternion& change) const {
        const Vec3 numerator =
            (Quat((change.real * pure(point)).coeffs() + change.dual.coeffs()) * real.conjugate()).vec() +
            (dual * change.real.conjugate()).vec();
        return 2 * (numerator - real.dot(change.real) * (*this)(point)) / real.squaredNorm();
    }

    Transform transform() const { return Eigen::Translation3d((*this)(Vec3::Zero())) * real.normalized(); }
};

} // namespace marrow
