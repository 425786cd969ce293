#include "core/transfer/character_transfer.h"

#include "core/anatomy/role_finding.h"
#include "core/base/error.h"
#include "core/skin/skin_probe.h"
#include "core/transfer/body_transfer.h"
#include "core/transfer/chain_transfer.h"
#include "core/transfer/garment.h"
#include "core/transfer/landmark_joints.h"

namespace marrow {
namespace {

/// The least confidence at which a functional map is preferred to the joints. It is more exact where it is right.
constexpr double trusted_map = 0.75;

} // namespace

CharacterTransfer::CharacterTransfer(std::shared_ptr<const Rig> source, Mesh target, std::string target_name,
                                     const BodyNetwork& network, Monitor* monitor)
    : source_(std::move(source)), target_(std::move(target)), target_name_(std::move(target_name)) {
    const CancellationScope scope(monitor);
    report_stage(monitor, "Looking for a body", 0);
    by_body_ = BodyTransfer::prepare(source_, target_, target_name_, network);
    if (Skeleton skeleton = source_->skeleton;
        recognise_roles(skeleton) == BodyKind::Free && !target_.triangles().empty())
        creature_network_ = std::make_shared<const BodyNetwork>(network);
}

const RigTransfer& CharacterTransfer::by_surface(Monitor* monitor) const {
    const std::scoped_lock lock(mutex_);
    if (!by_surface_)
        by_surface_.emplace(source_, target_, target_name_, monitor);
    return *by_surface_;
}

TransferResult CharacterTransfer::between_creatures(const TransferOptions& options, Monitor* monitor) const {
    if (options.route == TransferRoute::Body)
        return transfer_by_chains(*source_, target_, target_name_, *creature_network_);
    TransferResult mapped = by_surface(monitor).run(options, monitor);
    // A person or a quadruped may be in any pose, which the map does not mind and a match by places does.
    if (mapped.confidence >= trusted_map || find_body(target_, target_name_, *creature_network_).is_convincing())
        return mapped;
    TransferResult matched = transfer_by_chains(*source_, target_, target_name_, *creature_network_);
    return std::move(matched.confidence > mapped.confidence ? matched : mapped);
}

TransferResult CharacterTransfer::run(const TransferOptions& options, Monitor* monitor) const {
    const CancellationScope scope(monitor);
    if (options.route == TransferRoute::Garment)
        return skin_garment(*source_, target_, target_name_);
    const bool may_match_chains =
        creature_network_ && options.landmarks.empty() && !options.pointwise && options.route != TransferRoute::Surface;
    if (options.route == TransferRoute::Body && !by_body_ && !may_match_chains)
        throw InputError(target_name_,
                         creature_network_ ? "two creatures' limbs are matched without landmarks"
                                           : "it and the rig are not both humanoids or both quadrupeds",
                         "Let Marrow choose the route.");
    for (const auto& [from, to] : options.landmarks) {
        if (from < 0 || from >= source_->mesh.vertex_count() || to < 0 || to >= target_.vertex_count())
            throw InputError(target_name_, "a landmark's vertex is out of range", "Place it again.");
    }
    const auto by_route = [&] {
        if (may_match_chains)
            return between_creatures(options, monitor);
        if (!by_body_ || options.route == TransferRoute::Surface || options.pointwise)
            return by_surface(monitor).run(options, monitor);
        const bool can_map =
            options.landmarks.empty() ? by_body_->is_of_like_build() : count_of(options.landmarks) >= fewest_landmarks;
        if (options.route == TransferRoute::Auto && can_map && by_body_->is_bare()) {
            TransferResult mapped = by_surface(monitor).run(options, monitor);
            if (mapped.confidence >= trusted_map && by_body_->agrees_with(mapped.rig.skeleton))
                return mapped;
        }
        constexpr double share_of_mapping = 0.85; // Of the time, when both routes are tried.
        report_stage(monitor, "Carrying the rig over", share_of_mapping);
        return by_body_->run(options.landmarks);
    };
    TransferResult result = by_route();
    slide_joints_to_landmarks(result.rig, *source_, options.landmarks);
    mend_strays(result.rig);
    result.rig.twist_drivers = source_->twist_drivers;
    for (Bone& bone : result.rig.skeleton) { // Edits of the source are no work on the target.
        bone.locks = {.name = bone.locks.name};
        bone.is_added = bone.has_chosen_kind = false;
    }

    result.may_be_garment = looks_like_garment(*source_, target_);
    return result;
}

} // namespace marrow
