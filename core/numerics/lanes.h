#pragma once

#include "core/base/geometry.h"
#include "core/numerics/float_vector.h"
#include "core/numerics/vectorised.h"

#include <array>

namespace marrow {

/// One number for each of a block of examples. The solver's kernels work on a whole block at once.
struct alignas(lane_count * sizeof(float)) Lanes {
    using Vector = FloatVector;
    Vector values{};

    // Not minus zero, which GCC 12 folds and then builds lane by lane.
    static Lanes all(float value) { return {value + Vector{}}; }
    float operator[](int lane) const { return values[lane]; }
    void set(int lane, float value) { values[lane] = value; }
    void operator+=(const Lanes& other) { values += other.values; }
    void operator-=(const Lanes& other) { values -= other.values; }

    float sum() const {
#ifdef MARROW_VECTOR_EXTENSION
        const auto half =
            __builtin_shufflevector(values, values, 0, 1, 2, 3) + __builtin_shufflevector(values, values, 4, 5, 6, 7);
        const auto pairs = half + __builtin_shufflevector(half, half, 2, 3, 0, 1);
        return pairs[0] + pairs[1];
#else
        const auto half = [&](int lane) { return values[lane] + values[lane + 4]; };
        return (half(0) + half(2)) + (half(1) + half(3));
#endif
    }

    friend Lanes operator+(const Lanes& a, const Lanes& b) {
        return {a.values + b.values};
    }
    friend Lanes operator-(const Lanes& a, const Lanes& b) {
        return {a.values - b.values};
    }
    friend Lanes operator-(const Lanes& a) {
        return {-a.values};
    }
    friend Lanes operator*(const Lanes& a, const Lanes& b) {
        return {a.values * b.values};
    }
    friend Lanes operator*(const Lanes& a, float b) {
        return {a.values * b};
    }
    friend Lanes operator/(const Lanes& a, const Lanes& b) {
        return {a.values / b.values};
    }
};

/// A 3-vector in each lane.
struct LaneVec {
    Lanes x, y, z;

    static LaneVec all(const Vec3f& v) { return {Lanes::all(v.x()), Lanes::all(v.y()), Lanes::all(v.z())}; }
    Vec3f lane(int i) const { return {x[i], y[i], z[i]}; }
    Vec3f sum() const { return {x.sum(), y.sum(), z.sum()}; }
    Lanes dot(const LaneVec& o) const { return x * o.x + y * o.y + z * o.z; }
    LaneVec cross(const LaneVec& o) const { return {y * o.z - z * o.y, z * o.x - x * o.z, x * o.y - y * o.x}; }

    void set(int i, const Vec3f& v) {
        x.set(i, v.x());
        y.set(i, v.y());
        z.set(i, v.z());
    }

    void operator+=(const LaneVec& o) { *this = *this + o; }
    void operator-=(const LaneVec& o) { *this = *this - o; }
    friend LaneVec operator+(const LaneVec& a, const LaneVec& b) { return {a.x + b.x, a.y + b.y, a.z + b.z}; }
    friend LaneVec operator-(const LaneVec& a, const LaneVec& b) { return {a.x - b.x, a.y - b.y, a.z - b.z}; }
    friend LaneVec operator*(const LaneVec& a, const Lanes& s) { return {a.x * s, a.y * s, a.z * s}; }
    friend LaneVec operator*(const LaneVec& a, float s) { return {a.x * s, a.y * s, a.z * s}; }
};

/// A 3 x 3 matrix in each lane, by columns.
struct LaneMat {
    LaneVec x, y, z;

    static LaneMat diagonal(const Lanes& d) { return {{d, {}, {}}, {{}, d, {}}, {{}, {}, d}}; }
    static LaneMat outer(const LaneVec& a, const LaneVec& b) { return {a * b.x, a * b.y, a * b.z}; }

    /// The matrix that takes u to v x u.
    static LaneMat cross(const LaneVec& v) { return {{{}, v.z, -v.y}, {-v.z, {}, v.x}, {v.y, -v.x, {}}}; }

    /// The Cayley rotation, which agrees with the rotation vector `turn` to second order and needs no sine.
    static LaneMat rotation(const LaneVec& turn) {
        const LaneVec half = turn * 0.5F;
        const Lanes square = half.dot(half);
        const Lanes scale = Lanes::all(2) / (Lanes::all(1) + square);
        return diagonal(Lanes::all(1) - square * scale) + (cross(half) + outer(half, half)) * scale;
    }

