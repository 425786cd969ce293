// Streams training samples to train.py, with the volumes that inference uses.
//
//     marrow_training_samples CHARACTERS FIRST_SEED
//
// Each sample is three int32 sizes (x, y, z), the float32 detail, and float32 fields: the input channels, then the
// joint and bone targets and the loss mask.

#include "core/base/rotation.h"
#include "core/base/tree.h"
#include "core/io/bytes.h"
#include "core/io/glb.h"
#include "core/io/load.h"
#include "core/io/text.h"
#include "core/predict/volume.h"
#include "core/rig/skinning.h"
#include "resources/creatures/random_plans.h"

#include <iostream>
#include <map>
#include <numbers>
#include <ranges>

namespace {

using namespace marrow;
using creatures::Dice;

using Family = std::vector<Rig>;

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

/// Only the rows of index.tsv that lie in training/.
std::vector<Family> load_families(const Path& folder) {
    std::map<std::string, Family> families;
    const std::string index = read_file(folder / "index.tsv");
    for (const auto line : std::views::split(index, '\n')) {
        std::vector<std::string> fields;
        for (const auto field : std::views::split(line, '\t'))
            fields.emplace_back(field.begin(), field.end());
        if (fields.size() > 2 && fields[0].starts_with("training/"))
            families[fields[2]].push_back(load_character(folder / to_path(fields[0])));
    }
    std::vector<Family> list;
    for (auto& [name, family] : families)
        list.push_back(std::move(family));
    return list;
}

Rig choose_character(const std::vector<Family>& families, Dice& dice) {
    if (dice.chance(0.3)) {
        const int kind = dice.chance(0.5) ? dice.below(2) : dice.below(creatures::kind_count);
        const creatures::BodyPlan plan = random_plan(static_cast<creatures::Kind>(kind), dice);
        return grow(plan, 48 + dice.below(24));
    }
    // By family, as many characters share one body; large families count a little more.
    while (true) {
        const Family& family = families[dice.below(count_of(families))];
        if (dice.chance(std::pow(count_of(family) / 20.0, 0.3)))
            return family[dice.below(count_of(family))];
    }
}

/// Re-poses, stretches and turns the character, and scales its longest side to one.
void vary(Rig& rig, Dice& dice) {
    Pose pose = creatures::random_pose(rig.skeleton, dice.chance(0.5) ? dice.between(0, 0.35) : 0, dice);
    pose[0] = {};
    const std::vector<Transform> transforms = skinning_transforms(rig.skeleton, pose);
    const double heading =
        dice.chance(0.75) ? dice.below(4) * std::numbers::pi / 2 : dice.between(0, 2 * std::numbers::pi);
    Mat3 map = from_rotation_vector({0, heading, 0}) * Mat3(dice.vector(0.25).array().exp().matrix().asDiagonal());
    rig.mesh.positions = map * skin(rig, pose);
    const double side = bounds(rig.mesh.positions).sizes().maxCoeff();
    rig.mesh.positions /= side;
    for (int bone = 0; bone < rig.bone_count(); ++bone)
        rig.skeleton[bone].joint = map * (transforms[bone] * rig.skeleton[bone].joint) / side;
}

/// At a detail of one half, the artist's joints. Below it, close ones are dropped; above it, long bones are divided.
std::vector<Vec3> joints_at_detail(const Skeleton& skeleton, double detail) {
    const double closest = 0.025 + 0.26 * std::max(0.0, 0.5 - detail);
    const double longest = detail > 0.5 ? 0.09 / (2 * detail - 1) : 9;
    std::vector<Vec3> joints;
    const auto offer = [&](const Vec3& joint) {
        if (std::ranges::none_of(joints, [&](const Vec3& other) { return (joint - other).norm() < closest; }))
            joints.push_back(joint);
    };
    for (const Bone& bone : skeleton) {
        offer(bone.joint);
        const Vec3 along = bone.parent < 0 ? Vec3::Zero() : Vec3(skeleton[bone.parent].joint - bone.joint);
        const int pieces = static_cast<int>(std::ceil(along.norm() / longest));
        for (int k = 1; k < pieces; ++k)
            offer(bone.joint + along * k / pieces);
    }
    return joints;
}

/// Raises the field to a Gaussian of one cell about the segment.
void stamp(const Grid& grid, Field& field, const Vec3& from, const Vec3& to) {
    const int steps = 1 + static_cast<int>((to - from).norm() / grid.spacing / 2);
    for (int step = 0; step <= steps; ++step) {
        grid.around_cell(grid.cell_at(from + (to - from) * step / steps), 3, [&](int index, const Cell& cell) {
            const double cells = distance_to_segment(grid.centre(cell), from, to) / grid.spacing;
            field[index] = std::max(field[index], static_cast<float>(std::exp(-cells * cells / 2)));
        });
    }
}

std::string make_sample(const std::vector<Family>& families, unsigned seed) {
    Dice dice(seed);
    Rig rig = choose_character(families, dice);
    vary(rig, dice);
    const double detail = dice.chance(0.6) ? 0.5 : dice.between(0, 1);
    const Volume volume = make_volume(rig.mesh.positions, rig.mesh.triangles());
    Field joints(volume.grid.count());
    Field bones = joints;
    Field mask = joints;
    for (const Vec3& joint : joints_at_detail(rig.skeleton, detail))
        stamp(volume.grid, joints, joint, joint);
    for (const Bone& bone : rig.skeleton)
        stamp(volume.grid, bones, bone.joint, bone.parent < 0 ? bone.joint : rig.skeleton[bone.parent].joint);
    std::ranges::transform(volume.distance, mask.begin(), [](float distance) { return distance < 2 ? 1.0F : 0.0F; });

    std::string bytes;
    append_array(bytes, std::span(volume.grid.size.data(), 3));
    append(bytes, static_cast<float>(detail));
    for (const Field* field : std::array<const Field*, 4>{&volume.channels, &joints, &bones, &mask})
        append_array(bytes, std::span(*field));
    return bytes;
}

} // namespace

int main(int argc, char** argv) {
    if (argc != 3) {
        std::cerr << "usage: marrow_training_samples CHARACTERS FIRST_SEED\n";
        return 2;
    }
    try {
        const std::vector<Family> families = load_families(to_path(argv[1]));
        for (auto seed = static_cast<unsigned>(parse_integer(argv[2]).value_or(0)); std::cout && !families.empty();
             ++seed)
            std::cout << make_sample(families, seed) << std::flush;
    } catch (const std::exception& error) {
        std::cerr << error.what() << "\n";
    }
    return 1;
}
