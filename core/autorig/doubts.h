#pragma once

#include "core/autorig/options.h"
#include "core/rig/warning.h"

namespace marrow {

/// Whether the network's answer is good enough to rig by, when the artist has named no body.
bool is_believable(const FoundBody& found);

/// Whether the character gets this body though nobody asked for it.
bool is_taken_unasked(const FoundBody& found, const RiggingOptions& options);

/// What may be wrong with a rig that was made from `found`. They have no subject yet.
/// @param settled the joints that markers have placed.
std::vector<Warning> doubts_about(const FoundBody& found, const std::vector<bool>& settled, const Skeleton& skeleton,
                                  const RiggingOptions& options);

/// For a rig that got no fingers, if one hand seems to have some. It has no subject yet.
std::optional<Warning> doubt_about_missing_fingers(const Rig& rig);

/// If no person is so many metres tall, but would be in another unit. It has no subject yet.
std::optional<Warning> doubt_about_unit(double height);

} // namespace marrow
