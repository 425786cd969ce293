#pragma once

#include "core/rig/rig.h"
#include "core/transfer/landmark.h"

/// Moves a rig to another mesh by a functional map (Musoni 2021).
namespace marrow {

struct SpectralShape;

/// Fewer do not tell left from right.
constexpr int fewest_landmarks = 3;

/// How `CharacterTransfer` finds what corresponds to what. `RigTransfer` is the route by the surface.
enum class TransferRoute { Auto, Surface, Body, Garment };

struct TransferOptions {
    std::vector<Landmark> landmarks{}; ///< Without any, they are found.
    bool pointwise = false;            ///< Joints from the spatial regressor and the node map, not the functional one.
    TransferRoute route = TransferRoute::Auto;
};

struct TransferResult {
    Rig rig;
    std::vector<Landmark> landmarks; ///< Those that were used.

    /// For each of the target's vertices, the place on the source that it corresponds to. Only by the surface.
    Points origins;

    double confidence = 0; ///< From 0 to 1.
    std::string doubt;     ///< What may be wrong and what to do about it; empty if the confidence is fair.
    std::vector<Vec3> doubtful_places{};  ///< The joints that the doubt names.
    bool may_be_garment = false;          ///< The target sits on the source's body, and covers a part of it.
    std::vector<int> doubtful_bones{};    ///< The ids of the bones that start at `doubtful_places`.
    std::vector<int> doubtful_vertices{}; ///< Those of the target that the doubt is about.
};

/// The two meshes with their bases, ready for any number of transfers as the landmarks change.
class RigTransfer {
public:
    /// @throws InputError naming the mesh that cannot be used.
    RigTransfer(std::shared_ptr<const Rig> source, Mesh target, const std::string& target_name = "The target",
                Monitor* monitor = nullptr);

    /// Pairs of vertices at the tips of the limbs.
    std::vector<Landmark> suggest_landmarks(Monitor* monitor = nullptr) const;

    /// @throws InputError if there are too few landmarks, or one is out of range.
    TransferResult run(const TransferOptions& options = {}, Monitor* monitor = nullptr) const;

    const std::shared_ptr<const Rig>& source() const { return source_; }
    const Mesh& target() const { return target_; }

private:
    std::vector<Landmark> to_vertices(std::vector<Landmark> nodes) const;

    std::shared_ptr<const Rig> source_;
    Mesh target_;
    std::shared_ptr<const SpectralShape> from_;
    std::shared_ptr<const SpectralShape> to_;
};

} // namespace marrow
