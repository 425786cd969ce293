#include "core/jobs/objects.h"

#include "core/autorig/kept_weights.h"
#include "core/base/assertion.h"
#include "core/base/words.h"
#include "core/io/text.h"
#include "core/jobs/placing.h"
#include "core/jobs/project_rigs.h"
#include "core/skin/object_rules.h"

namespace marrow {
namespace {

/// An object that was set aside as scenery moves again once a rule is about it.
Mesh with_object_moving(Mesh mesh, const std::string& object) {
    const auto is_it = [&](int part) {
        return part < count_of(mesh.surface->parts) && mesh.surface->parts[part] == object;
    };
    if (std::ranges::any_of(mesh.surface->still_parts, is_it)) {
        auto surface = std::make_shared<Surface>(*mesh.surface);
        std::erase_if(surface->still_parts, is_it);
        mesh.surface = std::move(surface);
    }
    return mesh;
}

} // namespace

ObjectRule find_object(const Project& project, const std::string& name) {
    std::vector<std::string> known;
    const std::vector<PiecedObject> objects = objects_of(project.rig ? project.rig->mesh : project.examples.mesh());
    if (std::ranges::count(objects, name, &PiecedObject::name) > 0)
        return {name};
    for (const PiecedObject& object : objects) {
        for (int piece = 0; piece < count_of(object.pieces); ++piece) {
            if (name == object.name + "#" + std::to_string(piece + 1))
                return {.object = object.name, .piece_vertex = object.pieces[piece][0]};
        }
        known.push_back(quote(object.name) +
                        (object.pieces.size() > 1 ? " (#1 to #" + std::to_string(object.pieces.size()) + ")" : ""));
    }
    constexpr int most_named = 30;
    throw InputError(character_name(project), "has no object " + quote(name),
                     "It has " + list_in_words(known, most_named) + ".");
}

int find_bone_to_attach(const Project& project, const std::string& name) {
    MARROW_ASSERT(project.rig != nullptr);
    const Skeleton& skeleton = project.rig->skeleton;
    int bone = find_bone(skeleton, name);
    if (const std::optional<Role> role = parse_role(name); bone < 0 && role && role->is_known())
        bone = find_role(skeleton, *role);
    if (bone >= 0)
        return skeleton[bone].id;
    std::vector<std::string> known;
    for (const Bone& other : skeleton)
        known.push_back(other.name);
    throw InputError(character_name(project), "has no bone " + quote(name),
                     "It has " + list_in_words(known, count_of(known)) + ".");
}

Project with_object_rule(Project project, const ObjectRule& rule) {
    MARROW_ASSERT(project.rig != nullptr && rule.use != ObjectUse::Ignored);
    const std::shared_ptr<const Points> given = stood_from(project);
    return with_each_rig(std::move(project), [&](Rig rig) {
        if (rule.piece_vertex < 0)
            rig.mesh = with_object_moving(std::move(rig.mesh), rule.object);
        erase_rules_within(rig.object_rules, rule);
        rig.object_rules.push_back(rule);
        for (const int vertex : rig.painted.empty() ? std::vector<int>() : vertices_of(rig.mesh, {&rule, 1}))
            rig.painted[vertex] = false;
        const Rig before = rig;
        apply_object_rules(rig);
        if (given)
            stand_again(rig, before, *given);
        return rig;
    });
}

Project without_object_rule(Project project, const ObjectRule& about) {
    return with_each_rig(std::move(project), [&](Rig rig) {
        erase_rules_within(rig.object_rules, about);
        return rig;
    });
}

Project with_object_ignored(Project project, ObjectRule about, bool is_ignored) {
    RiggingOptions& options = project.rigging.emplace(project.rigging_options());
    about.use = ObjectUse::Ignored;
    erase_rules_within(options.ignored, about);
    if (is_ignored)
        options.ignored.push_back(std::move(about));
    return project;
}

} // namespace marrow
