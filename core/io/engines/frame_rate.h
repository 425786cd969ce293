#pragma once

#include "core/rig/pose.h"

/// Unreal samples a clip at its file's frame rate, and refuses one that ends between two frames.
namespace marrow {

constexpr int fastest_frame_rate = 240;

/// The slowest of the usual rates that is as fine as the clips' keys, and at which they end on a frame if any is.
int frame_rate_of(std::span<const Clip> clips);

/// The clip with its end on a frame. A cycle is stretched to the nearest, and any other clip holds its last pose.
Clip with_whole_frames(Clip clip, int frame_rate);

/// The same with a key on each frame and no others. Each example of a learned rig stays a key.
Clip resampled(Clip clip, int frame_rate);

} // namespace marrow
