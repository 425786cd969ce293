#include "core/skin/rigid_pieces.h"

#include "core/mesh/query/surface_query.h"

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
    double block = 0.1;       ///< In statures: a piece whose vertices are so far apart has them only at its corners,
    double in_block = 0.25; ///< so it goes whole with the first bone of a limb that is this part of the bone within it,
    double in_trunk = 0.5;  ///< or with the trunk if that is this part.
};

constexpr PieceTuning piece_tuning;

struct Piece {
    Box box;
    Eigen::VectorXd shares;                                                 ///< Of the bones, by area.
    Eigen::VectorXd sure_shares = Eigen::VectorXd::Zero(body_region_count); ///< Of its area, by region.
    std::vector<Triangle> triangles{};
    int vertices = 0;
    int edges = 0;
    int rim_edges = 0;
    bool is_block = false; ///< Then `shares` are of the bones' lengths inside it.
};

/// For each bone, how much of its length is inside the piece.
Eigen::VectorXd bones_within(const Piece& piece, const Points& positions, const Skeleton& skeleton) {
    constexpr int steps = 8;
    const SurfaceQuery surface(positions, piece.triangles);
    Eigen::VectorXd lengths = Eigen::VectorXd::Zero(count_of(skeleton));
    for (int index = 0; index < count_of(skeleton); ++index) {
        const Bone& bone = skeleton[index];
        for (int step = 0; step < steps; ++step) {
            const Vec3 point = bone.joint + (step + 0.5) / steps * (bone.tail() - bone.joint);
            lengths[index] += piece.box.contains(point) && surface.contains(point) ? bone.length / steps : 0;
        }
    }
    return lengths;
}

std::vector<Piece> measure_pieces(const SkinWeights& weights, const SkinRegions& regions, const Limbs& limbs) {
    const int bones = count_of(limbs.skeleton());
    std::vector<Piece> pieces(regions.shell_count(), {Box(), Eigen::VectorXd::Zero(bones)});
    const Eigen::VectorXd areas = vertex_areas(regions.positions, regions.triangles);
    for (int vertex = 0; vertex < weights.vertex_count(); ++vertex) {
        Piece& piece = pieces[regions.vertex_shells[vertex]];
        ++piece.vertices;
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
        pieces[regions.vertex_shells[triangle[0]]].triangles.push_back(triangle);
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
        // The corners of a box that is a trunk all lie by limbs, so a block goes by the bones that it holds.
        const bool is_coarse =
            piece.rim_edges == 0 && !piece.triangles.empty() &&
            piece.shares.sum() > piece.vertices * std::pow(piece_tuning.block * limbs.body().stature(), 2);
        if (const Eigen::VectorXd within =
                is_coarse ? bones_within(piece, regions.positions, limbs.skeleton()) : Eigen::VectorXd();
            within.sum() > 0) {
            piece.is_block = true;
            piece.shares = within;
            piece.sure_shares.setZero();
        }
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

/// -1 if it is a trunk or a head, or holds both legs as a skirt does.
int limb_bone_of_block(const Piece& block, const Skeleton& skeleton) {
    for (int bone = 0; bone < count_of(skeleton); ++bone) {
        const int twin = find_role(skeleton, skeleton[bone].role.mirrored());
        if (block.shares[bone] > piece_tuning.in_block && twin >= 0 && block.shares[twin] < block.shares[bone] / 2)
            return bone;
    }
    return -1;
}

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
    if (piece.is_block) {
        if (const int bone = limb_bone_of_block(piece, limbs.skeleton()); bone >= 0)
            return {{{bone, 1}}};
        if (region == limbs.region_of_bone(0) && share > piece_tuning.in_trunk)
            return {{}, region};
    }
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
