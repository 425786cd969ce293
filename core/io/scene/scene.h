#pragma once

#include "core/io/asset.h"
#include "core/io/mesh/mesh_builder.h"

#include <functional>

namespace marrow {

/// A scene file as its reader found it, before it becomes one mesh and one skeleton. glTF, FBX and Collada all come
/// this way. The world is Y up and in metres.

struct SceneNode {
    std::string name;
    int parent = -1;       ///< Comes before the node.
    bool is_joint = false; ///< The file calls it one, whether or not a skin uses it.
    bool moves = false;    ///< Some clip moves it within its parent.
    bool shapes = false;   ///< As `Bone::shapes`; only Marrow's own files say so.
    Role role{};
};

/// A vertex that follows a joint goes to the joint's transform times `inverse_bind` times its position.
struct SkinJoint {
    int node = 0;
    Transform inverse_bind = Transform::Identity();
};

/// Faces that one node shows. The pieces of a node make one object.
struct ScenePiece {
    int node = 0;
    Transform to_node = Transform::Identity(); ///< For vertices that follow no joint.
    MeshBuilder mesh{};                        ///< Its `face_materials` count the scene's materials, or are -1.
    std::vector<int> morph_channels{};         ///< For each of the mesh's morph targets.
    std::vector<SkinJoint> joints{};
    std::vector<std::pair<int, Influence>> weights{}; ///< Vertices, each with an index into `joints`.
};

/// Where everything is at one time.
struct SceneState {
    std::vector<Transform> nodes;     ///< To the world.
    std::vector<float> morph_weights; ///< For each channel.
};

struct SceneClip {
    std::string name;
    ClipKind kind = ClipKind::Motion;
    std::vector<double> times{}; ///< Of all keys, in seconds and in any order.
    std::vector<double> jumps{}; ///< The times at which a value steps.
    bool starts_at_first_key = false;
    bool is_curved = false; ///< Between keys, and not only by the composing of straight channels.
    bool keys_morphs = false;
    std::function<SceneState(double seconds)> at{}; ///< May be called from several threads.
};

struct Scene {
    std::vector<SceneNode> nodes;
    SceneState resting; ///< As the file was saved.
    std::vector<ScenePiece> pieces;
    std::vector<Material> materials;
    std::vector<SceneClip> clips;
    bool kinds_are_in_names = false; ///< Marrow wrote it, before it stored what kind each bone and clip is.
    Metadata metadata{};

    /// In place of bones' ids, these have nodes. The ends of a collider are in the world, as it was saved.
    std::vector<Spring> springs{};
    std::vector<Collider> colliders{};
    std::vector<Constraint> constraints{};
};

/// Joins the pieces into one mesh in the bind pose, with a rig if anything is skinned or animated.
/// @throws InputError naming `subject`.
Asset asset_from_scene(Scene scene, const std::string& subject, Warnings& warnings);

/// The skeleton and the clips alone, whether or not the scene has a mesh. The rig has no vertices.
Rig motion_from_scene(Scene scene, const std::string& subject, Warnings& warnings);

/// Orders a tree's nodes, parents first. @param parents as a file gives them.
/// @throws InputError naming `subject` if they nest deeper than `max_nesting`, or in a circle.
std::vector<int> checked_node_order(std::span<const int> parents, const std::string& subject);

[[noreturn]] void refuse_nesting(const std::string& subject);

/// Adds the warning that Marrow does not carry these things of the file, if there are any.
void warn_of_left_out(std::vector<std::string> things, const std::string& subject, Warnings& warnings);

} // namespace marrow
