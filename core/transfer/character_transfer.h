#pragma once

#include "core/predict/body/body_network.h"
#include "core/transfer/transfer.h"

#include <mutex>

namespace marrow {

class BodyTransfer;

/// Moves a rig to another character by whichever route suits the two. Between bare skins that are much alike, that is
/// the functional map; between dressed or stylised humanoids or quadrupeds, their joints; and between unlike
/// creatures, their limbs.
class CharacterTransfer {
public:
    /// @throws InputError naming the mesh that cannot be used.
    CharacterTransfer(std::shared_ptr<const Rig> source, Mesh target, std::string target_name,
                      const BodyNetwork& network, Monitor* monitor = nullptr);

    /// @throws InputError if a landmark is out of range, or if the surfaces must be matched and there are too few.
    TransferResult run(const TransferOptions& options = {}, Monitor* monitor = nullptr) const;

    /// The functional map's route, which is prepared when it is first needed.
    const RigTransfer& by_surface(Monitor* monitor = nullptr) const;

    const std::shared_ptr<const Rig>& source() const { return source_; }
    const Mesh& target() const { return target_; }

private:
    TransferResult between_creatures(const TransferOptions& options, Monitor* monitor) const;

    std::shared_ptr<const Rig> source_;
    Mesh target_;
    std::string target_name_;
    std::shared_ptr<const BodyTransfer> by_body_;
    mutable std::mutex mutex_;
    mutable std::optional<RigTransfer> by_surface_;
    std::shared_ptr<const BodyNetwork> creature_network_; ///< Null unless the source has no standard body.
};

} // namespace marrow
