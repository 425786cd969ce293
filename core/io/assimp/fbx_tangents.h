#pragma once

#include <array>
#include <cstdint>
#include <vector>

/// The slopes of an FBX curve. A file holds only those that an artist set by hand; the others follow from the keys.
/// Autodesk does not publish the rules. These are the ones that the ufbx project measured, held to the SDK's results.
namespace marrow {

struct FbxKey {
    enum Flag : std::uint32_t {
        Constant = 0x2,
        Linear = 0x4,
        Cubic = 0x8,
        TakesNextValue = 0x100, ///< Of a constant span.
        TensionContinuityBias = 0x200,
        SetByHand = 0x400,
        Clamped = 0x1000, ///< Level beside a key of the same value.
        TimeIndependent = 0x2000,
        NeverOvershoots = 0x4000,
        WeightedStart = 0x1000000,
        WeightedEnd = 0x2000000,
    };

    double time = 0;
    double value = 0;
    std::uint32_t flags = Linear;
    std::array<double, 3> data{}; ///< Two slopes, two biases, or tension, continuity and bias, as the flags say.

    /// Of the span to the next key: leaving this one, and reaching that.
    std::array<double, 2> weights{1 / 3.0, 1 / 3.0}; ///< The part of the span that each tangent reaches over.
    std::array<double, 2> slopes{};                  ///< In units a second.

    bool has(std::uint32_t flag) const { return (flags & flag) != 0; }
};

/// Sets the slopes. @pre the keys are in order of time.
void solve_fbx_tangents(std::vector<FbxKey>& keys);

} // namespace marrow
