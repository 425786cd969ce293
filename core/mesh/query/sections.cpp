#include "core/mesh/query/sections.h"

#include "core/base/disjoint_sets.h"
#include "core/mesh/graph.h"

#include <map>
#include <numbers>

namespace marrow {
namespace {

using Chord = std::array<Vec3, 2>;

Section section_of(std::span<const Chord> chords, const Vec3& normal) {
    constexpr double least_sweep = 1.7 * std::numbers::pi;
    Section section;
    double length = std::numeric_limits<double>::min();
    for (const auto& [from, to] : chords) {
        length += (to - from).norm();
        section.centre += (to - from).norm() * (from + to) / 2;
    }
    section.centre /= length;
    double sweep = 0;
    for (const auto& [from, to] : chords) {
        const Vec3 first = from - section.centre;
        const Vec3 last = to - section.centre;
        // Simpson's rule.
        section.radius += (to - from).norm() / length * (first.norm() + 2 * (first + last).norm() + last.norm()) / 6;
        sweep += std::atan2(normal.dot(first.cross(last)), first.dot(last));
    }
    section.is_ring = std::abs(sweep) > least_sweep;
    return section;
}

} // namespace

std::vector<Section> cross_sections(const Points& positions, std::span<const Triangle> triangles, const Plane& plane) {
    std::vector<Chord> chords;
    std::vector<Edge> meetings;
    std::map<Edge, int> chord_of_edge;
    for (const Triangle& triangle : triangles) {
        std::optional<Chord> chord;
        for (int corner = 0; corner < 3; ++corner) {
            const int from = triangle[corner];
            const int to = triangle[(corner + 1) % 3];
            const double first = plane.height(positions.col(from));
            const double last = plane.height(positions.col(to));
            if ((first < 0) == (last < 0))
                continue;
            if (!chord)
                chord.emplace();
            // Each runs from where its face's rim goes down to where it comes up, so all of a curve run one way.
            (*chord)[first < 0 ? 1 : 0] =
                positions.col(from) + first / (first - last) * (positions.col(to) - positions.col(from));
            meetings.emplace_back(count_of(chords),
                                  chord_of_edge.try_emplace(std::minmax(from, to), count_of(chords)).first->second);
        }
        if (chord)
            chords.push_back(*chord);
    }
    DisjointSets sets(count_of(chords));
    for (const auto& [chord, other] : meetings)
        sets.join(chord, other);
    const std::vector<int> labels = sets.labels();
    std::vector<std::vector<Chord>> curves(label_count(labels));
    for (int chord = 0; chord < count_of(chords); ++chord)
        curves[labels[chord]].push_back(chords[chord]);
    std::vector<Section> sections(curves.size());
    std::ranges::transform(curves, sections.begin(),
                           [&](const auto& curve) { return section_of(curve, plane.normal); });
    return sections;
}

} // namespace marrow
