#pragma once

#include <cstdint>
#include <string>

namespace marrow {

constexpr int max_vertices = 10'000'000;
constexpr int max_corners = 120'000'000;
constexpr int max_examples = 10'000;
constexpr int max_bones = 512;
constexpr int max_bone_id = 1 << 30;
constexpr int max_influences = 16;
constexpr int max_nesting = 1000; ///< Of the nodes in a scene file.
constexpr int max_morph_targets = 4096;
constexpr int max_uv_sets = 8;

/// @throws InputError naming `subject` if `count` of `things` is more than `limit`.
void require_at_most(std::uint64_t count, std::uint64_t limit, const std::string& things, const std::string& subject);

/// Call before a large allocation.
/// @throws InputError naming `subject` if the machine has not that much memory to spare.
void require_memory(double bytes, const std::string& subject);

} // namespace marrow
