#include "core/jobs/placing.h"

#include "core/anatomy/creature/creature_plan.h"
#include "core/anatomy/role_finding.h"
#include "core/anatomy/stance.h"
#include "core/io/model_file.h"
#include "core/jobs/project_rigs.h"
#include "core/predict/body/find_body.h"

namespace marrow {
namespace {

void require_rig(const Project& project) {
    if (!project.rig)
        throw InputError(character_name(project), "has no skeleton to name or to stand up",
                         "Use marrow rig, which makes one.");
}

Rig with_roles(Rig rig, const std::string& subject) {
    rig.body = recognise_roles(rig.skeleton);
    if (rig.body == BodyKind::Free)
        throw InputError(
            subject, "its bones are not those of a humanoid or a quadruped, so they have no standard names or stance",
            "Use marrow rig, or leave out --names and --stance.");
    return rig;
}

/// Moves only one subject's examples and scans.
void move_subject(Project& project, const std::string& subject, const Transform& motion) {
    ExampleSet examples(project.examples.mesh());
    for (Example example : project.examples) {
        if (example.subject == subject)
            example.positions = std::make_shared<const Points>(motion * *example.positions);
        examples.add(std::move(example));
    }
    project.examples = std::move(examples);
    for (RawScan& scan : project.scans) {
        if (scan.subject == subject)
            scan.mesh = std::make_shared<const Mesh>(transformed(*scan.mesh, motion));
    }
}

} // namespace

Project as_given(Project project) {
    const Transform back = project.standing.inverse();
    project = transformed(std::move(project), back);
    project.standing.setIdentity();
    return project;
}

Project stood_by(Project project, const Transform& motion) {
    const Transform standing = motion * project.standing;
    project = transformed(std::move(project), motion);
    project.standing = standing;
    return project;
}

Project with_stance(Project project, Stance stance) {
    if (stance == Stance::Keep)
        return project;
    require_rig(project);
    const std::string name = character_name(project);
    std::vector<Transform> motions;
    const Project stood = with_each_rig(project, [&](Rig rig) {
        return stood_up(with_roles(std::move(rig), name), stance, name, &motions.emplace_back());
    });
    project = stood_by(with_only_rig(std::move(project), nullptr), motions[0]);
    const std::vector<std::string> subjects = project.active_examples().subjects();
    for (std::size_t subject = 1; subject < motions.size(); ++subject)
        move_subject(project, subjects.at(subject), motions[subject] * motions[0].inverse());
    project.rig = stood.rig;
    project.subject_rigs = stood.subject_rigs;
    return project;
}

Project with_bone_names(Project project, Naming naming) {
    require_rig(project);
    if (project.rigging)
        project.rigging->naming = naming;
    const std::string name = character_name(project);
    return with_each_rig(std::move(project), [&](Rig rig) {
        if (is_creature(rig.skeleton))
            name_extra_bones(rig.skeleton, naming);
        else
            rig = with_roles(std::move(rig), name);
        name_by_roles(rig.skeleton, naming);
        return rig;
    });
}

Vec3 direction_of(UpAxis axis) {
    return Space{axis}.to_standard().linear().row(1);
}

std::optional<UpAxis> find_up_axis(const Project& project, const ModelFiles& models) {
    using enum UpAxis;
    const Mesh mesh = project.examples.empty() ? *project.scans.at(0).mesh
                                               : Mesh{project.examples.positions(0), project.examples.mesh().surface};
    const FoundBody found = find_body(mesh, character_name(project), load_body_network(models.body));
    if (!found.is_convincing())
        return std::nullopt;
    const Vec3 up = body_axes(found.joints).row(1);
    return std::ranges::max({X, Y, Z, MinusX, MinusY, MinusZ}, {},
                            [&](UpAxis axis) { return direction_of(axis).dot(up); });
}

std::string character_name(const Project& project) {
    if (project.examples.empty())
        return project.scans.empty() ? "" : project.scans[0].name;
    // A key of a clip is called "FILE: CLIP KEY".
    const std::string& name = project.examples[0].name;
    const std::string file = name.substr(0, name.find(": "));
    return is_scene_file(to_path(file)) ? file : name;
}

} // namespace marrow
