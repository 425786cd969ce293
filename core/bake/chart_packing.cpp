#include "core/bake/chart_packing.h"

#include "core/base/parallel.h"
#include "core/base/progress.h"

#include <numbers>

namespace marrow {
namespace {

struct PackingTuning {
    int least_gap = 4;      ///< In pixels, so that filtering and two mipmaps do not mix islands.
    int most_columns = 400; ///< A gap is one column wide.
    int angles = 30;        ///< Tried within a quarter turn, for the tightest box.
    int bisections = 9;
};

constexpr PackingTuning packing_tuning;

Eigen::AlignedBox2d box_of(const Chart& chart, const Eigen::Matrix2d& turn) {
    Eigen::AlignedBox2d box(turn * chart.places[0]);
    for (const auto& [from, to] : chart.edges)
        box.extend(turn * chart.places[from]);
    return box;
}

Eigen::Matrix2d quarter_turns(double count) {
    return Eigen::Rotation2Dd(count * std::numbers::pi / 2).toRotationMatrix();
}

void set_square(Chart& chart) {
    const int best = std::ranges::min(all_indices(packing_tuning.angles), {}, [&](int step) {
        return box_of(chart, quarter_turns(1.0 * step / packing_tuning.angles)).volume();
    });
    const Eigen::Matrix2d turn = quarter_turns(1.0 * best / packing_tuning.angles);
    for (Vec2& place : chart.places)
        place = turn * place;
}

/// A chart's lowest and highest point in each column. Lengths are in columns.
struct ChartOutline {
    ChartOutline(const Chart& chart, const Eigen::Matrix2d& turn) {
        const Eigen::AlignedBox2d box = box_of(chart, turn);
        to_columns = Eigen::Translation2d(-box.min()) * Eigen::Affine2d(turn);
        height = box.sizes().y();
        lows.assign(static_cast<int>(box.sizes().x()) + 1, height);
        highs.assign(lows.size(), 0);
        for (const auto& [from, to] : chart.edges) {
            Vec2 left = to_columns * chart.places[from];
            Vec2 right = to_columns * chart.places[to];
            if (left.x() > right.x())
                std::swap(left, right);
            const double run = right.x() - left.x();
            for (int column = std::max(0, static_cast<int>(left.x())); column <= right.x() && column < count_of(lows);
                 ++column) {
                for (const int side : {0, 1}) {
                    const double along = run > 0 ? std::clamp((column + side - left.x()) / run, 0.0, 1.0) : side;
                    const double y = std::lerp(left.y(), right.y(), along);
                    lows[column] = std::min(lows[column], y);
                    highs[column] = std::max(highs[column], y);
                }
            }
        }
    }

    Eigen::Affine2d to_columns;
    double height;
    std::vector<double> lows;
    std::vector<double> highs;
};

/// Where each chart goes, in columns; nothing if they do not fit at this scale.
std::optional<std::vector<Eigen::Affine2d>> try_packing(std::span<const Chart> charts, double scale, int columns) {
    std::vector<double> horizon(columns, 1);
    std::vector<Eigen::Affine2d> placed;
    for (const Chart& chart : charts) {
        std::optional<ChartOutline> best;
        int best_column = 0;
        double best_height = 0;
        double least_cost = std::numeric_limits<double>::infinity();
        for (int quarters = 0; quarters < 4; ++quarters) {
            const ChartOutline outline(chart, scale * quarter_turns(quarters));
            const int width = count_of(outline.lows);
            for (int column = 1; column + width < columns; ++column) {
                const auto drops = (Eigen::Map<const Eigen::ArrayXd>(&horizon[column], width) -
                                    Eigen::Map<const Eigen::ArrayXd>(outline.lows.data(), width));
                const double height = std::max(1.0, drops.maxCoeff());
                // Its middle's height, and the room that it shuts in beneath it, as a height too.
                const double cost = height + outline.height / 2 + (height - drops.mean());
                if (cost < least_cost && height + outline.height + 1 < columns) {
                    least_cost = cost;
                    best = outline;
                    best_column = column;
                    best_height = height;
                }
            }
        }
        if (!best)
            return std::nullopt;
        for (int own = 0; own < count_of(best->highs); ++own) {
            for (int column = best_column + own - 1; column <= best_column + own + 1; ++column)
                horizon[column] = std::max(horizon[column], best_height + best->highs[own] + 1);
        }
        placed.push_back(Eigen::Translation2d(best_column, best_height) * best->to_columns);
    }
    return placed;
}

} // namespace

std::optional<Uvs> pack_charts(std::vector<Chart> charts, int pixels) {
    parallel_for(count_of(charts), 8, [&](int chart) { set_square(charts[chart]); });
    const auto box_area = [](const Chart& chart) { return box_of(chart, Eigen::Matrix2d::Identity()).volume(); };
    std::ranges::stable_sort(charts, std::greater<>(), box_area);
    const int columns = std::min(packing_tuning.most_columns, pixels / packing_tuning.least_gap);
    double boxes = std::numeric_limits<double>::min();
    std::size_t corners = 0;
    for (const Chart& chart : charts) {
        boxes += box_area(chart);
        corners += chart.corners.size();
    }
    // Charts may reach into each other's boxes, though never by half.
    double too_large = std::sqrt(2 / boxes) * columns;
    double fitting = 0;
    std::optional<std::vector<Eigen::Affine2d>> best;
    for (int step = 0; step < packing_tuning.bisections; ++step) {
        poll_cancellation();
        const double scale = (fitting + too_large) / 2;
        auto placed = try_packing(charts, scale, columns);
        (placed ? fitting : too_large) = scale;
        if (placed)
            best = std::move(placed);
    }
    if (!best)
        return std::nullopt;
    Uvs uvs(corners);
    for (int chart = 0; chart < count_of(charts); ++chart) {
        for (int i = 0; i < count_of(charts[chart].corners); ++i)
            uvs[charts[chart].corners[i]] = ((*best)[chart] * charts[chart].places[i] / columns).cast<float>();
    }
    return uvs;
}

} // namespace marrow
