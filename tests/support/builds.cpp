#include "tests/support/builds.h"

namespace marrow::testing {
namespace {

/// The tube with another length and girth for each of its bones.
Rig body(const Vec3& lengths, double girth) {
    Rig rig = tube(3);
    const auto stretch = [&](double height) {
        return lengths.dot((Vec3::Constant(height) - Vec3(0, 1, 2)).cwiseMax(0).cwiseMin(1));
    };
    for (auto point : rig.mesh.positions.colwise())
        point = Vec3(girth * point.x(), stretch(point.y()), point.z());
    for (Bone& bone : rig.skeleton)
        bone.joint.y() = stretch(bone.joint.y());
    return rig;
}

} // namespace

std::vector<Rig> posed_bodies() {
    std::vector<Rig> rigs;
    for (const Rig& rig :
         {body({1, 1, 1}, 1), body({1.25, 0.9, 1}, 1.1), body({0.85, 1.2, 1.2}, 0.95), body({1, 1.1, 0.8}, 1)})
        rigs.push_back(with_random_clip(rig, 6, 0.7, 10 + rigs.size()));
    return rigs;
}

std::vector<Rig> posed_foxes(unsigned seed) {
    Dice dice(seed);
    std::vector<Rig> rigs(3, creatures::fox(40));
    for (Rig& fox : rigs) {
        const Vec3 build = Vec3::Ones() + dice.vector(0.15);
        fox.mesh.positions = build.asDiagonal() * fox.mesh.positions;
        for (Bone& bone : fox.skeleton)
            bone.joint = build.cwiseProduct(bone.joint);
        fox = with_random_clip(fox, 5, 0.25, dice.below(1000));
    }
    return rigs;
}

std::vector<ExampleSet> subjects_of(std::span<const Rig> rigs) {
    std::vector<ExampleSet> sets;
    for (const Rig& rig : rigs) {
        ExampleSet named(rig.mesh);
        for (Example example : examples_of(rig)) {
            example.subject = "s" + std::to_string(sets.size());
            named.add(example);
        }
        sets.push_back(named);
    }
    return sets;
}

} // namespace marrow::testing
