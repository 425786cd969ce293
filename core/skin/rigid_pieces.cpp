#include "core/skin/rigid_pieces.h"

namespace marrow {
namespace {

struct PieceTuning {
    double stiff_size = 0.04; ///< In statures, across: a piece this small does not bend.
    double in_head = 0.5;     ///< The head's share of an eye, a tooth or a tongue, before it is made rigid,
    double head_piece = 0.12; ///< and the most that such a piece is across, in statures.
    double in_throat = 0.25;  ///< Its share of a hidden one. A tongue lies below its joint, so the neck has much of it.
    double segment = 0.7;     ///< One region's share of a closed piece, from which it is a segment,
    double one_bone = 0.7;    ///< and one bone's share of that, from which it does not bend at all.
    double open_rim = 0.02;   ///< The part of its edges that a closed piece may have on rims.
    double sure = 0.8;        ///< A vertex with this weight in a region is surely of it,
    double elsewhere = 0.01;  ///< and a piece with this much of its area surely in another has sleeves: it is cloth.
};

constexpr PieceTuning piece_tuning;

struct Piece {
    Box box;
    Eigen::VectorXd shares;                                                 ///< Of the bones, by area.
    Eigen::VectorXd sure_shares = Eigen::VectorXd::Zero(body_region_count); ///< Of its area, by region.
    int edges = 0;
    int rim_edges = 0;
};

std::vector<Piece> measure_pieces(const SkinWeights& weights, const SkinRegions& regions, const Limbs& limbs) {
    const int bones = count_of(limbs.skeleton());
    std::vector<Piece> pieces(regions.shell_count(), {Box(), Eigen::VectorXd::Zero(bones)});
    const Eigen::VectorXd areas = vertex_areas(regions.positions, regions.triangles);
    for (int vertex = 0; vertex < weights.vertex_count(); ++vertex) {
        Piece& piece = pieces[regions.vertex_shells[vertex]];
        piece.box.extend(Vec3(regions.positions.col(vertex)));
        Eigen::Vector<double, body_region_count> by_region = Eigen::Vector<double, body_region_count>::Zero();
        for (const auto& [bone, weight] : weights[vertex]) {
            piece.shares[bone] += weight * (areas[vertex] + std::numeric_limits<float>::min());
            by_region[limbs.region_of_bone(bone)] += weight;
        }
        piece.sure_shares += areas[vertex] * (by_region.array() > piece_tuning.sure).cast<double>().matrix();
    }
    std::vector<Edge> edges;
    for (const Triangle& triangle : regions.triangles) {
        for (int corner = 0; corner < 3; ++corner)
            edges.emplace_back(std::minmax(triangle[corner], triangle[(corner + 1) % 3]));
    }
    std::ranges::sort(edges);
    for (std::size_t i = 0; i < edges.size(); ++i) {
        Piece& piece = pieces[regions.vertex_shells[edges[i].first]];
        ++piece.edges;
        piece.rim_edges +=
            (i == 0 || edges[i - 1] != edges[i]) && (i + 1 == edges.size() || edges[i + 1] != edges[i]) ? 1 : 0;
    }
    for (Piece& piece : pieces) {
        piece.sure_shares /= piece.shares.sum();
        piece.shares /= piece.shares.sum();
    }
    return pieces;
}

/// What is done to a piece's weights: they are replaced by `fixed`, or else kept to one region, or else left.
struct Stiffening {
    std::vector<Influence> fixed{};
    int region = -1;
};

Stiffening stiffening_of(const Piece& piece, const Shell& shell, const Limbs& limbs) {
    if (shell.part == SurfacePart::Held)
        return {{{shell.anchor, 1}}};
    Eigen::VectorXd by_region = Eigen::VectorXd::Zero(body_region_count);
    for (int bone = 0; bone < piece.shares.size(); ++bone)
        by_region[limbs.region_of_bone(bone)] += piece.shares[bone];
    int region = 0;
    const double share = by_region.maxCoeff(&region);
    const double size = piece.box.diagonal().norm() / limbs.body().stature();
    const int head = find_role(limbs.skeleton(), {BodyPart::Head});
    if (head >= 0 && size < piece_tuning.head_piece &&
        piece.shares[head] > (shell.part == SurfacePart::Hidden ? piece_tuning.in_throat : piece_tuning.in_head))
        return {{{head, 1}}};
    const bool is_segment = share > piece_tuning.segment && piece.rim_edges <= piece_tuning.open_rim * piece.edges &&
                            shell.part != SurfacePart::Hidden &&
                            piece.sure_shares.sum() - piece.sure_shares[region] < piece_tuning.elsewhere;
    Stiffening stiffening;
    if (is_segment) {
        int bone = 0;
        const bool has_one_bone =
            piece.shares.maxCoeff(&bone) > piece_tuning.one_bone * share && limbs.region_of_bone(bone) == region;
        if (has_one_bone && !limbs.is_leg(limbs.of_bone(bone))) // A shoe still bends at the toes.
            return {{{bone, 1}}};
        if (size >= piece_tuning.stiff_size)
            return {{}, region};
    }
    if (size < piece_tuning.stiff_size) {
        for (int bone = 0; bone < piece.shares.size(); ++bone)
            stiffening.fixed.push_back({bone, static_cast<float>(piece.shares[bone])});
    }
    return stiffening;
}

} // namespace

void stiffen_pieces(SkinWeights& weights, const SkinRegions& regions, const Limbs& limbs,
                    std::span<const Shell> shells) {
    if (shells.size() < 2)
        return;
    const std::vector<Piece> pieces = measure_pieces(weights, regions, limbs);
    std::vector<Stiffening> stiffenings;
    for (std::size_t shell = 0; shell < shells.size(); ++shell)
        stiffenings.push_back(stiffening_of(pieces[shell], shells[shell], limbs));
    WeightMixer mixer;
    for (int vertex = 0; vertex < weights.vertex_count(); ++vertex) {
        const int shell = regions.vertex_shells[vertex];
        const auto& [fixed, region] = stiffenings[shell];
        mixer.add(fixed, 1);
        if (region >= 0) {
            // The piece's own mean fills in where a vertex has nothing of the region.
            constexpr float filling = 0.02F;
            for (int bone = 0; bone < pieces[shell].shares.size(); ++bone) {
                if (limbs.region_of_bone(bone) == region)
                    mixer.add(bone,
                              weights.weight(vertex, bone) + filling * static_cast<float>(pieces[shell].shares[bone]));
            }
        }
        mixer.pour(weights, vertex);
    }
}

} // namespace marrow
