#pragma once

#include "core/jobs/job.h"
#include "core/transfer/transfer.h"

namespace marrow {

class CharacterTransfer;

struct TransferredProject : JobResult {
    std::shared_ptr<const TransferResult> transfer{}; ///< The project's rig is its rig.
};

/// All that depends only on the project's source and mesh, ready for any number of transfers. @pre it has both.
std::shared_ptr<const CharacterTransfer> prepare_transfer(const Project& project, const ModelFiles& models,
                                                          Monitor* monitor = nullptr);

/// Gives the project's mesh its source's rig, and keeps the landmarks that were used.
TransferredProject transfer_project(Project project, const CharacterTransfer& prepared, const TransferOptions& options,
                                    Monitor* monitor = nullptr);

/// The pairs of a landmark file, between the project's source and its mesh. @pre it has both.
std::vector<Landmark> read_transfer_landmarks(const Project& project, const Path& path);

} // namespace marrow
