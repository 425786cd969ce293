#pragma once

#include "core/predict/body/find_body.h"
#include "core/predict/network.h"
#include "core/rig/rig.h"

namespace marrow {

struct CreatureOptions {
    double detail = 0.5;        ///< From 0, a few long bones, to 1, many short ones.
    std::optional<int> bones{}; ///< Exactly so many.
    int influences = 4;
    std::optional<Vec3> up{}; ///< Without them, they are found.
    std::optional<Vec3> front{};
};

struct PredictedCreature {
    Rig rig;                       ///< With its left at +X, upright and facing +Z. Its bones have roles and names.
    Quat turn = Quat::Identity();  ///< From the mesh's coordinates to the rig's.
    double heading_confidence = 0; ///< The probability that it was stood up rightly.
};

/// A rig for one mesh of any body. Its curve skeleton gives the chains, `body_network` says what each is, and
/// `joint_network`, which may be null, helps to place their joints.
/// @throws InputError naming `subject` if the mesh has no faces or is flat.
PredictedCreature predict_creature(const Mesh& mesh, const std::string& subject, const BodyNetwork& body_network,
                                   const Network* joint_network, const CreatureOptions& options,
                                   Monitor* monitor = nullptr);

} // namespace marrow
