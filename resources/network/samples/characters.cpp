#include "resources/network/samples/characters.h"

#include "core/base/tree.h"
#include "core/io/gltf/glb.h"
#include "core/io/load/load_examples.h"
#include "core/io/text.h"

#include <map>
#include <ranges>

namespace marrow::training {
namespace {

/// Weights by nearness to the bones. They only have to bend the mesh believably by small angles.
SkinWeights rough_weights(const Rig& rig) {
    SkinWeights weights(rig.mesh.vertex_count(), 4);
    WeightMixer mixer;
    const auto children = children_of(parents_of(rig.skeleton));
    for (int vertex = 0; vertex < rig.mesh.vertex_count(); ++vertex) {
        for (int index = 0; index < rig.bone_count(); ++index) {
            const Bone& bone = rig.skeleton[index];
            const Vec3 onward =
                bone.parent < 0 ? Vec3::Zero() : Vec3(0.5 * (bone.joint - rig.skeleton[bone.parent].joint));
            double distance = distance_to_segment(rig.mesh.positions.col(vertex), bone.joint,
                                                  children[index].empty() ? bone.joint + onward : bone.joint);
            for (const int child : children[index])
                distance = std::min(distance, distance_to_segment(rig.mesh.positions.col(vertex), bone.joint,
                                                                  rig.skeleton[child].joint));
            mixer.add(index, static_cast<float>(std::pow(distance + 0.01, -6)));
        }
        mixer.pour(weights, vertex);
    }
    return weights;
}

/// Pairs each bone with the one nearest to its reflection in X, and returns how well they agree: the sum of the gaps.
double find_twins(Skeleton& skeleton) {
    double gaps = 0;
    for (int bone = 0; bone < count_of(skeleton); ++bone) {
        const Vec3 image = skeleton[bone].joint.cwiseProduct(Vec3(-1, 1, 1));
        const auto gap = [&](int other) { return (skeleton[other].joint - image).norm() + (other == bone ? 0 : 1e-4); };
        skeleton[bone].twin = std::ranges::min(all_indices(count_of(skeleton)), {}, gap);
        gaps += gap(skeleton[bone].twin);
    }
    return gaps;
}

/// The characters face along X or along Z. Most face along Z, so a skeleton that suits both is left so.
Rig squared_up(Rig rig) {
    normalise(rig);
    Rig turned = rig;
    move_points(turned, [](const Vec3& point) { return Vec3(point.z(), point.y(), -point.x()); });
    return find_twins(turned.skeleton) < 0.3 * find_twins(rig.skeleton) ? turned : rig;
}

} // namespace

Rig load_character(const Path& stem) {
    Warnings warnings;
    Rig rig{load_mesh(Path(stem) += ".ply", {}, warnings), {}, {}};
    const nlohmann::json truth = parse_json(read_file(Path(stem) += ".json"), to_text(stem));
    for (std::size_t i = 0; i < truth.at("joints").size(); ++i) {
        const auto joint = truth.at("joints").at(i).get<std::array<double, 3>>();
        rig.skeleton.push_back({.parent = truth.at("parents").at(i), .joint = Vec3(joint.data())});
    }
    rig.weights = rough_weights(rig);
    sort_bones(rig);
    return rig;
}

void normalise(Rig& rig) {
    const Box box = bounds(rig.mesh.positions);
    move_points(rig, [&](const Vec3& point) { return Vec3((point - box.center()) / box.sizes().maxCoeff()); });
}

std::vector<Family> load_families(const Path& folder) {
    std::map<std::string, Family> families;
    const std::string index = read_file(folder / "index.tsv");
    for (const auto line : std::views::split(index, '\n')) {
        std::vector<std::string> fields;
        for (const auto field : std::views::split(line, '\t'))
            fields.emplace_back(field.begin(), field.end());
        if (fields.size() > 2 && fields[0].starts_with("training/"))
            families[fields[2]].push_back(squared_up(load_character(folder / to_path(fields[0]))));
    }
    std::vector<Family> list;
    for (auto& [name, family] : families)
        list.push_back(std::move(family));
    return list;
}

Rig choose_character(const std::vector<Family>& families, creatures::Dice& dice) {
    if (dice.chance(0.25)) {
        const int kind = dice.chance(0.5) ? dice.below(2) : dice.below(creatures::kind_count);
        const creatures::Blueprint plan = random_plan(static_cast<creatures::Kind>(kind), dice);
        Rig creature = grow(plan, 48 + dice.below(24));
        normalise(creature);
        return creature;
    }
    // By family, as many characters share one body; large families count a little more.
    while (true) {
        const Family& family = families[dice.below(count_of(families))];
        if (dice.chance(std::pow(count_of(family) / 20.0, 0.3)))
            return family[dice.below(count_of(family))];
    }
}

} // namespace marrow::training
