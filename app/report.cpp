#include "app/report.h"

#include "core/anatomy/body_plan.h"
#include "core/anatomy/creature/creature_plan.h"
#include "core/animate/built_in_motions.h"
#include "core/jobs/project_rigs.h"
#include "core/rig/skinning/skinning.h"

namespace marrow::app {

namespace {

Report plan_report(const Rig& rig) {
    const std::optional<CreaturePlan> plan = creature_plan_of(rig.skeleton);
    if (!plan)
        return nullptr;
    Report report{
        {"description", describe_plan(*plan)}, {"limbs", Report::array()}, {"motions", built_in_motions(rig)}};
    for (int limb = 0; limb < count_of(plan->limbs); ++limb) {
        Report bones = Report::array();
        for (const int bone : plan->limbs[limb].bones)
            bones.push_back(rig.skeleton[bone].name);
        report["limbs"].push_back(
            {{"name", limb_name(*plan, limb)}, {"kind", limb_noun(plan->limbs[limb].kind)}, {"bones", bones}});
    }
    return report;
}

} // namespace

void describe_rig(const Rig& rig, Report& report) {
    report["vertices"] = rig.mesh.vertex_count();
    report["bones"] = rig.bone_count();
    report["body"] = body_name(rig.body);
    report["plan"] = plan_report(rig);
    report["influences"] = rig.weights.limit();
    report["clips"] = Report::array();
    for (const Clip& clip : rig.clips)
        report["clips"].push_back(
            {{"name", clip.name}, {"keys", clip.keys.size()}, {"seconds", clip.keys.back().time}});
    for (const Bone& bone : rig.skeleton)
        report["skeleton"].push_back({{"name", bone.name},
                                      {"parent", bone.parent},
                                      {"role", to_text(bone.role)},
                                      {"joint", to_json(bone.joint)}});
}

double describe_fit(const Project& project, Report& report) {
    const std::vector<std::shared_ptr<const Rig>> rigs = rigs_of(project);
    const std::vector<ExampleSet> examples = examples_of_rigs(project);
    double squares = 0;
    Report rows;
    for (std::size_t subject = 0; subject < rigs.size(); ++subject) {
        const ExampleSet& own = examples[subject];
        const FitErrors errors = fit_errors(*rigs[subject], own);
        squares += errors.overall * errors.overall * own.size();
        for (int i = 0; i < own.size(); ++i)
            rows.push_back({{"name", own[i].name}, {"rmse_percent", errors.of_example[i]}});
    }
    const double error = std::sqrt(squares / count_of(rows));
    report["rmse_percent"] = error;
    report["examples"] = rows;
    return error;
}

std::string describe_scans(const Project& project, Report& report) {
    if (project.scans.empty())
        return {};
    for (const RawScan& scan : project.scans)
        report["scans"].push_back(
            {{"name", scan.name}, {"registered", scan.failure.empty()}, {"gap_percent", scan.gap_percent.value_or(0)}});
    return "Registered " + std::to_string(std::ranges::count(project.scans, "", &RawScan::failure)) + " of " +
           std::to_string(project.scans.size()) + " scans.\n";
}

void describe_warnings(std::span<const Warning> warnings, const Rig* rig, Report& report) {
    report["warnings"] = Report::array();
    report["warning_details"] = Report::array();
    for (const Warning& warning : warnings) {
        std::vector<std::string> bones;
        for (const int id : warning.bone_ids) {
            if (const int bone = rig != nullptr ? find_bone_id(rig->skeleton, id) : -1; bone >= 0)
                bones.push_back(rig->skeleton[bone].name);
        }
        report["warnings"].push_back(describe_with_flag(warning));
        report["warning_details"].push_back({{"kind", to_text(warning.kind)},
                                             {"cause", warning.cause},
                                             {"remedy", warning.remedy},
                                             {"flag", warning.flag},
                                             {"pose", warning.pose},
                                             {"bones", bones},
                                             {"vertices", warning.vertices}});
    }
}

Report to_json(const Vec3& vector) {
    return {vector.x(), vector.y(), vector.z()};
}

std::string to_json_text(const Report& report) {
    return report.dump(2, ' ', false, nlohmann::json::error_handler_t::replace) + "\n";
}

} // namespace marrow::app
