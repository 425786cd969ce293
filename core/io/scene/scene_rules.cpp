#include "core/io/scene/scene_rules.h"

#include "core/base/rotation.h"

namespace marrow {

void carry_scene_rules(const Scene& scene, const SceneBones& bones, Rig& rig, const std::string& subject,
                       Warnings& warnings) {
    const auto id_at = [&](int node) {
        const int bone = bones.bone_above(scene, node);
        return bone >= 0 && bones.node_of(bone) == node ? rig.skeleton[bone].id : -1;
    };
    for (Spring spring : scene.springs) {
        spring.bone_id = id_at(spring.bone_id);
        spring.centre_id = id_at(spring.centre_id);
        rig.springs.push_back(std::move(spring));
    }
    for (Constraint constraint : scene.constraints) {
        constraint.bone_id = id_at(constraint.bone_id);
        constraint.source_id = id_at(constraint.source_id);
        rig.constraints.push_back(std::move(constraint));
    }
    for (const Collider& collider : scene.colliders) {
        if (const int bone = bones.bone_above(scene, collider.bone_id); bone >= 0) {
            const Transform& saved = scene.resting.nodes[bones.node_of(bone)];
            const Mat3 to_bind = rig.skeleton[bone].axes * nearest_rotation(saved.linear()).transpose();
            rig.colliders.push_back({rig.skeleton[bone].id, to_bind * (collider.from - saved.translation()),
                                     to_bind * (collider.to - saved.translation()), collider.radius, collider.group});
        }
    }
    inherit_rules(rig, rig);
    if (rig.springs.size() < scene.springs.size() || rig.colliders.size() < scene.colliders.size() ||
        rig.constraints.size() < scene.constraints.size())
        warn_of_left_out({"springs, colliders or constraints on nodes outside the skeleton"}, subject, warnings);
}

} // namespace marrow
