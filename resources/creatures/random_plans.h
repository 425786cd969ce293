#pragma once

#include "resources/creatures/blueprint.h"

#include <random>

namespace marrow::creatures {

/// Random numbers that are the same with every standard library.
class Dice {
public:
    explicit Dice(unsigned seed) : engine_(seed) {}

    double between(double low, double high) {
        return low + (high - low) * static_cast<double>(engine_()) / 4294967296.0;
    }

    /// From 0 to `count` - 1.
    int below(int count) { return static_cast<int>(between(0, count)); }

    bool chance(double probability) { return between(0, 1) < probability; }

    /// Within a cube of that half side.
    Vec3 vector(double reach);

private:
    std::mt19937 engine_;
};

enum class Kind { Biped, Quadruped, Bird, Fish, Insect };
constexpr int kind_count = 5;

/// A creature of random proportions, jointed as artists usually joint its kind.
Blueprint random_plan(Kind kind, Dice& dice);

/// Turns every bone by up to `radians` about each axis.
Pose random_pose(const Skeleton& skeleton, double radians, Dice& dice);

} // namespace marrow::creatures
