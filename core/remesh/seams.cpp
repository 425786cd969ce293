#include "core/remesh/seams.h"

#include "core/remesh/flood.h"
#include "core/remesh/min_cut.h"

#include <algorithm>
#include <map>

namespace marrow {
namespace {

/// A length that suits both slim limbs and stout ones: the greater of the two.
struct LimbLength {
    double upper_bones;
    double radii;
};

constexpr LimbLength armpit_depth{0.28, 1};  ///< Below the limb's top: about where an armpit or a crotch lies.
constexpr LimbLength least_depth{0.35, 1.1}; ///< Below that again. A shorter seam is only a deep armpit.

constexpr double crease_search = 1.2; ///< Radii: how far the crease may be from where the weights change sides.
constexpr double weight_trust = 0.8;  ///< Per radius: what the area on its wrong side costs, beside the cut's length.
constexpr double crease_cost = 0.1;  ///< Of an edge in a sharp crease, beside 1 more on flat skin. It keeps cuts short.
constexpr double bank_width = 0.6;   ///< Radii: wide enough to see past wrinkles.
constexpr double longest_hole = 6;   ///< Radii along its edge. Scanners miss creases; a longer edge is a hem.
constexpr double widest_mouth = 0.7; ///< Of a seam's length, between its ends. A straighter one encloses nothing.
constexpr int radius_samples = 8000; ///< Triangles; enough for a mean.

/// What tells a seam from cloth that spans a gap.
struct SeamEvidence {
    double least_fold; ///< About radians, between its banks.
    double farthest;   ///< Radii from the limb's bones.
};

constexpr SeamEvidence for_path{0.45, 2};
constexpr SeamEvidence for_loop{0.1, 2.5}; ///< A loop goes round a bridge that is clear of the joint, which says much.

/// How a limb's flesh lies about its bones.
struct LimbFlesh {
    std::vector<float> shares; ///< The limb's weight at each vertex.
    double radius = 0;
    double outward = 1;    ///< -1 if the faces are wound inside out.
    double free_from = 0;  ///< Along the limb: above this it is meant to be one with the trunk.
    double fused_from = 0; ///< A seam must reach this far.
};

LimbFlesh flesh_of(const Mesh& mesh, const SkinWeights& weights, const FreeLimb& limb) {
    LimbFlesh flesh;
    flesh.shares.resize(mesh.vertex_count());
    for (int vertex = 0; vertex < mesh.vertex_count(); ++vertex)
        flesh.shares[vertex] = limb.share(weights[vertex]);
    double area = 0;
    double volume = 0;
    const int count = count_of(mesh.triangles());
    for (int i = 0; i < count; i += 1 + count / radius_samples) {
        const Triangle& t = mesh.triangles()[i];
        if (flesh.shares[t[0]] <= 0.5F)
            continue;
        const Vec3 a = mesh.positions.col(t[0]);
        const Vec3 b = mesh.positions.col(t[1]);
        const Vec3 c = mesh.positions.col(t[2]);
        const Vec3 normal = (b - a).cross(c - a);
        const Vec3 out = (a + b + c) / 3 - limb.nearest((a + b + c) / 3).point;
        area += normal.norm();
        flesh.radius += normal.norm() * out.norm();
        volume += normal.dot(out);
    }
    flesh.radius = area > 0 ? flesh.radius / area : 0;
    flesh.outward = volume < 0 ? -1 : 1;
    const auto length = [&](LimbLength of) {
        return std::max(of.upper_bones * limb.upper_length(), of.radii * flesh.radius);
    };
    flesh.free_from = limb.buried_length + length(armpit_depth);
    flesh.fused_from = flesh.free_from + length(least_depth);
    return flesh;
}

/// Whether the weights change sides anywhere far down the limb. It needs no topology.
bool may_be_fused(const Mesh& mesh, const FreeLimb& limb, const LimbFlesh& flesh) {
    return flesh.radius > 0 && std::ranges::any_of(mesh.triangles(), [&](const Triangle& t) {
               const auto inside = std::ranges::count_if(t, [&](int vertex) { return flesh.shares[vertex] > 0.5F; });
               return inside % 3 != 0 && limb.nearest(mesh.positions.col(t[0])).along > flesh.fused_from;
           });
}

class BorderTracer {
public:
    BorderTracer(const Mesh& mesh, const HalfEdges& edges, const FreeLimb& limb, const LimbFlesh& flesh)
        : mesh_(mesh), surface_(*mesh.surface), edges_(edges), limb_(limb), flesh_(flesh) {}

