#pragma once

#include "core/mesh/example_set.h"
#include "core/predict/body/body_network.h"
#include "core/predict/network.h"
#include "core/rig/rig.h"
#include "core/scan/raw_scan.h"
#include "core/scan/scan_colours.h"

#include <functional>

namespace marrow {

struct RegistrationOptions {
    std::optional<RawScan> rest{};  ///< The template. It may be one of the scans, by name, or the artist's own mesh.
    std::optional<BodyKind> body{}; ///< Without it, whatever most scans are.

    /// Hears of each scan whenever it has been fitted, with the template's nodes on it. Called as reports are.
    std::function<void(int index, const RawScan& scan, const Mesh& nodes)> on_fitted{};
    /// An earlier registration of these scans on the same template. Those that still have their gap keep their
    /// examples.
    std::optional<ExampleSet> earlier{};
    /// With it, scans of one subject that all have colours are matched by those too. Threads share it.
    ColourLookup colours_at{};
};

struct Registration {
    /// The template on each scan, in order and in that scan's coordinates, with a confidence for each vertex. One that
    /// was left out is switched off, and holds the best pose that was found.
    ExampleSet examples;
    std::vector<RawScan> scans; ///< With how each went.
    std::string template_name;
    std::vector<std::string> warnings{};
    std::optional<Points> build{}; ///< An artist's template in its own pose, with the first subject's shape and size.
    Vec3 up = Vec3::Zero();        ///< The scans' `common_up`.
};

/// Gives scans of one character, or of several subjects, the same vertices. It alternates between posing a rig to each
/// scan, wrapping the template onto it, and learning the rig again; docs/methods.md has the steps.
/// @param free_skeleton predicts the first rig of a creature that has no standard body; may be null.
/// @throws InputError if there are too many scans, or fewer than two can be registered; with an artist's template,
/// none.
Registration register_scans(std::vector<RawScan> scans, const BodyNetwork& network, const Network* free_skeleton,
                            const RegistrationOptions& options = {}, RigObserver* observer = nullptr);

} // namespace marrow
