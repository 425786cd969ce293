#include "core/predict/creature/shell_contacts.h"

#include <algorithm>
#include <map>
#include <set>

namespace marrow {
namespace {

/// In steps from voxel to voxel.
std::vector<int> steps_from_deepest(const VoxelBody& body) {
    std::vector<int> steps(body.count(), body.count());
    std::vector<int> reached{static_cast<int>(std::ranges::max_element(body.depths) - body.depths.begin())};
    steps[reached[0]] = 0;
    for (int next = 0; next < count_of(reached); ++next) {
        const int voxel = reached[next];
        body.around(voxel, [&](int other, float) {
            if (steps[other] == body.count()) {
                steps[other] = steps[voxel] + 1;
                reached.push_back(other);
            }
        });
    }
    return steps;
}

} // namespace

std::vector<int> chance_contacts(const VoxelBody& body, std::span<const std::pair<int, int>> walls) {
    const std::vector<int> steps = steps_from_deepest(body);
    std::vector<std::vector<int>> shells_at(body.count());
    std::map<int, int> entries;            // The fewest steps to each shell.
    constexpr std::size_t most_shells = 4; // In a voxel. More are specks, and would only cost time.
    for (const auto& [voxel, shell] : walls) {
        if (shells_at[voxel].size() < most_shells)
            shells_at[voxel].push_back(shell);
        int& entry = entries.try_emplace(shell, steps[voxel]).first->second;
        entry = std::min(entry, steps[voxel]);
    }
    const auto for_each_contact = [&](const auto& visit) {
        for (const std::pair<int, int>& wall : walls) {
            const auto meet = [&](int other, float) {
                for (const int shell : shells_at[other]) {
                    if (shell != wall.second)
                        visit(wall.first, wall.second, shell);
                }
            };
            meet(wall.first, 0);
            body.around(wall.first, meet);
        }
    };
    // Of two that it meets at about the same place, the one that starts nearer to the trunk is its stem.
    std::map<int, std::pair<int, int>> stems;
    for_each_contact([&](int voxel, int shell, int other) {
        if (std::pair(entries[other], other) < std::pair(entries[shell], shell)) {
            const std::pair offer(2 * steps[voxel] + entries[other] / 2, other);
            auto& stem = stems.try_emplace(shell, offer).first->second;
            stem = std::min(stem, offer);
        }
    });
    const auto grows_from = [&](int shell, int other) { return stems.contains(shell) && stems[shell].second == other; };
    constexpr int shared_root = 3; // In steps from where a shell starts. There, several may meet.
    const auto is_by_chance = [&](int voxel, int shell, int other) {
        return !grows_from(shell, other) && !grows_from(other, shell) &&
               steps[voxel] > std::max(entries[shell], entries[other]) + shared_root;
    };
    // A shell that touches others over much of its skin is a layer, such as one face of a wing or a feather.
    std::map<int, std::set<int>> touched;
    for_each_contact([&](int voxel, int shell, int other) {
        if (is_by_chance(voxel, shell, other))
            touched[shell].insert(voxel);
    });
    std::map<int, int> sizes;
    for (const auto& [voxel, shell] : walls)
        ++sizes[shell];
    constexpr double most_touched = 0.35;
    const auto is_layer = [&](int shell) { return count_of(touched[shell]) > most_touched * sizes[shell]; };
    std::vector<int> voxels;
    for_each_contact([&](int voxel, int shell, int other) {
        if (is_by_chance(voxel, shell, other) && !is_layer(shell) && !is_layer(other))
            voxels.push_back(voxel);
    });
    return voxels;
}

} // namespace marrow
