#pragma once

#include "core/base/geometry.h"

namespace marrow {

/// The rotation R that maximises tr(Rᵀ m). Any matrix will do, also a singular one.
Mat3 nearest_rotation(const Mat3& m);

/// That maximum, tr(Rᵀ m), at less cost than R.
double best_alignment(const Mat3& m);

/// The eigenvectors of a symmetric matrix as columns, largest eigenvalue first.
Mat3 principal_axes(const Mat3& symmetric);

/// Axis times angle, with the angle in [0, π].
Vec3 rotation_vector(const Quat& rotation);

Quat from_rotation_vector(const Vec3& vector);

/// The shortest turn that takes the direction `from` to `to`; none if either is zero.
Quat turn_between(const Vec3& from, const Vec3& to);

/// The one of the six axis directions that is nearest to `direction`.
Vec3 nearest_axis(const Vec3& direction);

/// Constant-size moments of weighted point pairs, which give the best rigid motion between them.
class RigidFit {
public:
    void add(const Vec3& from, const Vec3& to, double weight = 1) {
        mass_ += weight;
        from_ += weight * from;
        to_ += weight * to;
        cross_ += weight * to * from.transpose();
        squares_ += weight * (from.squaredNorm() + to.squaredNorm());
    }

    RigidFit& operator+=(const RigidFit& other);

    double mass() const { return mass_; }

    /// The identity if nothing was added.
    Transform motion() const;

    /// The weighted sum of squared distances that `motion()` leaves.
    double residual() const;

private:
    Mat3 covariance() const { return cross_ - to_ * from_.transpose() / mass_; }

    double mass_ = 0;
    double squares_ = 0;
    Vec3 from_ = Vec3::Zero();
    Vec3 to_ = Vec3::Zero();
    Mat3 cross_ = Mat3::Zero();
};

/// The rigid motion that best takes each of `from` to its column of `to`.
Transform rigid_motion(const Points& from, const Points& to);

} // namespace marrow
