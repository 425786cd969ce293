#include "app/rigging_flags.h"

#include "core/anatomy/body_plan.h"
#include "core/anatomy/creature/creature_plan.h"
#include "core/autorig/autorig.h"
#include "core/base/words.h"
#include "core/jobs/limbs.h"
#include "core/jobs/objects.h"
#include "core/jobs/placing.h"
#include "core/jobs/springs.h"

#include <utility>

namespace marrow::app {

namespace {

std::string kinds_in_words() {
    std::string words;
    for (const LimbKind kind : limb_kinds)
        words += kind == LimbKind::Other ? "or other" : limb_noun(kind) + ", ";
    return words;
}

} // namespace

RiggingFlags::RiggingFlags(bool is_automatic) {
    if (!is_automatic)
        options = {.body = BodyKind::Free, .stance = Stance::Keep, .up = Vec3::UnitY()};
}

void RiggingFlags::declare_finishing(Arguments& arguments) {
    arguments.choice<Stance>("--stance", options.stance, {{"t", Stance::T}, {"a", Stance::A}, {"keep", Stance::Keep}},
                             std::string("Stand it on the ground, facing +Z, in this pose (default ") +
                                 (options.stance == Stance::Keep ? "keep)" : "t)"));
    arguments.choice<std::optional<Naming>>(
        "--names", naming_, {{"marrow", Naming::Marrow}, {"mixamo", Naming::Mixamo}, {"unreal", Naming::Unreal}},
        "Name the bones after their roles, in this style");
    arguments.flag("--springs", options.springs, "Let hair, tails, ears, capes and skirts swing in every clip");
    arguments.repeated("--limb", "LIMB=KIND", limb_kinds_,
                       "Take a creature's limb, named as in the report or by a bone, for a " + kinds_in_words() +
                           "; repeatable");
    arguments.repeated("--attach", "OBJECT=BONE", attached_,
                       "Move an object, or its Nth largest piece as OBJECT#N, rigidly with one bone; repeatable");
    arguments.repeated("--follow-skin", "OBJECT", following_, "Move it as the skin beneath it moves; repeatable");
}

void RiggingFlags::declare_body(Arguments& arguments) {
    std::vector<std::pair<std::string, std::optional<BodyKind>>> bodies{{"auto", std::nullopt}};
    for (const BodyPlan& plan : standard_plans())
        bodies.emplace_back(plan.name, plan.kind);
    bodies.emplace_back(body_name(BodyKind::Free), BodyKind::Free);
    arguments.choice("--body", options.body, bodies,
                     std::string("The standard skeleton to give it (default ") + (options.body ? "free)" : "auto)"));
    arguments.choice<Fingers>("--fingers", options.fingers,
                              {{"auto", Fingers::Auto}, {"on", Fingers::On}, {"off", Fingers::Off}},
                              "Bones for a humanoid's fingers (default auto: if it has them)");
    arguments.flag("--face-bones", options.face_bones, "Add bones for the eyeballs, and for a jaw that can open");
    arguments.flag("--separate-limbs", options.separates_limbs,
                   "Cut a hand from the thigh, or a shin from the other, where they are fused");
    arguments.repeated("--ignore", "OBJECT", ignored_, "Leave it out while the body is looked for; repeatable");
    arguments.text("--markers", "FILE", markers_file,
                   "Lines such as \"left_wrist x y z\", which overrule what is found");
    arguments.text("--save-markers", "FILE", saved_markers_, "Write the markers as they were found, to correct them");
}

JobResult RiggingFlags::rig(Project project, const ModelFiles& models, RigObserver& observer) {
    options.naming = naming_.value_or(Naming::Marrow);
    project = as_given(std::move(project)); // As the axes of the flags are meant.
    const RiggingOptions saved = project.rigging.value_or(RiggingOptions());
    project.rigging = options;
    if (project.rig) { // It is rigged again, and keeps the artist's word on its joints and objects.
        project.rigging->ignored = saved.ignored;
        if (options.body.value_or(project.rig->body) == project.rig->body)
            project.rigging->markers = saved.markers;
    }
    if (!markers_file.empty())
        project = with_marker_file(std::move(project), to_path(markers_file));
    for (const std::string& name : ignored_)
        project = with_object_ignored(project, find_object(project, name), true);
    RiggingResult result = rig_project(std::move(project), models, &observer);
    if (!attached_.empty() || !following_.empty()) { // Now that the bones have names. The check must see the result.
        result.project = with_objects(std::move(result.project));
        check_again(result);
    }
    body_ = result.body;
    return {with_limbs(std::move(result.project)), std::move(result.warnings)};
}

Project RiggingFlags::with_objects(Project project) {
    if (!project.rig && !(attached_.empty() && following_.empty()))
        throw UsageError("--attach and --follow-skin are for a rig, and there is none. Use marrow rig.");
    for (const std::string& choice : std::exchange(attached_, {})) {
        const std::size_t equals = choice.rfind('=');
        if (equals == std::string::npos)
            throw UsageError("--attach takes an object and a bone, such as \"Sword=hand.R\".");
        ObjectRule rule = find_object(project, choice.substr(0, equals));
        rule.use = ObjectUse::Attached;
        rule.bone_id = find_bone_to_attach(project, choice.substr(equals + 1));
        project = with_object_rule(std::move(project), rule);
    }
    for (const std::string& name : std::exchange(following_, {}))
        project = with_object_rule(project, find_object(project, name));
    return project;
}

Project RiggingFlags::with_limbs(Project project) {
    for (const std::string& choice : std::exchange(limb_kinds_, {})) {
        const std::size_t equals = choice.rfind('=');
        const std::string noun = equals == std::string::npos ? "" : choice.substr(equals + 1);
        const auto kind = noun == "other" ? limb_kinds.end() - 1 : std::ranges::find(limb_kinds, noun, limb_noun);
        if (kind == limb_kinds.end())
            throw UsageError("--limb takes a limb and its kind, such as \"left arm=leg\". The kinds are " +
                             kinds_in_words() + ".");
        project = with_limb_kind(std::move(project), choice.substr(0, equals), *kind);
    }
    return project;
}

JobResult RiggingFlags::finished(Project project) {
    project = with_objects(with_limbs(std::move(project)));
    if (body_)
        return {std::move(project)};
    if (naming_)
        project = with_bone_names(std::move(project), *naming_);
    project = with_stance(std::move(project), options.stance);
    return options.springs ? with_springs(std::move(project), true) : JobResult{std::move(project)};
}

std::string RiggingFlags::describe(const Project& project, Report& report) const {
    if (!body_)
        return {};
    report["up"] = to_json(body_->up);
    report["front"] = to_json(body_->front);
    report["confidence"] = body_->confidence;
    const RigEvidence& evidence = body_->evidence;
    report["evidence"] = {{"body", evidence.body},
                          {"worst_spread", evidence.worst_spread},
                          {"misfit", evidence.misfit},
                          {"torn_percent", evidence.torn_percent}};
    report["cuts"] = body_->cuts;
    for (const auto& [name, place] : transformed(body_->markers, project.from_files.inverse()))
        report["markers"][name] = to_json(place);
    if (body_->kind == BodyKind::Free && !is_creature(project.rig->skeleton))
        return "Gave it a free skeleton.";
    return "Found " + describe_body(project.rig->skeleton, body_->kind) + ", with up along " +
           direction_name(body_->up) + " and facing " + direction_name(body_->front) + "." +
           (body_->cuts.empty() ? "" : "\nCut " + list_in_words(body_->cuts) + ".");
}

void RiggingFlags::stage_markers(const Project& project, StagedFiles& files, std::vector<Warning>& warnings) const {
    if (saved_markers_.empty())
        return;
    if (body_ && body_->joints)
        files.add(to_path(saved_markers_), marker_file_text(project, *body_->joints));
    else
        warnings.push_back({.kind = WarningKind::UnusedOption,
                            .cause = saved_markers_ + ": was not written, as only a standard body has markers."});
}

std::vector<std::pair<std::string, std::optional<UpAxis>>> axis_choices() {
    return {{"auto", std::nullopt}, {"x", UpAxis::X},       {"y", UpAxis::Y},      {"z", UpAxis::Z},
            {"-x", UpAxis::MinusX}, {"-y", UpAxis::MinusY}, {"-z", UpAxis::MinusZ}};
}

} // namespace marrow::app
