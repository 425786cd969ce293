#include "app/rigging_flags.h"

#include "core/anatomy/body_plan.h"
#include "core/autorig/autorig.h"
#include "core/base/words.h"
#include "core/jobs/placing.h"

namespace marrow::app {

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
    arguments.text("--markers", "FILE", markers_file,
                   "Lines such as \"left_wrist x y z\", which overrule what is found");
    arguments.text("--save-markers", "FILE", saved_markers_, "Write the markers as they were found, to correct them");
}

JobResult RiggingFlags::rig(Project project, const ModelFiles& models, RigObserver& observer) {
    options.naming = naming_.value_or(Naming::Marrow);
    project = as_given(std::move(project)); // As the axes of the flags are meant.
    project.rigging = options;
    if (!markers_file.empty())
        project = with_marker_file(std::move(project), to_path(markers_file));
    RiggingResult result = rig_project(std::move(project), models, &observer);
    body_ = result.body;
    return {std::move(result.project), std::move(result.warnings)};
}

Project RiggingFlags::finished(Project project) const {
    if (body_)
        return project;
    if (naming_)
        project = with_bone_names(std::move(project), *naming_);
    return with_stance(std::move(project), options.stance);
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
    if (body_->kind == BodyKind::Free)
        return "Gave it a free skeleton.";
    return "Found a " + body_name(body_->kind) + ", with up along " + direction_name(body_->up) + " and facing " +
           direction_name(body_->front) + "." +
           (body_->cuts.empty() ? "" : "\nCut " + list_in_words(body_->cuts) + ".");
}

void RiggingFlags::stage_markers(const Project& project, StagedFiles& files, std::vector<Warning>& warnings) const {
    if (saved_markers_.empty())
        return;
    if (body_ && !body_->markers.empty())
        files.add(to_path(saved_markers_), marker_file_text(project, body_->markers));
    else
        warnings.push_back({.kind = WarningKind::UnusedOption,
                            .cause = saved_markers_ + ": was not written, as only a standard body has markers."});
}

std::vector<std::pair<std::string, std::optional<UpAxis>>> axis_choices() {
    return {{"auto", std::nullopt}, {"x", UpAxis::X},       {"y", UpAxis::Y},      {"z", UpAxis::Z},
            {"-x", UpAxis::MinusX}, {"-y", UpAxis::MinusY}, {"-z", UpAxis::MinusZ}};
}

} // namespace marrow::app
