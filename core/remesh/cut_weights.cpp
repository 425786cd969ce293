#include "core/remesh/cut_weights.h"

#include "core/mesh/graph.h"
#include "core/remesh/flood.h"

#include <algorithm>

namespace marrow {
namespace {

constexpr double clearing_reach = 6;  ///< Radii from a cut, past any blend across it. The fade takes as far again.
constexpr double joint_blend = 1.5;   ///< Radii from the uncut border, over which the sides share bones as they did.
constexpr float trusted_share = 0.6F; ///< Of its own side's bones, from which a vertex tells how they divide.
constexpr int blending_sweeps = 12;   ///< Enough to hide the steps between borrowed weights.

float eased(double x) {
    const double t = std::clamp(x, 0.0, 1.0);
    return static_cast<float>(t * t * (3 - 2 * t));
}

/// Works on the welded mesh, so that copies of a vertex agree.
class WeightClearer {
public:
    WeightClearer(const CutMesh& cut, const SkinWeights& uncut, const FreeLimb& limb)
        : cut_(cut), limb_(limb), welding_(weld(std::array{&cut.mesh.positions})),
          points_(gather(cut.mesh.positions, welding_.sources)),
          graph_(welding_.count(), triangle_edges(welding_.apply(cut.mesh.triangles()))),
          carried_(uncut.gathered(cut.sources)), weights_(carried_.gathered(welding_.sources)),
          on_limb_(welding_.count()), is_cap_(welding_.count(), true) {
        const Surface& surface = *cut.mesh.surface;
        for (int face = 0; face < surface.face_count(); ++face) {
            for (int corner = surface.face_starts[face]; corner < surface.face_starts[face + 1]; ++corner) {
                on_limb_[vertex_at(corner)] = cut.on_limb[face];
                if (face < cut.first_cap_face)
                    is_cap_[vertex_at(corner)] = false;
            }
        }
    }

    SkinWeights cleared(const LimbBorder& border) {
        const std::vector<float> strengths = clearing_strengths(border);
        const std::vector<float> changes = take_out_foreign(strengths);
        blend(changes);
        for (int vertex = 0; vertex < carried_.vertex_count(); ++vertex) {
            if (changes[welding_.of_vertex[vertex]] > 0)
                carried_.copy(vertex, weights_, welding_.of_vertex[vertex]);
        }
        return carried_;
    }

private:
    int vertex_at(int corner) const { return welding_.of_vertex[cut_.mesh.surface->corners[corner]]; }

    float own_share(int vertex) const {
        const float share = limb_.share(weights_[vertex]);
        return on_limb_[vertex] ? share : 1 - share;
    }

    void spread(Flood& flood, double limit) const {
        flood.spread(limit, [&](int vertex, const auto& step) {
            for (const int other : graph_[vertex])
                step(other, (points_.col(other) - points_.col(vertex)).norm());
        });
    }

    /// For each vertex, how much of the other side's weight goes.
    std::vector<float> clearing_strengths(const LimbBorder& border) const {
        const Surface& surface = *cut_.mesh.surface;
        Flood from_cut(graph_.size());
        Flood from_joint(graph_.size());
        for (const int edge : border.whole_edges)
            from_joint.reach(vertex_at(edge), 0, 0);
        std::vector<int> sides(graph_.size()); // A bit for each side whose caps it is on.
        for (int face = cut_.first_cap_face; face < surface.face_count(); ++face) {
            for (int corner = surface.face_starts[face]; corner < surface.face_starts[face + 1]; ++corner) {
                const int vertex = vertex_at(corner);
                from_cut.reach(vertex, 0, 0);
                sides[vertex] |= cut_.on_limb[face] ? 1 : 2;
                if (sides[vertex] == 3)
                    from_joint.reach(vertex, 0, 0);
            }
        }
        spread(from_cut, 2 * clearing_reach * border.radius);
        spread(from_joint, joint_blend * border.radius);
        std::vector<float> strengths(graph_.size());
        for (int vertex = 0; vertex < graph_.size(); ++vertex) {
            strengths[vertex] = eased(2 - from_cut.distances[vertex] / (clearing_reach * border.radius)) *
                                eased(from_joint.distances[vertex] / (joint_blend * border.radius));
        }
        return strengths;
    }

    /// Gives the weight that goes to the bones of the nearest trusted vertex. Returns how far each vertex changed.
    std::vector<float> take_out_foreign(std::span<const float> strengths) {
        Flood trusted(graph_.size());
        for (int vertex = 0; vertex < graph_.size(); ++vertex) {
            if (!is_cap_[vertex] && own_share(vertex) >= trusted_share)
                trusted.reach(vertex, 0, vertex);
        }
        trusted.spread(std::numeric_limits<double>::max(), [&](int vertex, const auto& step) {
            for (const int other : graph_[vertex]) {
                if (on_limb_[other] == on_limb_[vertex])
                    step(other, (points_.col(other) - points_.col(vertex)).norm());
            }
        });
        SkinWeights result = weights_;
        std::vector<float> changes(graph_.size());
        WeightMixer mixer;
        for (int vertex = 0; vertex < graph_.size(); ++vertex) {
            const int donor = trusted.tags[vertex];
            if (strengths[vertex] == 0 || donor < 0)
                continue;
            float taken = 0;
            for (const auto& [bone, weight] : weights_[vertex]) {
                const float part = limb_.has_bone[bone] == on_limb_[vertex] ? 0 : strengths[vertex];
                mixer.add(bone, (1 - part) * weight);
                taken += part * weight;
            }
            for (const auto& [bone, weight] : weights_[donor]) {
                if (limb_.has_bone[bone] == on_limb_[vertex])
                    mixer.add(bone, taken * weight / own_share(donor));
            }
            mixer.pour(result, vertex);
            changes[vertex] = taken;
        }
        for (int vertex = 0; vertex < graph_.size(); ++vertex) {
            if (is_cap_[vertex])
                changes[vertex] = 1;
        }
        weights_ = std::move(result);
        return changes;
    }

    /// Draws each vertex toward the mean of its neighbours, by as much as it was changed.
    void blend(std::span<const float> changes) {
        WeightMixer mixer;
        for (int sweep = 0; sweep < blending_sweeps; ++sweep) {
            for (int vertex = 0; vertex < graph_.size(); ++vertex) {
                if (changes[vertex] == 0)
                    continue;
                mixer.add(weights_[vertex], 1 - changes[vertex]);
                for (const int other : graph_[vertex])
                    mixer.add(weights_[other], changes[vertex] / static_cast<float>(graph_[vertex].size()));
                mixer.pour(weights_, vertex);
            }
        }
    }

    const CutMesh& cut_;
    const FreeLimb& limb_;
    Welding welding_;
    Points points_;
    Graph graph_;
    SkinWeights carried_; ///< For the cut mesh's own vertices.
    SkinWeights weights_;
    std::vector<bool> on_limb_;
    std::vector<bool> is_cap_; ///< On no face of the uncut mesh.
};

} // namespace

SkinWeights weights_after_cut(const CutMesh& cut, const SkinWeights& uncut, const FreeLimb& limb,
                              const LimbBorder& border) {
    return WeightClearer(cut, uncut, limb).cleared(border);
}

} // namespace marrow
