#include "core/io/scene/scene.h"

#include "core/anatomy/anatomy.h"
#include "core/anatomy/role_finding.h"
#include "core/base/error.h"
#include "core/base/limits.h"
#include "core/base/tree.h"
#include "core/io/mesh/udim.h"
#include "core/io/scene/clip_baking.h"
#include "core/io/scene/file_conventions.h"
#include "core/io/scene/scene_mesh.h"
#include "core/io/scene/scene_rules.h"
#include "core/io/text.h"
#include "core/rig/shape_space.h"

#include <algorithm>
#include <map>
#include <utility>

namespace marrow {
namespace {

/// In sizes of the scene: bones that miss the file's by more than this are not playing it.
constexpr double visible_gap = 2e-3;

/// The scene as saved and at a few keys of each clip.
std::vector<SceneState> sample_states(const Scene& scene) {
    constexpr std::size_t per_clip = 12;
    std::vector<SceneState> states{scene.resting};
    for (const SceneClip& clip : scene.clips) {
        std::vector<double> times = clip.times;
        std::erase_if(times, [](double time) { return !std::isfinite(time); });
        std::ranges::sort(times);
        times.erase(std::unique(times.begin(), times.end()), times.end());
        for (std::size_t key = 0; key < times.size(); key += 1 + times.size() / per_clip)
            states.push_back(clip.at(times[key]));
    }
    return states;
}

/// What is lost when the bones' transforms are taken apart into turns, shifts and scales.
double shear_gap(const SceneBones& bones, std::span<const SceneState> states) {
    double worst = 0;
    for (const SceneState& state : states) {
        const std::vector<Transform> exact = bones.transforms(state);
        // Nothing can be told of a bone beneath one that is scaled away, and nothing of it is seen.
        if (std::ranges::all_of(exact, [](const Transform& t) { return std::abs(t.linear().determinant()) > 1e-9; }))
            worst = std::max(
                worst,
                bones.gap(exact, skinning_transforms(bones.skeleton(), pose_from_transforms(bones.skeleton(), exact))));
    }
    return worst;
}

SceneBones find_bones(const Scene& scene, const std::string& subject, Warnings& warnings) {
    SceneBones bones(scene, subject);
    if (bones.rebinding_count() > 0)
        warnings.push_back(subject + ": its skins were bound in different poses, so " +
                           std::to_string(bones.rebinding_count()) + " helper bones were added to keep each as it is.");
    const std::vector<SceneState> states = sample_states(scene);
    double gap = shear_gap(bones, states);
    if (SceneBones helped = bones; gap > visible_gap) {
        if (const int helpers = helped.isolate_scales(states); shear_gap(helped, states) < gap / 2) {
            warnings.push_back(subject + ": some bones do not pass their scale on to their children, so " +
                               std::to_string(helpers) + " helper bones were added to carry it.");
            bones = std::move(helped);
            gap = shear_gap(bones, states);
        }
    }
    if (gap > visible_gap)
        warnings.push_back(subject +
                           ": some of its bones shear, which Marrow cannot keep, so the skin may be off by up to " +
                           format_rounded(100 * gap) + "% of its size. Apply the uneven scales and export it again.");
    return bones;
}

/// With no mesh yet, and with morph weights by channel.
Rig animated_skeleton(const Scene& scene, const SceneBones& bones, const std::string& subject) {
    Rig rig{{}, bones.skeleton(), {}};
    if (rig.skeleton.empty())
        return rig;
    for (const SceneClip& source : scene.clips) {
        Clip clip = bake_clip(source, bones, subject);
        clip.name = clip_name(source.name, rig.clips);
        if (!clip.keys.empty())
            rig.clips.push_back(std::move(clip));
    }
    const std::vector<Transform> saved = bones.transforms(scene.resting);
    if (bones.gap(saved, std::vector(saved.size(), Transform::Identity())) > visible_gap / 4)
        rig.saved_pose = pose_from_transforms(rig.skeleton, saved);
    // Only the bones that some pose really slides count as free.
    Box extent;
    for (const Bone& bone : rig.skeleton)
        extent.extend(bone.joint);
    const std::vector<Pose*> poses = all_poses(rig);
    for (int bone = 0; bone < rig.bone_count(); ++bone) {
        const auto slides = [&](const Pose* pose) {
            return (*pose)[bone].translation.norm() > 2e-5 * extent.diagonal().norm();
        };
        rig.skeleton[bone].translates = rig.skeleton[bone].parent >= 0 && std::ranges::any_of(poses, slides);
    }
    pair_bones_by_name(rig.skeleton);
    rig.body = recognise_roles(rig.skeleton);
    if (scene.kinds_are_in_names)
        restore_clip_kinds(rig);
    return rig;
}

/// Targets of different objects are one if they have one name and always the same weight. Renumbers the clips' weights.
std::vector<int> merge_morph_channels(const Scene& scene, std::vector<Clip>& clips, const std::string& subject) {
    std::vector<int> morph_of(scene.resting.morph_weights.size(), -1);
    std::vector<int> channels;
    std::vector<int> last_nodes;
    std::multimap<std::string, int> by_name;
    const auto move_alike = [&](int a, int b) {
        const auto agrees = [&](const Key& key) {
            return key.morph_weights.empty() || key.morph_weights[a] == key.morph_weights[b];
        };
        return scene.resting.morph_weights[a] == scene.resting.morph_weights[b] &&
               std::ranges::all_of(clips, [&](const Clip& clip) { return std::ranges::all_of(clip.keys, agrees); });
    };
    for (const ScenePiece& piece : scene.pieces) {
        for (int i = 0; i < count_of(piece.morph_channels); ++i) {
            int& morph = morph_of[piece.morph_channels[i]];
            for (auto [same, end] = by_name.equal_range(piece.mesh.morphs[i].name); morph < 0 && same != end; ++same) {
                if (last_nodes[same->second] != piece.node &&
                    move_alike(channels[same->second], piece.morph_channels[i]))
                    morph = same->second;
            }
            if (morph < 0) {
                morph = count_of(channels);
                require_at_most(morph + 1, max_morph_targets, "morph targets", subject);
                by_name.emplace(piece.mesh.morphs[i].name, morph);
                channels.push_back(piece.morph_channels[i]);
                last_nodes.emplace_back();
            }
            last_nodes[morph] = piece.node;
        }
    }
    for (Clip& clip : clips) {
        for (Key& key : clip.keys) {
            const std::vector<float> by_channel = std::exchange(key.morph_weights, {});
            if (by_channel.empty())
                continue;
            for (std::size_t morph = 0; morph < channels.size(); ++morph)
                key.morph_weights.push_back(by_channel[channels[morph]]);
        }
    }
    return morph_of;
}

} // namespace

Asset asset_from_scene(Scene scene, const std::string& subject, Warnings& warnings) {
    if (scene.pieces.empty() && !scene.clips.empty())
        throw InputError(subject, "has a motion, but no mesh", "Choose a file with a character in it.");
    std::erase_if(scene.pieces, [](const ScenePiece& piece) { return piece.mesh.positions.empty(); });
    const SceneBones bones = find_bones(scene, subject, warnings);
    Rig rig = animated_skeleton(scene, bones, subject);
    const std::vector<int> morph_of_channel = merge_morph_channels(scene, rig.clips, subject);
    Asset asset{.mesh = with_tiles_as_materials(join_pieces(scene, bones, morph_of_channel, subject), warnings),
                .keeps_vertex_order = false};
    if (rig.skeleton.empty())
        return asset;
    rig.mesh = asset.mesh;
    rig.weights = join_weights(scene, bones, subject, warnings);
    carry_scene_rules(scene, bones, rig, subject, warnings);
    validate(rig, subject);
    asset.rig = std::move(rig);
    return asset;
}

Rig motion_from_scene(Scene scene, const std::string& subject, Warnings& warnings) {
    std::erase_if(scene.pieces,
                  [](const ScenePiece& piece) { return piece.joints.empty() || piece.mesh.positions.empty(); });
    for (SceneClip& clip : scene.clips)
        clip.keys_morphs = false;
    Rig rig = animated_skeleton(scene, find_bones(scene, subject, warnings), subject);
    if (rig.clips.empty())
        throw InputError(subject, "has no clip that moves a skeleton", "Export it again with its animation.");
    validate(rig, subject);
    return rig;
}

std::vector<int> checked_node_order(std::span<const int> parents, const std::string& subject) {
    std::vector<int> order = parents_first(parents);
    if (order.size() != parents.size())
        throw InputError(subject, "some of its nodes are their own ancestors", "Export the file again.");
    std::vector<int> depths(parents.size(), 1);
    for (const int node : order)
        depths[node] += parents[node] < 0 ? 0 : depths[parents[node]];
    if (const int deepest = depths.empty() ? 0 : std::ranges::max(depths); deepest > max_nesting)
        refuse_nesting(subject);
    return order;
}

void refuse_nesting(const std::string& subject) {
    throw InputError(subject,
                     "its nodes nest more than " + std::to_string(max_nesting) + " deep, which is Marrow's limit",
                     "Flatten its hierarchy and export it again.");
}

void warn_of_left_out(std::vector<std::string> things, const std::string& subject, Warnings& warnings) {
    std::ranges::sort(things);
    things.erase(std::unique(things.begin(), things.end()), things.end());
    if (!things.empty())
        warnings.push_back(subject + ": Marrow does not carry its " + list_in_words(things, 12) + ".");
}

} // namespace marrow
