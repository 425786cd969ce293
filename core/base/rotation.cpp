#include "core/base/rotation.h"

#include <Eigen/Eigenvalues>

#include <algorithm>
#include <cmath>
#include <numbers>

namespace marrow {

Mat3 principal_axes(const Mat3& symmetric) {
    Eigen::SelfAdjointEigenSolver<Mat3> solver;
    return solver.computeDirect(symmetric).eigenvectors().rowwise().reverse();
}

Mat3 nearest_rotation(const Mat3& m) {
    // Two singular pairs fix the rotation; the third comes from cross products, so flat point sets need no care.
    const Mat3 right = principal_axes(m.transpose() * m);
    const Vec3 v0 = right.col(0).normalized();
    const Vec3 v1 = (right.col(1) - right.col(1).dot(v0) * v0).normalized();
    const Vec3 image = m * v0;
    if (!(image.norm() > 0))
        return Mat3::Identity();
    const Vec3 u0 = image.normalized();
    const Vec3 across = m * v1 - (m * v1).dot(u0) * u0;
    if (across.norm() < 1e-9 * image.norm())
        return turn_between(v0, u0).toRotationMatrix();
    const Vec3 u1 = across.normalized();
    return u0 * v0.transpose() + u1 * v1.transpose() + u0.cross(u1) * v0.cross(v1).transpose();
}

double best_alignment(const Mat3& m) {
    // The largest root of the characteristic polynomial of Horn's 4 x 4 matrix, by Newton's method from above.
    const Mat3 gram = m.transpose() * m;
    const double norm = gram.trace();
    const double linear = -8 * m.determinant();
    const double constant = 2 * gram.squaredNorm() - norm * norm;
    double root = std::sqrt(3 * norm);
    for (int iteration = 0; iteration < 50; ++iteration) {
        const double square = root * root;
        const double slope = 4 * root * (square - norm) + linear;
        if (!(slope > 0))
            break;
        const double step = (square * (square - 2 * norm) + linear * root + constant) / slope;
        if (step < 1e-11 * root)
            break;
        root -= step;
    }
    return root;
}

Vec3 rotation_vector(const Quat& rotation) {
    const Eigen::AngleAxisd turn(rotation);
    return turn.angle() * turn.axis();
}

Quat from_rotation_vector(const Vec3& vector) {
    const double angle = vector.norm();
    return angle > 0 ? Quat(Eigen::AngleAxisd(angle, vector / angle)) : Quat::Identity();
}

Vec3 nearest_axis(const Vec3& direction) {
    int axis = 0;
    direction.cwiseAbs().maxCoeff(&axis);
    return std::copysign(1.0, direction[axis]) * Vec3::Unit(axis);
}

Quat turn_between(const Vec3& from, const Vec3& to) {
    const double lengths = from.norm() * to.norm();
    if (!(lengths > 0))
        return Quat::Identity();
    const double w = lengths + from.dot(to);
    if (w < 1e-12 * lengths)
        return from_rotation_vector(std::numbers::pi * from.unitOrthogonal());
    const Vec3 axis = from.cross(to);
    return Quat(w, axis.x(), axis.y(), axis.z()).normalized();
}

RigidFit& RigidFit::operator+=(const RigidFit& other) {
    mass_ += other.mass_;
    squares_ += other.squares_;
    from_ += other.from_;
    to_ += other.to_;
    cross_ += other.cross_;
    return *this;
}

Transform RigidFit::motion() const {
    Transform result = Transform::Identity();
    if (mass_ > 0) {
        result.linear() = nearest_rotation(covariance());
        result.translation() = (to_ - result.linear() * from_) / mass_;
    }
    return result;
}

double RigidFit::residual() const {
    if (!(mass_ > 0))
        return 0;
    return std::max(0.0,
                    squares_ - (from_.squaredNorm() + to_.squaredNorm()) / mass_ - 2 * best_alignment(covariance()));
}

Transform rigid_motion(const Points& from, const Points& to) {
    // Centred first, as the moments of a mesh far from the origin would cancel.
    const Vec3 from_centre = from.rowwise().mean();
    const Vec3 to_centre = to.rowwise().mean();
    RigidFit fit;
    for (int i = 0; i < count_of(from); ++i)
        fit.add(from.col(i) - from_centre, to.col(i) - to_centre);
    return Eigen::Translation3d(to_centre) * fit.motion() * Eigen::Translation3d(-from_centre);
}

} // namespace marrow
