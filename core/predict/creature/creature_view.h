#pragma once

#include "core/anatomy/creature/stick_figure.h"
#include "core/mesh/query/point_search.h"
#include "core/predict/body/find_body.h"

namespace marrow {

/// Takes the up that was asked for to +Y and the front to +Z, and otherwise turns as little as it can.
Quat turn_as_given(const BodySearch& search);

/// Which way a creature stands, and what the network makes of its skin when it is seen so.
class CreatureView {
public:
    /// It tries the ways in which its mirror, if it has one, parts its left from its right.
    /// @param search its up and its front are obeyed.
    CreatureView(const Mesh& mesh, const BodyNetwork& network, const BodySearch& search);

    /// From the mesh's coordinates to the body's, in which it has its left at +X, is upright and faces +Z.
    const Transform& to_body() const { return to_body_; }

    /// About X = 0 in the body's coordinates.
    bool is_symmetric() const { return is_symmetric_; }

    /// Whether the network sees any creature in it. If not, it keeps the way up that it was given.
    bool is_creature() const { return is_creature_; }

    /// The probability that this is its way up and its way round, and not another that was tried.
    double confidence() const { return confidence_; }

    /// @param place on the skin, in the body's coordinates.
    Votes votes_at(const Vec3& place) const;

private:
    Transform to_body_ = Transform::Identity();
    bool is_symmetric_ = false;
    bool is_creature_ = false;
    double confidence_ = 0;
    std::vector<Votes> votes_;
    std::optional<PointSearch> voters_;
};

} // namespace marrow
