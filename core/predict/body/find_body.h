#pragma once

#include "core/predict/body/body_network.h"

namespace marrow {

/// What a surface is, where its joints are, and what each piece of its skin is. All is in the surface's coordinates.
struct FoundBody {
    BodyJoints joints;       ///< Of the likeliest body, also when that is not likely.
    Eigen::VectorXd spreads; ///< How far off each joint may be.
    double confidence = 0;   ///< The chance that it is such a body, this way up and this way round.
    OrientedPoints surface;  ///< An even sample of what can be seen.
    OrientedPoints labelled; ///< Some of those,
    Eigen::MatrixXf regions; ///< each with a column of the chance of each `SkinRegion`.
    double score = 0;        ///< In log odds, against the others that were proposed with it.

    bool is_convincing() const;
};

struct BodySearch {
    std::optional<BodyKind> kind{}; ///< Without it, whichever is likelier.
    std::optional<Vec3> up{};       ///< Without it, any way may be up.
    std::optional<Vec3> front{};
    int samples = 16;      ///< Whose answers are averaged. Each takes a few milliseconds.
    bool is_rough = false; ///< Half the looks, for a body that is only a start.
};

/// The few bodies and headings that the network may see in a surface, each the mean of several answers. Those that it
/// is surest of, and that best explain the shape, come first. There is always one.
/// @throws InputError naming `subject` if there is hardly any surface.
std::vector<FoundBody> propose_bodies(const Mesh& mesh, const std::string& subject, const BodyNetwork& network,
                                      const BodySearch& search = {});

/// The first of those.
/// @throws InputError naming `subject` if there is hardly any surface.
FoundBody find_body(const Mesh& mesh, const std::string& subject, const BodyNetwork& network,
                    const BodySearch& search = {});

} // namespace marrow
