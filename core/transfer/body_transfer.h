#pragma once

#include "core/predict/body/skin_regions.h"
#include "core/transfer/transfer.h"

namespace marrow {

/// Moves a rig between two humanoids or two quadrupeds by their joints, whatever they wear.
class BodyTransfer {
public:
    /// Nothing unless the source's bones have the roles of a body, and the target is that body too.
    static std::shared_ptr<const BodyTransfer> prepare(std::shared_ptr<const Rig> source, const Mesh& target,
                                                       const std::string& target_name, const BodyNetwork& network);

    /// @param landmarks any number of them; each draws the joints near it.
    TransferResult run(std::span<const Landmark> landmarks) const;

    /// Whether the target is one bare skin, on which a functional map may do better.
    bool is_bare() const;

    /// Whether the two have about as much skin for their height. A functional map cannot do without that, unaided.
    bool is_of_like_build() const;

    /// Whether the limbs of a rig that came another way are where the body's are.
    bool agrees_with(const Skeleton& skeleton) const;

private:
    struct TargetBody {
        FoundBody found;
        SkinRegions regions;
    };

    BodyTransfer(Rig source, Mesh target, std::string name, BodyNetwork network);
    TargetBody find_target_body(const BodySearch& search) const;

    /// From where the joints would put each landmark to where it is.
    std::vector<Vec3> landmark_residuals(const BodyJoints& body, std::span<const Landmark> landmarks) const;
    std::optional<TargetBody> reoriented_for(std::span<const Landmark> landmarks) const;
    std::vector<bool> follow_landmarks(FoundBody& found, std::span<const Landmark> landmarks) const;

    Rig source_; ///< With its roles.
    BodyJoints source_body_;
    Mesh target_;
    std::string name_;
    BodyNetwork network_;
    std::optional<TargetBody> target_body_;
};

} // namespace marrow