    Lanes trace() const { return x.x + y.y + z.z; }
    LaneMat transposed() const { return {{x.x, y.x, z.x}, {x.y, y.y, z.y}, {x.z, y.z, z.z}}; }
    LaneVec transposed_times(const LaneVec& v) const { return {x.dot(v), y.dot(v), z.dot(v)}; }

    LaneMat transposed_times(const LaneMat& m) const {
        return {transposed_times(m.x), transposed_times(m.y), transposed_times(m.z)};
    }

    /// The inverse of a symmetric, positive definite matrix.
    LaneMat symmetric_inverse() const {
        const Lanes scale = Lanes::all(1) / trace(); // Keeps the determinant from underflowing.
        const LaneMat unit = *this * scale;
        const LaneMat adjugate{unit.y.cross(unit.z), unit.z.cross(unit.x), unit.x.cross(unit.y)};
        return adjugate * (scale / unit.x.dot(adjugate.x));
    }

    Eigen::Matrix3f sum() const { return from_columns(x.sum(), y.sum(), z.sum()); }
    Eigen::Matrix3f lane(int i) const { return from_columns(x.lane(i), y.lane(i), z.lane(i)); }

    void operator+=(const LaneMat& o) { *this = *this + o; }
    void operator-=(const LaneMat& o) { *this = *this - o; }
    friend LaneMat operator+(const LaneMat& a, const LaneMat& b) { return {a.x + b.x, a.y + b.y, a.z + b.z}; }
    friend LaneMat operator-(const LaneMat& a, const LaneMat& b) { return {a.x - b.x, a.y - b.y, a.z - b.z}; }
    friend LaneMat operator*(const LaneMat& a, const Lanes& s) { return {a.x * s, a.y * s, a.z * s}; }
    friend LaneMat operator*(const LaneMat& a, float s) { return {a.x * s, a.y * s, a.z * s}; }
    friend LaneVec operator*(const LaneMat& a, const LaneVec& v) { return a.x * v.x + a.y * v.y + a.z * v.z; }
    friend LaneVec operator*(const LaneMat& a, const Vec3f& v) { return a.x * v.x() + a.y * v.y() + a.z * v.z(); }
    friend LaneMat operator*(const LaneMat& a, const LaneMat& b) { return {a * b.x, a * b.y, a * b.z}; }

private:
    static Eigen::Matrix3f from_columns(const Vec3f& a, const Vec3f& b, const Vec3f& c) {
        Eigen::Matrix3f m;
        for (int row = 0; row < 3; ++row) {
            m(row, 0) = a[row];
            m(row, 1) = b[row];
            m(row, 2) = c[row];
        }
        return m;
    }
};

/// A 3 x 4 matrix in each lane: a bone's motion, or moments of the same shape.
struct LaneAffine {
    LaneMat linear;
    LaneVec shift;

    LaneVec operator()(const Vec3f& point) const {
        return shift + linear.x * point.x() + linear.y * point.y() + linear.z * point.z();
    }

    Lanes dot(const LaneAffine& o) const {
        return linear.x.dot(o.linear.x) + linear.y.dot(o.linear.y) + linear.z.dot(o.linear.z) + shift.dot(o.shift);
    }

    /// Adds v (point, 1)ᵀ.
    void add_outer(const LaneVec& v, const Vec3f& point) {
        linear += LaneMat{v * point.x(), v * point.y(), v * point.z()};
        shift += v;
    }

    Transform lane(int i) const {
        Transform result = Transform::Identity();
        result.linear() = linear.lane(i).cast<double>();
        result.translation() = shift.lane(i).cast<double>();
        return result;
    }

    void set(int i, const Transform& transform) {
        linear.x.set(i, transform.linear().col(0).cast<float>());
        linear.y.set(i, transform.linear().col(1).cast<float>());
        linear.z.set(i, transform.linear().col(2).cast<float>());
        shift.set(i, transform.translation().cast<float>());
    }

    void operator+=(const LaneAffine& o) { *this = {linear + o.linear, shift + o.shift}; }
    void operator-=(const LaneAffine& o) { *this = *this - o; }

    friend LaneAffine operator-(const LaneAffine& a, const LaneAffine& b) {
        return {a.linear - b.linear, a.shift - b.shift};
    }

    friend LaneAffine operator*(const LaneAffine& a, const Eigen::Matrix4f& m) {
        const auto column = [&](int c) {
            return a.linear.x * m(0, c) + a.linear.y * m(1, c) + a.linear.z * m(2, c) + a.shift * m(3, c);
        };
        return {{column(0), column(1), column(2)}, column(3)};
    }
};

} // namespace marrow
