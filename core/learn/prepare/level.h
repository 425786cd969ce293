#pragma once

#include "core/fit/pose/body.h"
#include "core/mesh/graph.h"
#include "core/mesh/query/interior.h"

#include <optional>

namespace marrow {

/// What stays fixed while the solver works on one resolution of the mesh: the proxy, or all of it.
struct Level {
    struct Subject {
        std::shared_ptr<const Frames> frames;
        std::vector<Vec3f> reference; ///< The shape that the bind shape stays close to.
        std::shared_ptr<const Interior> interior;
    };

    Graph graph;
    std::vector<float> masses; ///< Each vertex's part in the error; they add up to one.
    std::vector<Subject> subjects;
    std::vector<int> samples; ///< The vertices beneath which the interior was probed.
    bool keeps_bind = false;
    bool shares_bind = false; ///< All subjects have one bind shape.

    std::vector<bool> frozen; ///< The vertices whose weights must stay; empty if there are none.

    // Only in a symmetric solve:
    std::vector<int> mirror;           ///< Each vertex's nearest twin.
    std::vector<float> laterality;     ///< How far to one side each vertex lies, in the mean pose.
    std::optional<Plane> mirror_plane; ///< The reference shape's, if it stands symmetrically.

    int size() const { return graph.size(); }
    bool is_frozen(int vertex) const { return !frozen.empty() && frozen[vertex]; }

    /// A subject's interior, carried along with its bind shape.
    Interior interior_of(int subject, const Body& body) const {
        const Subject& own = subjects[subject];
        return own.interior->following(
            [&](int i) -> Vec3f { return body.bind[samples[i]] - own.reference[samples[i]]; });
    }

    bool symmetric() const { return !mirror.empty(); }
};

} // namespace marrow
