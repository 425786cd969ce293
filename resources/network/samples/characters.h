#pragma once

#include "core/io/files.h"
#include "resources/creatures/random_plans.h"

namespace marrow::training {

/// Characters that share a skeleton, each centred with its sides along X, and its bones' twins found.
using Family = std::vector<Rig>;

/// The mesh in `stem`.ply with the skeleton in `stem`.json, and rough weights.
Rig load_character(const Path& stem);

/// Only the rows of `folder`/index.tsv that lie in training/.
std::vector<Family> load_families(const Path& folder);

/// An artist's character or a generated creature, with a longest side of one.
Rig choose_character(const std::vector<Family>& families, creatures::Dice& dice);

/// Moves the mesh and the joints, and nothing else.
template <class Map>
void move_points(Rig& rig, const Map& map) {
    for (auto point : rig.mesh.positions.colwise())
        point = map(Vec3(point));
    for (Bone& bone : rig.skeleton)
        bone.joint = map(bone.joint);
}

/// Centres the character, and scales its longest side to one.
void normalise(Rig& rig);

} // namespace marrow::training
