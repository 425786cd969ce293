#include "core/io/scene/scene_bones.h"

#include "core/base/limits.h"
#include "core/base/rotation.h"
#include "core/base/tree.h"
#include "core/io/scene/file_conventions.h"
#include "core/io/text.h"
#include "core/rig/shape_space.h"

#include <algorithm>

namespace marrow {
namespace {

/// Matrices in files are floats, often printed short, and two that differ by less than this part are meant alike.
constexpr double matrix_tolerance = 1e-3;

double mean_scale(const Transform& transform) {
    return std::cbrt(std::abs(transform.linear().determinant()));
}

bool scales_unevenly(const Transform& transform) {
    const Mat3 squares = transform.linear().transpose() * transform.linear();
    return !squares.isApprox(squares.trace() / 3 * Mat3::Identity(), 2 * matrix_tolerance);
}

bool has_unweighted_vertices(const ScenePiece& piece) {
    std::vector<bool> weighted(piece.mesh.positions.size());
    for (const auto& [vertex, influence] : piece.weights)
        weighted[vertex] = true;
    return !std::ranges::all_of(piece.mesh.surface.corners, [&](int vertex) { return weighted[vertex]; });
}

/// How far apart two placings put a piece, as a part of its size.
double misplacement(const Box& piece, const Transform& a, const Transform& b) {
    double apart = 0;
    for (int corner = 0; corner < 8; ++corner)
        apart = std::max(
            apart,
            ((a.affine() - b.affine()) * piece.corner(static_cast<Box::CornerType>(corner)).homogeneous()).norm());
    return apart / ((a.linear() * piece.diagonal()).norm() + 1e-300);
}

Box extent_of(const ScenePiece& piece) {
    Box box;
    for (const Vec3& position : piece.mesh.positions)
        box.extend(position);
    return box;
}

} // namespace

SceneBones::SceneBones(const Scene& scene, const std::string& subject)
    : resting_(scene.resting.nodes), bone_of_node_(scene.nodes.size(), -1), pieces_(scene.pieces.size()) {
    choose_nodes(scene);
    require_at_most(sources_.size(), max_bones, "bones", subject);
    for (const Source& source : sources_) {
        const SceneNode& node = scene.nodes[source.node];
        const std::string name = valid_utf8(node.name);
        bones_.push_back({.name = name.empty() ? "bone" : name,
                          .parent = bone_above(scene, node.parent),
                          .id = count_of(bones_),
                          .translates = true,
                          .locks = {.name = true},
                          .shapes = node.shapes || (scene.kinds_are_in_names && name.starts_with(shape_prefix)),
                          .role = node.role});
    }
    // Afterwards, so that a number never takes a name that a later bone has in the file.
    for (int bone = 0; bone < count_of(bones_); ++bone) {
        if (find_bone(bones_, bones_[bone].name) != bone)
            bones_[bone].name = unused_name(bones_, bones_[bone].name);
    }
    unstretch(scene);
    std::vector<bool> is_bound(bones_.size());
    for (int piece = 0; piece < count_of(pieces_); ++piece) {
        place_skin(scene.pieces[piece], pieces_[piece], is_bound);
        require_at_most(bones_.size(), max_bones, "bones", subject);
    }
    // Whatever no skin places stands as it does in the file, relative to the bone above.
    const auto under = [&](int bone, int node) -> Transform {
        const Transform placed =
            bone < 0 ? resting_[node]
                     : (resting_[sources_[bone].node] * sources_[bone].unbind).inverse() * resting_[node];
        return placed.matrix().allFinite() ? placed : resting_[node];
    };
    Box extent;
    for (int index = 0; index < count_of(bones_); ++index) {
        Bone& bone = bones_[index];
        if (index < count_of(is_bound) && !is_bound[index])
            sources_[index].unbind = under(bone.parent, sources_[index].node).inverse();
        if (!sources_[index].unbind.matrix().allFinite()) // Scaled to nothing.
            sources_[index].unbind = Eigen::Translation3d(-resting_[sources_[index].node].translation());
        const Transform bind = sources_[index].unbind.inverse();
        bone.joint = bind.translation();
        if (!sources_[index].stretches)
            bone.axes = Quat(nearest_rotation(bind.linear())).normalized();
        extent.extend(bone.joint);
    }
    for (int index = 0; index < count_of(pieces_); ++index) {
        const ScenePiece& piece = scene.pieces[index];
        Placed& placed = pieces_[index];
        placed.carrier = bone_above(scene, piece.node);
        if (piece.joints.empty())
            placed.to_bind =
                (placed.carrier < 0 ? scene.resting.nodes[piece.node] : under(placed.carrier, piece.node)) *
                piece.to_node;
        extent.extend(extent_of(piece).transformed(placed.to_bind));
    }
    size_ = extent.isEmpty() || !(extent.diagonal().norm() > 0) ? 1 : extent.diagonal().norm();
    guess_lengths(bones_);
}

void SceneBones::choose_nodes(const Scene& scene) {
    const std::vector<SceneNode>& nodes = scene.nodes;
    std::vector<bool> chosen(nodes.size());
    std::vector<bool> has_mesh(nodes.size());
    for (const ScenePiece& piece : scene.pieces) {
        has_mesh[piece.node] = true;
        for (const SkinJoint& joint : piece.joints)
            chosen[joint.node] = true;
    }
    const bool is_motion = std::ranges::count(chosen, true) == 0;
    const bool names_joints = std::ranges::any_of(nodes, &SceneNode::is_joint);
    const bool has_roles = std::ranges::any_of(nodes, [](const SceneNode& node) { return node.role.is_known(); });
    for (int node = count_of(nodes) - 1; node >= 0; --node) {
        if (is_motion && scene.pieces.empty() &&
            (names_joints ? nodes[node].is_joint
             : has_roles  ? nodes[node].role.is_known()
                          : nodes[node].moves))
            chosen[node] = true;
        if (!scene.metadata.avatar.empty() && nodes[node].role.is_known()) // An avatar of rigid parts has no skin.
            chosen[node] = true;
        if (const int parent = nodes[node].parent; chosen[node] && parent >= 0 && nodes[parent].is_joint)
            chosen[parent] = true;
    }
    for (const ScenePiece& piece : scene.pieces) {
        bool moves = false;
        int node = piece.node;
        for (; node >= 0 && !chosen[node]; node = nodes[node].parent)
            moves = moves || nodes[node].moves;
        if (piece.joints.empty() ? moves : (moves || node < 0) && has_unweighted_vertices(piece))
            chosen[piece.node] = true;
    }
    // Keys for morph targets need a rig to belong to.
    if (std::ranges::count(chosen, true) == 0 && !scene.pieces.empty() &&
        std::ranges::any_of(scene.clips, &SceneClip::keys_morphs))
        chosen[scene.pieces[0].node] = true;
    // A skin may leave out the bones that move no vertex.
    std::vector<bool> below_bone(nodes.size());
    for (int node = 0; node < count_of(nodes); ++node) {
        const int parent = nodes[node].parent;
        below_bone[node] = parent >= 0 && (chosen[parent] || below_bone[parent]);
    }
    std::vector<bool> stretches(nodes.size());
    for (int node = 0; node < count_of(nodes); ++node) {
        const int parent = nodes[node].parent;
        if (chosen[node] && !below_bone[node] && parent >= 0 && scales_unevenly(resting_[parent]) &&
            mean_scale(resting_[parent]) > 0)
            stretches[parent] = true;
    }
    for (int node = 0; node < count_of(nodes); ++node) {
        if (chosen[node] || stretches[node] || (below_bone[node] && !has_mesh[node])) {
            bone_of_node_[node] = count_of(sources_);
            sources_.push_back({node, Transform::Identity(), -1, stretches[node]});
        }
    }
}

/// A rig's bind pose has no scale, so the skeleton is bound as it would stand without it, and the pose brings it back.
void SceneBones::unstretch(const Scene& scene) {
    std::vector<Transform> corrections(resting_.size(), Transform::Identity());
    for (int node = 0; node < count_of(resting_); ++node) {
        const Transform saved = resting_[node];
        if (scene.nodes[node].parent >= 0)
            corrections[node] = corrections[scene.nodes[node].parent];
        if (const int bone = bone_of_node_[node]; bone >= 0 && sources_[bone].stretches) {
            Mat3 axes = principal_axes(saved.linear() * saved.linear().transpose());
            axes.col(2) = axes.col(0).cross(axes.col(1));
            bones_[bone].axes = Quat(axes).normalized();
            const double hand = saved.linear().determinant() < 0 ? -1 : 1;
            Transform even = saved;
            even.linear() = hand * mean_scale(saved) * nearest_rotation(hand * saved.linear());
            corrections[node] = even * saved.inverse();
        }
        resting_[node] = corrections[node] * saved;
    }
}

void SceneBones::place_skin(const ScenePiece& piece, Placed& placed, std::vector<bool>& is_bound) {
    if (piece.joints.empty())
        return;
    std::vector<double> masses(piece.joints.size());
    for (const auto& [vertex, influence] : piece.weights)
        masses[influence.bone] += influence.weight;
    for (const SkinJoint& joint : piece.joints)
        placed.bones.push_back(bone_of_node_[joint.node]);
    std::vector<int> used = all_indices(count_of(masses));
    if (std::ranges::max(masses) > 0)
        std::erase_if(used, [&](int joint) { return masses[joint] == 0; });
    std::ranges::sort(used, {}, [&](int joint) { return placed.bones[joint]; });

    // Another mesh may have placed these bones. If not, the file mostly stands in its bind pose, and all bones agree
    // where the mesh is. If they do not, the mesh's own node is the best guide, if it has the right size.
    // Vertices without weights stay with that node.
    const Box extent = extent_of(piece);
    const auto as_saved = [&](int joint) {
        return resting_[piece.joints[joint].node] * piece.joints[joint].inverse_bind;
    };
    const auto as_bound = [&](int joint) {
        return sources_[placed.bones[joint]].unbind.inverse() * piece.joints[joint].inverse_bind;
    };
    const Transform topmost = as_saved(used[0]);
    const auto agrees = [&](int joint) { return misplacement(extent, topmost, as_saved(joint)) < matrix_tolerance; };
    const Transform own = resting_[piece.node] * piece.to_node;
    if (const auto known = std::ranges::find_if(used, [&](int joint) { return is_bound[placed.bones[joint]]; });
        known != used.end())
        placed.to_bind = as_bound(*known);
    else if ((std::ranges::all_of(used, agrees) && !has_unweighted_vertices(piece)) ||
             !(std::abs(std::log(mean_scale(own) / mean_scale(topmost))) < 0.05))
        placed.to_bind = topmost;
    else
        placed.to_bind = own;
    // Rounding in the matrices should not move a mesh that the file leaves where it is.
    if (placed.to_bind.matrix().isIdentity(1e-5) || !(mean_scale(placed.to_bind) > 0))
        placed.to_bind.setIdentity();
    for (int joint = 0; joint < count_of(masses); ++joint) {
        int& bone = placed.bones[joint];
        const Transform unbind = piece.joints[joint].inverse_bind * placed.to_bind.inverse();
        if (!is_bound[bone]) {
            sources_[bone].unbind = unbind;
            is_bound[bone] = true;
        } else if (masses[joint] > 0 && misplacement(extent, placed.to_bind, as_bound(joint)) > matrix_tolerance) {
            const auto twin = std::ranges::find_if(sources_, [&](const Source& other) {
                return other.node == sources_[bone].node && other.unbind.isApprox(unbind, 1e-6);
            });
            rebindings_ += twin == sources_.end() ? 1 : 0;
            bone = twin == sources_.end() ? add_helper(bone, "_rebound", unbind)
                                          : static_cast<int>(twin - sources_.begin());
        }
    }
}

int SceneBones::add_helper(int bone, const std::string& suffix, const Transform& unbind) {
    Bone helper = bones_[bone];
    helper.name = unused_name(bones_, helper.name + suffix);
    helper.parent = bone;
    helper.id = count_of(bones_);
    helper.role = {};
    bones_.push_back(helper);
    sources_.push_back({sources_[bone].node, unbind});
    return helper.id;
}

int SceneBones::isolate_scales(std::span<const SceneState> states) {
    const int before = count_of(bones_);
    const auto children = children_of(parents_of(bones_));
    for (int bone = 0; bone < before && count_of(bones_) < max_bones; ++bone) {
        const Source source = sources_[bone];
        const auto is_uneven = [&](const SceneState& state) {
            return scales_unevenly(state.nodes[source.node] * source.unbind);
        };
        if (!children[bone].empty() && !source.stretches && std::ranges::any_of(states, is_uneven)) {
            const int helper = add_helper(bone, "_scale", source.unbind);
            sources_[bone].scale_helper = helper;
        }
    }
    return count_of(bones_) - before;
}

int SceneBones::bone_above(const Scene& scene, int node) const {
    while (node >= 0 && bone_of_node_[node] < 0)
        node = scene.nodes[node].parent;
    return node < 0 ? -1 : bone_of_node_[node];
}

std::vector<Transform> SceneBones::transforms(const SceneState& state) const {
    std::vector<Transform> result;
    for (const Source& source : sources_) {
        const Vec3& joint = bones_[result.size()].joint;
        Transform& transform = result.emplace_back(state.nodes[source.node] * source.unbind);
        if (source.scale_helper >= 0) {
            const Vec3 place = transform * joint;
            transform.linear() = nearest_rotation(transform.linear());
            transform.translation() = place - transform.linear() * joint;
        }
    }
    return result;
}

double SceneBones::gap(std::span<const Transform> a, std::span<const Transform> b) const {
    constexpr double reach = 0.3; // Of a bone's skin from its joint, in sizes of the scene.
    double worst = 0;
    for (int bone = 0; bone < count_of(bones_); ++bone)
        worst = std::max(worst, (a[bone] * bones_[bone].joint - b[bone] * bones_[bone].joint).norm() / size_ +
                                    reach * (a[bone].linear() - b[bone].linear()).norm());
    return worst;
}

} // namespace marrow