    LimbBorder trace() {
        label_by_weights();
        move_into_creases();
        const std::vector<int> border = border_edges();
        find_rooted_pieces(border);
        LimbBorder result;
        std::vector<bool> is_cut(edges_.twin.size());
        for (Seam& seam : free_stretches(border)) {
            if (!is_fused(seam))
                continue;
            for (const int edge : seam.edges)
                is_cut[edge] = true;
            result.seams.push_back(std::move(seam));
        }
        for (const int edge : border) {
            if (!is_cut[edge] && is_rooted(edge))
                result.whole_edges.push_back(edge);
        }
        result.on_limb = on_limb_;
        result.radius = flesh_.radius;
        return result;
    }

private:
    Vec3 start(int edge) const { return mesh_.positions.col(surface_.corners[edge]); }
    Vec3 end(int edge) const { return start(edges_.next[edge]); }
    double length(int edge) const { return (end(edge) - start(edge)).norm(); }
    double along(int edge) const { return limb_.nearest((start(edge) + end(edge)) / 2).along; }
    int across(int edge) const { return edges_.beyond[edge]; }

    /// Calls `visit` with each edge of the face that has a face beyond it, and with that face.
    template <class Visit>
    void around(int face, const Visit& visit) const {
        for (int edge = surface_.face_starts[face]; edge < surface_.face_starts[face + 1]; ++edge) {
            if (const int other = across(edge); other >= 0 && other != face)
                visit(edge, other);
        }
    }

    /// Spreads over the faces without crossing the border.
    std::vector<int> spread(Flood& flood, double limit) const {
        return flood.spread(limit, [&](int face, const auto& step) {
            around(face, [&](int /*edge*/, int other) {
                if (on_limb_[other] == on_limb_[face])
                    step(other, (edges_.centres[other] - edges_.centres[face]).norm());
            });
        });
    }

    void label_by_weights() {
        face_shares_.resize(surface_.face_count());
        on_limb_.resize(surface_.face_count());
        for (int face = 0; face < surface_.face_count(); ++face) {
            double sum = 0;
            for (int corner = surface_.face_starts[face]; corner < surface_.face_starts[face + 1]; ++corner)
                sum += flesh_.shares[surface_.corners[corner]];
            face_shares_[face] = sum / surface_.face_size(face);
            on_limb_[face] = face_shares_[face] > 0.5;
        }
    }

    std::vector<int> border_edges() const {
        std::vector<int> border;
        for (int face = 0; face < surface_.face_count(); ++face) {
            if (!on_limb_[face])
                continue;
            around(face, [&](int edge, int other) {
                if (!on_limb_[other])
                    border.push_back(edge);
            });
        }
        return border;
    }

    /// cost = length · (crease_cost + 1 / (1 + (concave curvature · radius)²))
    double cutting_cost(int edge, int face, int other) const {
        const Vec3 step = edges_.centres[other] - edges_.centres[face];
        const double turn = flesh_.outward * (edges_.normals[face] - edges_.normals[other]).dot(step);
        const double bend = turn > 0 ? flesh_.radius * turn / step.squaredNorm() : 0;
        return length(edge) * (crease_cost + 1 / (1 + bend * bend));
    }

    /// Labels the faces near the border again by a minimum cut that is cheap in creases (Katz and Tal 2003).
    void move_into_creases() {
        Flood flood(surface_.face_count());
        for (const int edge : border_edges()) {
            if (along(edge) > flesh_.free_from) {
                flood.reach(edges_.face[edge], 0, 0);
                flood.reach(across(edge), 0, 0);
            }
        }
        const std::vector<int> band = spread(flood, crease_search * flesh_.radius);
        std::vector<int> node_of(surface_.face_count(), -1);
        for (int node = 0; node < count_of(band); ++node)
            node_of[band[node]] = node;
        std::vector<double> leanings(band.size());
        std::vector<CutLink> links;
        for (int node = 0; node < count_of(band); ++node) {
            const int face = band[node];
            leanings[node] = weight_trust * (2 * face_shares_[face] - 1) * edges_.areas[face] / flesh_.radius;
            around(face, [&](int edge, int other) {
                if (node_of[other] < 0)
                    leanings[node] += (on_limb_[other] ? 1 : -1) * cutting_cost(edge, face, other);
                else if (node < node_of[other])
                    links.push_back({node, node_of[other], cutting_cost(edge, face, other)});
            });
        }
        const std::vector<bool> labels = minimum_cut(std::move(leanings), links);
        for (int node = 0; node < count_of(band); ++node)
            on_limb_[band[node]] = labels[node];
    }

    /// Finds the pieces of surface that meet at the limb's top. A cut around any other would set it adrift.
    void find_rooted_pieces(std::span<const int> border) {
        is_rooted_.assign(surface_.face_count(), false);
        std::vector<int> stack;
        const auto visit = [&](int face) {
            if (!is_rooted_[face]) {
                is_rooted_[face] = true;
                stack.push_back(face);
            }
        };
        for (const int edge : border) {
            if (along(edge) <= flesh_.free_from) {
                visit(edges_.face[edge]);
                visit(across(edge));
            }
        }
        while (!stack.empty()) {
            const int face = stack.back();
            stack.pop_back();
            around(face, [&](int /*edge*/, int other) {
                if (on_limb_[other] == on_limb_[face])
                    visit(other);
            });
        }
    }

