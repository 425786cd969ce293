#include "app/rigging_flags.h"

#include "core/anatomy/role_finding.h"
#include "core/io/marker_file.h"
#include "core/io/model_file.h"

#include <nlohmann/json.hpp>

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
    arguments.choice<std::optional<BodyKind>>("--body", options.body,
                                              {{"auto", std::nullopt},
                                               {"humanoid", BodyKind::Humanoid},
                                               {"quadruped", BodyKind::Quadruped},
                                               {"free", BodyKind::Free}},
                                              std::string("The standard skeleton to give it (default ") +
                                                  (options.body ? "free)" : "auto)"));
    arguments.choice<Fingers>("--fingers", options.fingers,
                              {{"auto", Fingers::Auto}, {"on", Fingers::On}, {"off", Fingers::Off}},
                              "Bones for a humanoid's fingers (default auto: if it has them)");
    arguments.text("--markers", "FILE", markers_file,
                   "Lines such as \"left_wrist x y z\", which overrule what is found");
}

void RiggingFlags::check() const {
    if (!asks_for_body() && (!markers_file.empty() || options.fingers == Fingers::On))
        throw UsageError("--markers and --fingers are for a standard body. Add --body humanoid or --body auto.");
}

void RiggingFlags::rig(Project& project, const Space& space, const std::optional<Mesh>& rest, Warnings& warnings,
                       RigObserver& observer) {
    options.naming = naming_.value_or(Naming::Marrow);
    options.markers = markers_file.empty() ? std::vector<BodyMarker>() : read_markers(to_path(markers_file));
    for (BodyMarker& marker : options.markers)
        marker.place = space.to_standard() * marker.place;
    project.rigging = options;
    const ExampleSet examples = project.active_examples();
    const BodyNetwork body = load_body_network(installed_body_model(program_folder()));
    const Network free_skeleton = load_network(installed_model(program_folder()));
    result_ = rig_character(examples, rest, {body, &free_skeleton}, project.rigging_options(), &observer);
    for (const std::string& doubt : result_->doubts)
        warnings.push_back(examples[0].name + ": " + doubt);
    if (naming_ && result_->rig.body == BodyKind::Free)
        warnings.push_back(examples[0].name + ": is neither a humanoid nor a quadruped, so its bones have no standard "
                                              "names. If it is one, say so with --body.");
    project.rig.reset();
    project = transformed(std::move(project), result_->moved);
    project.rig = std::make_shared<const Rig>(result_->rig);
}

void RiggingFlags::finish(Project& project, const std::string& subject) const {
    if (result_ || (!naming_ && options.stance == Stance::Keep))
        return;
    if (!project.rig)
        throw InputError(subject, "has no skeleton to name or to stand up", "Use marrow rig, which makes one.");
    Transform moved = Transform::Identity();
    const auto finished = [&](const std::shared_ptr<const Rig>& given) {
        Rig rig = *given;
        rig.body = recognise_roles(rig.skeleton);
        if (rig.body == BodyKind::Free)
            throw InputError(
                subject,
                "its bones are not those of a humanoid or a quadruped, so they have no standard names or stance",
                "Use marrow rig, or leave out --names and --stance.");
        if (naming_)
            name_by_roles(rig.skeleton, *naming_);
        return std::make_shared<const Rig>(stood_up(std::move(rig), options.stance, subject, &moved));
    };
    auto subject_rigs = std::exchange(project.subject_rigs, {});
    std::ranges::transform(subject_rigs, subject_rigs.begin(), finished);
    const auto rig = finished(std::exchange(project.rig, nullptr));
    project = transformed(std::move(project), moved);
    project.rig = rig;
    project.subject_rigs = std::move(subject_rigs);
}

std::string RiggingFlags::describe(nlohmann::ordered_json& report) const {
    if (!result_)
        return {};
    const auto triple = [](const Vec3& v) { return nlohmann::ordered_json{v.x(), v.y(), v.z()}; };
    report["up"] = triple(result_->up);
    report["front"] = triple(result_->front);
    report["confidence"] = result_->confidence;
    for (const auto& [name, place] : result_->markers)
        report["markers"][name] = triple(place);
    if (result_->rig.body == BodyKind::Free)
        return "Gave it a free skeleton.";
    return std::string("Found a ") + (result_->rig.body == BodyKind::Humanoid ? "humanoid" : "quadruped") +
           ", with up along " + direction_name(result_->up) + " and facing " + direction_name(result_->front) + ".";
}

} // namespace marrow::app
