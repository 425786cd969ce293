#pragma once

#include "core/autorig/autorig.h"
#include "core/jobs/job.h"
#include "tests/support/shapes.h"

namespace marrow::testing {

const BodyNetwork& body_network();

/// The networks in the source tree.
ModelFiles source_models();

/// The sample person, coarse enough to be quick.
const Rig& small_person();

/// As "hero.obj", with the body network alone.
RiggedCharacter rig_mesh(const Mesh& mesh, const RiggingOptions& options = {});

/// What `rig_character` makes of that person, made once.
const Rig& rigged_person();

/// The mean distance of the twelve limb joints from those of `truth`, which was grown as the sample person is.
double limb_error(const Skeleton& found, const Skeleton& truth,
                  const Transform& truth_to_found = Transform::Identity());

/// The sample person with a thumb and this many long fingers on each hand.
Mesh person_with_fingers(int fingers);

/// An open cone around the sample person's hips and thighs.
Mesh skirt();

/// The two as separate shells of one mesh.
Mesh joined(const Mesh& a, const Mesh& b);

/// The mesh with another as one more object, which has a material of its own. A nameless first one becomes "Body".
Mesh with_object(const Mesh& mesh, const Mesh& added, const std::string& name);

/// The sample person with the objects "Plait", down the back on the left, "Staff", beside the left hand, and "Sash",
/// which has two loose pieces.
const Mesh& outfitted_person();

/// A project of that mesh, rigged once.
const Project& outfitted_project();

/// The vertices of one of its objects.
std::vector<int> vertices_named(const Mesh& mesh, const std::string& object);

} // namespace marrow::testing