    bool is_rooted(int edge) const { return is_rooted_[edges_.face[edge]] && is_rooted_[across(edge)]; }

    /// The border's next edge, found by turning through the limb's faces and going round holes; -1 at a large one.
    int following(int edge) const {
        double detour = 0;
        int next = edges_.next[edge];
        while (across(next) < 0 || on_limb_[across(next)]) {
            if (across(next) < 0)
                detour += length(next);
            if (!(detour <= longest_hole * flesh_.radius))
                return -1;
            next = edges_.next[across(next) < 0 ? next : edges_.twin[next]];
        }
        return next;
    }

    /// The border without its part about the limb's top, in paths and loops.
    std::vector<Seam> free_stretches(std::span<const int> border) const {
        std::map<int, int> successors; // Of the free edges that are in no stretch yet.
        std::map<int, int> predecessors;
        for (const int edge : border) {
            predecessors[following(edge)] = edge;
            if (is_rooted(edge) && along(edge) > flesh_.free_from)
                successors[edge] = following(edge);
        }
        std::vector<Seam> stretches;
        const auto walk_from = [&](int first) {
            Seam& seam = stretches.emplace_back();
            int edge = first;
            while (const auto entry = successors.extract(edge)) {
                seam.edges.push_back(edge);
                edge = entry.mapped();
            }
            seam.is_loop = edge == first;
        };
        for (const int edge : border) {
            const auto before = predecessors.find(edge);
            if (successors.contains(edge) && (before == predecessors.end() || !successors.contains(before->second)))
                walk_from(edge);
        }
        while (!successors.empty())
            walk_from(successors.begin()->first);
        return stretches;
    }

    /// How far the seam's two banks face each other, on average: 2 sin(half the angle between their normals).
    double fold(const Seam& seam) const {
        struct Bank {
            Vec3 normal = Vec3::Zero();
            Vec3 centre = Vec3::Zero();
            double area = 0;
        };
        Flood flood(surface_.face_count());
        std::vector<double> lengths{0}; // Of pieces of the seam that are short enough to be straight.
        for (const int edge : seam.edges) {
            if (lengths.back() > bank_width * flesh_.radius)
                lengths.push_back(0);
            lengths.back() += length(edge);
            for (const int face : {edges_.face[edge], across(edge)})
                flood.reach(face, 0, count_of(lengths) - 1);
        }
        std::vector<std::array<Bank, 2>> banks(lengths.size());
        for (const int face : spread(flood, bank_width * flesh_.radius)) {
            Bank& bank = banks[flood.tags[face]][on_limb_[face] ? 0 : 1];
            bank.normal += edges_.areas[face] * edges_.normals[face];
            bank.centre += edges_.areas[face] * edges_.centres[face];
            bank.area += edges_.areas[face];
        }
        double sum = 0;
        double total = 0;
        for (int piece = 0; piece < count_of(banks); ++piece) {
            const auto& [a, b] = banks[piece];
            if (a.area > 0 && b.area > 0) {
                const Vec3 over = (b.centre / b.area - a.centre / a.area).normalized();
                sum += lengths[piece] * (a.normal.normalized() - b.normal.normalized()).dot(over);
                total += lengths[piece];
            }
        }
        return total > 0 ? flesh_.outward * sum / total : 0;
    }

    bool is_fused(const Seam& seam) const {
        double total = 0;
        double distance = 0;
        double deepest = 0;
        for (const int edge : seam.edges) {
            const FreeLimb::Nearest nearest = limb_.nearest(start(edge));
            total += length(edge);
            distance += length(edge) * (start(edge) - nearest.point).norm();
            deepest = std::max(deepest, nearest.along);
        }
        const double mouth = (start(seam.edges.front()) - end(seam.edges.back())).norm();
        const SeamEvidence& needed = seam.is_loop ? for_loop : for_path;
        return seam.edges.size() >= 3 && deepest > flesh_.fused_from && mouth < widest_mouth * total &&
               distance < needed.farthest * flesh_.radius * total && fold(seam) > needed.least_fold;
    }

    const Mesh& mesh_;
    const Surface& surface_;
    const HalfEdges& edges_;
    const FreeLimb& limb_;
    const LimbFlesh& flesh_;
    std::vector<double> face_shares_;
    std::vector<bool> on_limb_;
    std::vector<bool> is_rooted_;
};

} // namespace

const HalfEdges& SeamFinder::edges() {
    const std::scoped_lock lock(mutex_);
    if (!edges_)
        edges_.emplace(mesh_);
    return *edges_;
}

LimbBorder SeamFinder::find(const FreeLimb& limb) {
    const LimbFlesh flesh = flesh_of(mesh_, weights_, limb);
    return may_be_fused(mesh_, limb, flesh) ? BorderTracer(mesh_, edges(), limb, flesh).trace() : LimbBorder{};
}

} // namespace marrow
