#include "core/bake/folds.h"

#include "core/bake/tangents.h"

#include <algorithm>
#include <utility>

namespace marrow {
namespace {

/// Agreement is the mean cosine between a triangle's normal and those of the dense skin at its corners.
struct FoldTuning {
    double folded = 0.3; ///< A triangle beside a blade's edge still has a third,
    double flat = 0.5;   ///< and one that would cut across that edge has less than this.
    int passes = 4;      ///< A turned edge may free its neighbour.
};

constexpr FoldTuning fold_tuning;

class Unfolder {
public:
    Unfolder(std::vector<Triangle> triangles, const Points& positions, std::span<const Triangle> dense)
        : triangles_(std::move(triangles)), positions_(positions), normals_(area_vectors(positions, dense)),
          around_(positions.cols()) {
        // They are shorter than one at a crease, and nothing on a card with two sides.
        const Eigen::VectorXd areas = vertex_areas(positions, dense).cwiseMax(std::numeric_limits<double>::min());
        normals_.array().rowwise() /= areas.transpose().array();
        for (int triangle = 0; triangle < count_of(triangles_); ++triangle)
            put(triangle, triangles_[triangle]);
    }

    std::vector<Triangle> run() {
        for (int pass = 0; pass < fold_tuning.passes; ++pass) {
            for (int triangle = 0; triangle < count_of(triangles_); ++triangle) {
                if (triangles_[triangle] != gone && agreement(triangles_[triangle]) < fold_tuning.folded &&
                    !remove_fin(triangle))
                    turn_best_edge(triangle);
            }
        }
        std::erase(triangles_, gone);
        return std::move(triangles_);
    }

private:
    static constexpr Triangle gone{-1, -1, -1};

    /// An edge to turn: the triangle beyond it, and what the two become.
    struct Turn {
        int other = -1;
        std::array<Triangle, 2> made{};
        double agreement = 0; ///< Of the worse.
    };

    Vec3 mean_normal(const Triangle& triangle) const { return normals_(Eigen::all, triangle).rowwise().mean(); }

    double agreement(const Triangle& triangle) const {
        return area_vector(positions_, triangle).normalized().dot(mean_normal(triangle));
    }

    void put(int triangle, const Triangle& vertices) {
        triangles_[triangle] = vertices;
        for (const int vertex : vertices)
            around_[vertex].push_back(triangle);
    }

    void take(int triangle) {
        for (const int vertex : std::exchange(triangles_[triangle], gone))
            std::erase(around_[vertex], triangle);
    }

    /// Each triangle that runs from `from` to `to`, with its third vertex.
    std::vector<std::pair<int, int>> along(int from, int to) const {
        std::vector<std::pair<int, int>> found;
        for (const int triangle : around_[from]) {
            const Triangle& vertices = triangles_[triangle];
            const auto at = std::ranges::find(vertices, from) - vertices.begin();
            if (vertices[(at + 1) % 3] == to)
                found.emplace_back(triangle, vertices[(at + 2) % 3]);
        }
        return found;
    }

    /// Two triangles back to back. What is left of a horn or a finger stays, for its outline.
    bool remove_fin(int triangle) {
        const auto [a, b, c] = triangles_[triangle];
        for (const auto& [other, third] : along(b, a)) {
            if (third == c && mean_normal({a, b, c}).norm() > fold_tuning.flat) {
                take(triangle);
                take(other);
                return true;
            }
        }
        return false;
    }

    void turn_best_edge(int triangle) {
        Turn best;
        const Triangle own = triangles_[triangle];
        for (int edge = 0; edge < 3; ++edge) {
            const int a = own[edge];
            const int b = own[(edge + 1) % 3];
            const int c = own[(edge + 2) % 3];
            const std::vector<std::pair<int, int>> beyond = along(b, a);
            if (beyond.size() != 1 || along(a, b).size() != 1)
                continue;
            const auto [other, d] = beyond[0];
            if (c == d || !along(c, d).empty() || !along(d, c).empty())
                continue;
            const std::array<Triangle, 2> made{{{c, a, d}, {d, b, c}}};
            const Turn turn{other, made, std::min(agreement(made[0]), agreement(made[1]))};
            // A triangle that faces backward is worse than any chip off an edge.
            const double needed = agreement(own) < 0 ? agreement(own) : fold_tuning.flat;
            if (turn.agreement > needed && (best.other < 0 || turn.agreement > best.agreement))
                best = turn;
        }
        if (best.other < 0)
            return;
        take(triangle);
        take(best.other);
        put(triangle, best.made[0]);
        put(best.other, best.made[1]);
    }

    std::vector<Triangle> triangles_;
    const Points& positions_;
    Points normals_;
    std::vector<std::vector<int>> around_; ///< The triangles at each vertex.
};

} // namespace

std::vector<Triangle> without_folds(std::vector<Triangle> reduced, const Points& positions,
                                    std::span<const Triangle> dense) {
    return Unfolder(std::move(reduced), positions, dense).run();
}

} // namespace marrow
