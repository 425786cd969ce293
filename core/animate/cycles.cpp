#include "core/animate/cycles.h"

#include "core/base/smoothstep.h"

namespace marrow {

FootStep step_at(const Gait& gait, double phase) {
    constexpr double early_peak = 0.75; // It is highest early in the swing, while the knee folds.
    phase -= std::floor(phase);
    const double swing = std::max(0.0, (phase - gait.duty_factor) / (1 - gait.duty_factor));
    return {{0, gait.lift * wave_at(std::pow(swing, early_peak) / 2),
             gait.stride * (gait.duty_factor / 2 - phase + smoothstep(swing))},
            std::min(1.0, phase / gait.duty_factor),
            swing};
}

Clip record_clip(const std::string& name, double seconds, const std::function<Pose(double)>& at_phase) {
    constexpr double frame_rate = 30;
    Clip clip{name};
    const int frames = std::max(1, static_cast<int>(std::round(seconds * frame_rate)));
    for (int frame = 0; frame <= frames; ++frame)
        clip.keys.push_back({frame / frame_rate, at_phase(static_cast<double>(frame) / frames)});
    return clip;
}

} // namespace marrow
