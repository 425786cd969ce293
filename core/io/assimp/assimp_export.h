#pragma once

#include "core/io/mesh/primitives.h"
#include "core/rig/rig.h"

#include <functional>
#include <memory>

struct aiScene;

namespace marrow {

inline constexpr const char* armature_name = "Armature";

/// A rig as the scene that Assimp exports well: an identity root with identity armature and mesh nodes, bones in the
/// saved pose, a bone entry for every joint, and equal counts of keys, timed in seconds.
class ExportScene {
public:
    struct Options {
        /// The weights that Assimp is given for each vertex, which it cuts without normalising.
        int influences = 16;

        /// For FBX, in which the copies of a vertex are joined again, so that only the originals take weights.
        /// Each primitive also gets a node of its own.
        bool rejoins_copies = false;

        /// Returns the name of a file that holds the texture. Without it, textures are embedded.
        std::function<std::string(const Texture&)> texture_file{};

        /// Whether the format can hold a texture.
        std::function<bool(const Texture&)> accepts = [](const Texture&) { return true; };

        /// Only positions, faces and weights, for a caller that adds the rest to what Assimp writes.
        bool is_bare = false;

        /// Without it the top bones hang from the scene. Unreal would take that node for one more bone.
        bool has_armature = true;
    };

    ExportScene(const Rig& rig, std::span<const Primitive> primitives, const Options& options);
    ~ExportScene();
    ExportScene(const ExportScene&) = delete;
    ExportScene& operator=(const ExportScene&) = delete;

    /// Runs Assimp's exporter of that id, without the post-processing that it would force.
    /// @throws OutputError naming `subject`.
    std::string run_exporter(const std::string& format, const std::string& subject) const;

private:
    std::unique_ptr<aiScene> scene_;
};

/// A bone's transform at each key. The quaternions keep their sign from key to key, or players that blend them
/// component by component would go the long way round.
std::vector<LocalTransform> continuous_keys(const Skeleton& skeleton, int bone, const Clip& clip);

} // namespace marrow
