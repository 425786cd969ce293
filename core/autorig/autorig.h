#pragma once

#include "core/autorig/confidence.h"
#include "core/autorig/options.h"
#include "core/mesh/example_set.h"
#include "core/predict/body/find_body.h"
#include "core/predict/network.h"
#include "core/skin/check.h"

namespace marrow {

/// One step from a character to a rig: it chooses the way, the body, the stance and the names.

/// The trained networks. Both must outlive the call.
struct RiggingModels {
    const BodyNetwork& body;
    const Network* free_skeleton = nullptr; ///< Null takes a free skeleton from the distance field alone.
};

struct RiggedCharacter {
    Rig rig;
    Transform moved = Transform::Identity(); ///< From the input's coordinates to those of the rig's clips.
    Vec3 up = Vec3::UnitY();                 ///< As chosen, in the input's coordinates.
    Vec3 front = Vec3::UnitZ();
    double confidence = 0;             ///< That it is the body that was chosen.
    std::vector<BodyMarker> markers{}; ///< Where they are now, as `RiggingOptions` takes them. None if it is free.
    std::vector<std::string> doubts{}; ///< What may be wrong and what to do about it, each a sentence or two.
    bool wants_markers = false;        ///< One of those is about the joints.
    std::optional<double> likely_metres_per_unit{}; ///< If a person is of an absurd height in metres.
    std::vector<Warning> warnings{};                ///< The doubts as data.
    std::vector<std::string> cuts{};                ///< Each as "the left hand from the left thigh".
    std::optional<Mesh> remeshed{};     ///< The input as it was cut, if the rig has more vertices than it had.
    RigEvidence evidence{};             ///< Without the tears, as it has not been checked.
    std::optional<BodyJoints> joints{}; ///< Those that `markers` are on.
    std::optional<RigCheck> check{};    ///< Of a dense mesh, as it was made on the proxy that was rigged.
};

/// Rigs one mesh, or poses of one mesh that share their vertices; those also become the clip `examples`.
/// @param rest the bind shape to start from, with the examples' vertices. With `Stance::Keep` it is kept exactly.
/// A body that the options ask for is always attempted, with a warning if it is not seen.
/// @throws InputError if there is hardly any surface, or the bone count cannot be met.
RiggedCharacter rig_character(const ExampleSet& examples, const std::optional<Mesh>& rest, const RiggingModels& models,
                              const RiggingOptions& options = {}, RigObserver* observer = nullptr);

/// The nearest axis, as "+Y" or "about -Z".
std::string direction_name(const Vec3& direction);

} // namespace marrow
