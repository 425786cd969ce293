#pragma once

#include "core/io/assimp/fbx_objects.h"
#include "core/io/assimp/fbx_tangents.h"

namespace marrow {

/// An FBX animation curve, with the steps, tangents, tangent weights and cycles that Assimp leaves out.
class FbxCurve {
public:
    /// @throws InputError if the keys are damaged.
    FbxCurve(const FbxObjects& file, const FbxObject& curve);

    /// @pre there is a key.
    double at(double seconds) const;

    const std::vector<double>& times() const { return times_; }

    /// The times at which the value steps.
    std::vector<double> jumps() const;

    /// Whether the value goes on changing before the first key or after the last.
    bool goes_on() const;

    /// `moments` of the curve, as they come again in each of its cycles between those two times.
    std::vector<double> repeated(std::span<const double> moments, double start, double stop) const;

    bool is_curved() const;
    bool varies() const;

private:
    /// What the curve does beyond one of its ends.
    struct Extrapolation {
        enum Kind : char { Hold = 'C', KeepSlope = 'K', Repeat = 'R', Mirror = 'M', RepeatOnward = 'A' };

        char kind = Hold;
        double most_cycles = 0;

        bool cycles() const { return (kind == Repeat || kind == Mirror || kind == RepeatOnward) && most_cycles > 0; }
    };

    static Extrapolation extrapolation_in(const FbxNode& record);
    double between_keys(double seconds) const;

    std::vector<double> times_;
    std::vector<FbxKey> keys_;
    std::array<Extrapolation, 2> ends_; ///< Before and after.
};

} // namespace marrow
