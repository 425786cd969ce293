// Streams training samples to train.py, with the volumes that inference uses.
//
//     marrow_training_samples CHARACTERS FIRST_SEED
//
// Each sample is three int32 sizes (x, y, z), the float32 detail, and float32 fields: the input channels, then the
// joint and bone targets and the loss mask.

#include "core/io/bytes.h"
#include "core/io/text.h"
#include "core/predict/volume.h"
#include "resources/network/samples/characters.h"
#include "resources/network/samples/variations.h"

#include <iostream>

namespace {

using namespace marrow;
using namespace marrow::training;
using creatures::Dice;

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
    vary(rig, families, dice);
    const double detail = dice.chance(0.7) ? 0.5 : dice.between(0, 1);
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
        if (families.empty())
            return 1;
        for (auto seed = static_cast<unsigned>(parse_integer(argv[2]).value_or(0)); std::cout; ++seed)
            std::cout << make_sample(families, seed) << std::flush;
    } catch (const std::exception& error) {
        std::cerr << error.what() << "\n";
    }
    return 1;
}
