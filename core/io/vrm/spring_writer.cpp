#include "core/base/tree.h"
#include "core/io/vrm/vrm_writer.h"
#include "core/rig/colliders.h"

#include <map>

namespace marrow {
namespace {

using Json = nlohmann::json;
using SpringChain = std::vector<const Spring*>;

Json xyz(const Vec3& vector) {
    return {vector.x(), vector.y(), vector.z()};
}

class SpringWriter {
public:
    SpringWriter(Json& gltf, const Rig& rig, std::span<const int> bone_nodes)
        : gltf_(gltf), rig_(rig), bone_nodes_(bone_nodes) {}

    Json write() {
        for (const Collider& collider : rig_.colliders)
            add_collider(collider);
        const std::vector<Collider> of_body = body_colliders(rig_);
        for (const SpringChain& chain : chains()) {
            const Spring& first = *chain.front();
            Json entry{{"name", first.chain.empty() ? bone(first).name : first.chain}};
            for (const Spring* spring : chain)
                entry["joints"].push_back({{"node", node_of(spring->bone_id)},
                                           {"stiffness", spring->stiffness},
                                           {"dragForce", spring->drag},
                                           {"gravityPower", spring->gravity},
                                           {"gravityDir", xyz(spring->down)},
                                           {"hitRadius", spring->radius}});
            entry["joints"].push_back({{"node", tip_node(*chain.back())}});
            for (const std::string& group :
                 first.chain.empty() ? add_body_group(chain, of_body) : first.collider_groups) {
                if (groups_.contains(group))
                    entry["colliderGroups"].push_back(groups_[group]);
            }
            if (find_bone_id(rig_.skeleton, first.centre_id) >= 0)
                entry["center"] = node_of(first.centre_id);
            all_["springs"].push_back(std::move(entry));
        }
        return all_;
    }

private:
    int index_of(const Spring& spring) const { return find_bone_id(rig_.skeleton, spring.bone_id); }
    const Bone& bone(const Spring& spring) const { return rig_.skeleton[index_of(spring)]; }
    int node_of(int bone_id) const { return bone_nodes_[find_bone_id(rig_.skeleton, bone_id)]; }

    /// No spring is in two, so each branch but the first starts its own.
    std::vector<SpringChain> chains() const {
        SpringChain springs;
        for (const Spring& spring : rig_.springs)
            springs.push_back(&spring);
        std::ranges::stable_sort(springs, {}, [&](const Spring* spring) { return index_of(*spring); });
        const std::vector<int> parents = parents_of(rig_.skeleton);
        std::vector<SpringChain> chains;
        for (const Spring* spring : springs) {
            const auto above = std::ranges::find_if(chains, [&](const SpringChain& chain) {
                const int last = index_of(*chain.back());
                return chain.back()->chain == spring->chain && // A file's chain may skip bones.
                       (spring->chain.empty() ? bone(*spring).parent == last
                                              : descends_from(parents, bone(*spring).parent, last));
            });
            (above != chains.end() ? *above : chains.emplace_back()).push_back(spring);
        }
        return chains;
    }

    /// VRM swings a bone toward the next node, so a chain's last needs one more.
    int tip_node(const Spring& last) {
        const Vec3 tip = spring_tip(rig_.skeleton, last);
        for (const Bone& child : rig_.skeleton) {
            if (child.parent == index_of(last) && child.joint == tip &&
                std::ranges::count(rig_.springs, child.id, &Spring::bone_id) == 0)
                return node_of(child.id);
        }
        const int added = count_of(gltf_["nodes"]);
        gltf_["nodes"].push_back({{"name", unused_name(rig_.skeleton, bone(last).name + "_end")},
                                  {"translation", xyz(bone(last).frame().inverse() * tip)}});
        gltf_["nodes"][node_of(last.bone_id)]["children"].push_back(added);
        return added;
    }

    void add_collider(const Collider& collider) {
        const Quat to_bone = rig_.skeleton[find_bone_id(rig_.skeleton, collider.bone_id)].axes.conjugate();
        const bool is_sphere = collider.from == collider.to;
        Json shape{{"offset", xyz(to_bone * collider.from)}, {"radius", collider.radius}};
        if (!is_sphere)
            shape["tail"] = xyz(to_bone * collider.to);
        const auto [group, is_new] = groups_.try_emplace(collider.group, groups_.size());
        if (is_new)
            all_["colliderGroups"].push_back({{"name", collider.group}});
        all_["colliderGroups"][group->second]["colliders"].push_back(all_["colliders"].size());
        all_["colliders"].push_back(
            {{"node", node_of(collider.bone_id)}, {"shape", {{is_sphere ? "sphere" : "capsule", shape}}}});
    }

    /// The capsules that the chain can reach, each thin enough to leave it as it was modelled.
    std::vector<std::string> add_body_group(const SpringChain& chain, std::span<const Collider> of_body) {
        const Bone& root = bone(*chain.front());
        const std::string group = "body near " + root.name;
        const double reach = (spring_tip(rig_.skeleton, *chain.back()) - root.joint).norm();
        for (Collider collider : of_body) {
            if (distance_to_axis(rig_.skeleton, collider, root.joint) > reach + collider.radius)
                continue;
            for (const Spring* spring : chain)
                collider.radius = std::min(
                    collider.radius,
                    distance_to_axis(rig_.skeleton, collider, spring_tip(rig_.skeleton, *spring)) - spring->radius);
            collider.group = group;
            if (collider.radius > 0)
                add_collider(collider);
        }
        return {group};
    }

    Json& gltf_;
    const Rig& rig_;
    std::span<const int> bone_nodes_;
    Json all_{{"specVersion", "1.0"}};
    std::map<std::string, std::size_t> groups_;
};

} // namespace

void add_vrm_springs(Json& gltf, const Rig& rig, std::span<const int> bone_nodes) {
    if (rig.springs.empty() && rig.colliders.empty())
        return;
    Json springs = SpringWriter(gltf, rig, bone_nodes).write();
    gltf["extensions"]["VRMC_springBone"] = std::move(springs);
    declare_extension(gltf, "VRMC_springBone");
}

} // namespace marrow
