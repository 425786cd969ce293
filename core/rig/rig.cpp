#include "core/rig/rig.h"

#include "core/base/limits.h"
#include "core/base/tree.h"
#include "core/mesh/objects.h"
#include "core/rig/colliders.h"
#include "core/rig/edit/inheritance.h"

#include <algorithm>
#include <cmath>

namespace marrow {
namespace {

bool is_unit(const Quat& rotation) {
    return std::abs(rotation.norm() - 1) < 1e-3;
}

bool is_sound(const Skeleton& skeleton) {
    for (int index = 0; index < count_of(skeleton); ++index) {
        const Bone& bone = skeleton[index];
        if (bone.parent < -1 || bone.parent >= index || bone.twin < -1 || bone.twin >= count_of(skeleton) ||
            (bone.twin >= 0 && skeleton[bone.twin].twin != index) || bone.id < 0 || !bone.joint.allFinite() ||
            !is_unit(bone.axes) || !std::isfinite(bone.length))
            return false;
    }
    return !skeleton.empty();
}

bool is_sound(const SkinWeights& weights, int bone_count) {
    for (int vertex = 0; vertex < weights.vertex_count(); ++vertex) {
        for (const auto& [bone, weight] : weights[vertex]) {
            if (bone < 0 || bone >= bone_count || !(weight > 0 && weight <= 1))
                return false;
        }
    }
    return true;
}

bool is_sound(std::span<const Key> keys, int bone_count, int morph_count) {
    const auto finite = [](const BonePose& p) {
        return is_unit(p.rotation) && p.translation.allFinite() && p.scale.allFinite();
    };
    double previous = -1;
    for (const Key& key : keys) {
        if (!(key.time > previous) || !std::isfinite(key.time) || count_of(key.pose) != bone_count ||
            !std::ranges::all_of(key.pose, finite) || key.morph_weights.size() != keys[0].morph_weights.size() ||
            (!key.morph_weights.empty() && count_of(key.morph_weights) != morph_count) ||
            !std::ranges::all_of(key.morph_weights, [](float weight) { return std::isfinite(weight); }))
            return false;
        previous = key.time;
    }
    return !keys.empty();
}

bool has_bone(const Rig& rig, int id) {
    return find_bone_id(rig.skeleton, id) >= 0;
}

bool fits(const TwistDriver& driver, const Rig& rig) {
    return has_bone(rig, driver.bone_id) && has_bone(rig, driver.source_id) && driver.bone_id != driver.source_id &&
           std::abs(driver.share) <= 1;
}

bool fits(const Spring& spring, const Rig& rig) {
    return has_bone(rig, spring.bone_id) && spring.drag >= 0 && spring.drag <= 1 && spring.down.allFinite() &&
           std::ranges::all_of(std::array{spring.stiffness, spring.gravity, spring.radius},
                               [](double value) { return value >= 0 && std::isfinite(value); });
}

bool fits(const Collider& collider, const Rig& rig) {
    return has_bone(rig, collider.bone_id) && collider.from.allFinite() && collider.to.allFinite() &&
           collider.radius >= 0 && std::isfinite(collider.radius);
}

bool fits(const Constraint& constraint, const Rig& rig) {
    return has_bone(rig, constraint.bone_id) && has_bone(rig, constraint.source_id) && constraint.weight >= 0 &&
           constraint.weight <= 1;
}

bool fits(const ObjectRule& rule, const Rig& rig) {
    return (rule.use != ObjectUse::Attached || has_bone(rig, rule.bone_id)) && rule.piece_vertex >= -1 &&
           rule.piece_vertex < rig.mesh.vertex_count();
}

template <class Rule>
std::vector<Rule> that_fit(std::vector<Rule> rules, const Rig& rig) {
    std::erase_if(rules, [&](const Rule& rule) { return !fits(rule, rig); });
    return rules;
}

} // namespace

const Clip* Rig::find_clip(const std::string& name) const {
    const auto found = std::ranges::find(clips, name, &Clip::name);
    return found == clips.end() ? nullptr : &*found;
}

void Rig::set_clip(Clip clip) {
    if (const auto found = std::ranges::find(clips, clip.name, &Clip::name); found != clips.end())
        *found = std::move(clip);
    else
        clips.push_back(std::move(clip));
}

void validate(const Rig& rig, const std::string& subject) {
    const auto require = [&](bool holds, const std::string& part) {
        if (!holds)
            throw InputError(subject, "the rig has damaged " + part, "Save or export it again from where it was made.");
    };
    require_at_most(rig.skeleton.size(), max_bones, "bones", subject);
    require(rig.mesh.positions.allFinite(), "vertex positions");
    require(is_sound(rig.skeleton), "bones");
    for (const SkinWeights* weights : {&rig.weights, &rig.swing_weights(), &rig.twist_weights()})
        require(weights->vertex_count() == rig.mesh.vertex_count() && is_sound(*weights, rig.bone_count()), "weights");
    require(rig.painted.empty() || count_of(rig.painted) == rig.mesh.vertex_count(), "weight locks");
    for (const Clip& clip : rig.clips) {
        const auto& trim = clip.settings.trim;
        require(is_sound(clip.keys, rig.bone_count(), count_of(*rig.mesh.morphs)) &&
                    is_sound(clip.uncut(), rig.bone_count(), count_of(*rig.mesh.morphs)) &&
                    (!trim || (trim->first >= 0 && trim->first <= trim->second)),
                "keys in the clip \"" + clip.name + "\"");
    }
    require(rig.saved_pose.empty() || is_sound(std::array{Key{0, rig.saved_pose}}, rig.bone_count(), 0), "bones");
    require(that_fit(rig.twist_drivers, rig) == rig.twist_drivers, "twist bones");
    require(that_fit(rig.springs, rig) == rig.springs && that_fit(rig.colliders, rig) == rig.colliders, "springs");
    require(that_fit(rig.constraints, rig) == rig.constraints, "constraints");
    require(that_fit(rig.object_rules, rig) == rig.object_rules, "settings for its objects");
}

std::vector<bool> deforming_bones(const Rig& rig) {
    std::vector<bool> deforms(rig.skeleton.size());
    const std::vector<bool> still = still_vertices(rig.mesh);
    for (int vertex = 0; vertex < rig.weights.vertex_count(); ++vertex) {
        for (const Influence& influence : rig.weights[vertex])
            deforms[influence.bone] = deforms[influence.bone] || still.empty() || !still[vertex];
    }
    return deforms;
}

std::vector<Pose*> all_poses(Rig& rig) {
    std::vector<Pose*> poses;
    for (Clip& clip : rig.clips) {
        for (Key* key : all_keys(clip))
            poses.push_back(&key->pose);
    }
    if (!rig.saved_pose.empty())
        poses.push_back(&rig.saved_pose);
    return poses;
}

void inherit_rules(Rig& rig, const Rig& origin) {
    rig.twist_drivers = that_fit(origin.twist_drivers, rig);
    rig.springs = that_fit(origin.springs, rig);
    rig.colliders = that_fit(origin.colliders, rig);
    rig.constraints = that_fit(origin.constraints, rig);
    rig.object_rules = that_fit(origin.object_rules, rig);
}

void renumber_weights(Rig& rig, std::span<const int> new_index) {
    rig.weights = rig.weights.renumbered(new_index);
    if (rig.swing_twist)
        rig.swing_twist = std::make_shared<const SwingTwistWeights>(SwingTwistWeights{
            rig.swing_twist->swing.renumbered(new_index), rig.swing_twist->twist.renumbered(new_index)});
}

std::vector<int> sort_bones(Rig& rig) {
    const std::vector<int> order = parents_first(parents_of(rig.skeleton));
    std::vector<int> new_index(order.size());
    for (int i = 0; i < count_of(order); ++i)
        new_index[order[i]] = i;
    const auto reorder = [&](auto& list) {
        const auto old = list;
        for (int i = 0; i < count_of(order); ++i)
            list[i] = old[order[i]];
    };
    reorder(rig.skeleton);
    for (Bone& bone : rig.skeleton) {
        bone.parent = bone.parent < 0 ? -1 : new_index[bone.parent];
        bone.twin = bone.twin < 0 ? -1 : new_index[bone.twin];
    }
    for (Pose* pose : all_poses(rig))
        reorder(*pose);
    renumber_weights(rig, new_index);
    return new_index;
}

Rig transformed(Rig rig, const Transform& similarity) {
    const double scale = similarity.linear().col(0).norm();
    const Quat turn(Mat3(similarity.linear() / scale));
    rig.mesh = transformed(std::move(rig.mesh), similarity);
    for (Bone& bone : rig.skeleton) {
        bone.joint = similarity * bone.joint;
        bone.axes = turn * bone.axes;
        bone.length *= scale;
    }
    for (Spring& spring : rig.springs) {
        spring.stiffness *= scale;
        spring.gravity *= scale;
        spring.radius *= scale;
        if (spring.down != Spring().down) // True gravity stays, however the character is turned.
            spring.down = turn * spring.down;
    }
    for (Collider& collider : rig.colliders) {
        turn_collider(collider, similarity.linear());
        collider.radius *= scale;
    }
    for (Pose* pose : all_poses(rig)) {
        for (BonePose& bone : *pose) {
            bone.rotation = turn * bone.rotation * turn.conjugate();
            bone.translation = similarity.linear() * bone.translation;
        }
    }
    return rig;
}

} // namespace marrow
