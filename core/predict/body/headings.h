#pragma once

#include "core/predict/body/find_body.h"

/// Turns a surface every way, until the network sees a body standing before it.
namespace marrow {

/// Shows a surface to the network. It keeps a reference to both.
class Viewer {
public:
    Viewer(const OrientedPoints& surface, const BodyNetwork& network) : surface_(surface), network_(network) {}

    /// One look, with the answer in the surface's coordinates.
    /// @param axes from the surface's to the network's. @param sample which points to show; odd ones in a mirror.
    BodyAnswer look(const Mat3& axes, int sample) const;

    const OrientedPoints& surface() const { return surface_; }

private:
    const OrientedPoints& surface_;
    const BodyNetwork& network_;
};

/// A way up and a way round, and what is seen so.
struct Heading {
    Mat3 axes;
    BodyKind kind = BodyKind::Humanoid; ///< `Free` is some other creature.
    double log_odds = 0;                ///< That it is that, with how often files are turned so.
    double score = 0;                   ///< The same, with how sure the network is of the joints.
};

/// Whether the two are less than about a right angle's half apart.
bool are_alike(const Mat3& axes, const Mat3& other);

/// No two of one kind are alike, and the best come first. One at least is of a standard body, however unlikely.
std::vector<Heading> likely_headings(const Viewer& viewer, BodySearch search);

} // namespace marrow
