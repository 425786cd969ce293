#include "core/scan/survey.h"

#include "core/base/assertion.h"
#include "core/mesh/objects.h"
#include "core/mesh/query/point_search.h"
#include "core/predict/body/body_checks.h"
#include "core/scan/scan_doubts.h"
#include "core/skin/scenery.h"

#include <numbers>

namespace marrow {
namespace {

/// What counts against a scan as the template. One fused contact costs 1.
struct TemplateTuning {
    double boundary_cost = 1; ///< For each diagonal of the holes' rims.
    double size_reward = 40;  ///< For each median size: skin that touches skin is missing from a scan.
    double sigma_cost = 60;   ///< For joints whose mean expected error is the body's size.
    double fold_cost = 1;     ///< For each right angle in its limbs.
    double odd_size = 1.2;    ///< Beyond this ratio to the median it may be something else.
    double unfit_cost = 1000; ///< For no whole body, above all else; half for an odd size, a quarter for no faces.
};

constexpr TemplateTuning template_tuning;

/// From the density of an even sample, which also serves point clouds and meshes with hidden layers. With r the
/// distance from one of its n points to the k-th nearest, area = n π mean(r²) / k.
double visible_area(const Points& sample) {
    constexpr int neighbours = 12;
    constexpr int probes = 1500;
    const PointSearch search(sample);
    double squared_radii = 0;
    const int count = std::min(probes, count_of(sample));
    for (int i = 0; i < count; ++i)
        squared_radii +=
            (sample.col(search.nearest(sample.col(i), neighbours + 1).back()) - sample.col(i)).squaredNorm();
    return std::numbers::pi * squared_radii / count / neighbours * count_of(sample);
}

/// `kept` without the base that the character stands on, if there is one. @param character the vertices that it marks.
std::vector<bool> off_its_turntable(const Mesh& character, std::vector<bool> kept) {
    const SortedMesh sorted = without_base(character, std::nullopt);
    const std::vector<bool> is_still = still_vertices(sorted.mesh);
    for (int vertex = 0, own = 0; vertex < count_of(kept) && !sorted.vertices.empty(); ++vertex) {
        if (kept[vertex])
            kept[vertex] = !is_still[own++];
    }
    return kept;
}

/// Zero if a person's limbs and trunk are straight, and one more for each right angle. A crouch hides the most skin.
double foldedness(const BodyJoints& body) {
    if (!body.plan().is_person)
        return 0;
    double sum = 0;
    for (const PlanChain& limb : body.plan().limbs()) {
        const Vec3 upper = body.bone(limb, limb_top).normalized();
        const double hanging = -upper.dot(body.bone(BodyJoint::Hips).normalized());
        sum += 1 - upper.dot(body.bone(limb, limb_hinge).normalized());
        // An arm stands open anywhere between an A-pose and a T-pose.
        sum += limb.ground_joint ? 1 - hanging : std::abs(hanging - 0.5);
    }
    return sum;
}

bool is_whole(const ScanSurvey& survey, BodyKind kind) {
    return survey.found.joints.kind == kind && survey.found.is_convincing() && missing_parts(survey.found).empty();
}

/// The vertices that may be of the character.
struct CleanedScan {
    CleanedScan(const RawScan& scan, bool is_clean) {
        MARROW_ASSERT(scan.mesh != nullptr);
        kept = is_clean ? std::vector(scan.mesh->vertex_count(), true) : character_vertices(*scan.mesh);
        character = with_only(*scan.mesh, kept);
        lifted = is_clean ? kept : off_its_turntable(character, kept);
    }

    std::vector<bool> kept;
    Mesh character;           ///< Of those.
    std::vector<bool> lifted; ///< Those, without what looks like a turntable.
};

ScanSurvey with_body_found(const RawScan& scan, const CleanedScan& cleaned, const BodyNetwork& network,
                           const BodySearch& search) {
    ScanSurvey survey;
    // The flat back of a tortoise looks like a turntable too, so one is dropped only if a body stands on it.
    if (cleaned.lifted != cleaned.kept) {
        survey.kept = cleaned.lifted;
        survey.found = find_body(with_only(*scan.mesh, cleaned.lifted), scan.name, network, search);
    }
    if (!survey.found.is_convincing()) {
        survey.kept = cleaned.kept;
        survey.found = find_body(cleaned.character, scan.name, network, search);
    }
    return survey;
}

ScanSurvey with_surface_measured(ScanSurvey survey, const RawScan& scan, const CleanedScan& cleaned) {
    const Mesh character = survey.kept == cleaned.kept ? cleaned.character : with_only(*scan.mesh, survey.kept);
    survey.is_one_sided = is_one_sided(character);
    survey.has_faces = !character.triangles().empty();
    survey.flaws = survey.has_faces ? find_flaws(character) : SurfaceFlaws();
    survey.size = std::sqrt(visible_area(survey.found.surface.positions));
    return survey;
}

} // namespace

ScanSurvey survey_scan(const RawScan& scan, const BodyNetwork& network, const BodySearch& search, bool is_clean) {
    const CleanedScan cleaned(scan, is_clean);
    return with_surface_measured(with_body_found(scan, cleaned, network, search), scan, cleaned);
}

ScanSurvey survey_scan_standing(const RawScan& scan, const BodyNetwork& network, const BodySearch& search,
                                const Vec3& up) {
    constexpr double sure = 0.9;
    const CleanedScan cleaned(scan, false);
    if (!up.isZero()) {
        BodySearch upright = search;
        upright.up = up;
        if (ScanSurvey survey = with_body_found(scan, cleaned, network, upright);
            survey.found.is_convincing() && survey.found.confidence > sure)
            return with_surface_measured(std::move(survey), scan, cleaned);
    }
    return with_surface_measured(with_body_found(scan, cleaned, network, search), scan, cleaned);
}

BodyKind common_body(std::span<const ScanSurvey> surveys) {
    const auto votes = [&](BodyKind kind) {
        return std::ranges::count_if(surveys, [&](const ScanSurvey& survey) { return is_whole(survey, kind); });
    };
    const BodyKind kind =
        std::ranges::max_element(standard_plans(), {}, [&](const BodyPlan& plan) { return votes(plan.kind); })->kind;
    return 3 * votes(kind) >= count_of(surveys) ? kind : BodyKind::Free;
}

Vec3 common_up(std::span<const ScanSurvey> surveys, BodyKind kind) {
    constexpr double agreement = 0.6; // The length of their mean. It leaves room for some that sit or lie.
    Vec3 sum = Vec3::Zero();
    for (const ScanSurvey& survey : surveys) {
        if (is_whole(survey, kind))
            sum += body_axes(survey.found.joints).row(1);
    }
    return sum.norm() > agreement * count_of(surveys) ? sum.normalized() : Vec3::Zero();
}

int choose_template(std::span<const ScanSurvey> surveys, BodyKind kind) {
    MARROW_ASSERT(!surveys.empty());
    std::vector<double> sizes;
    for (const ScanSurvey& survey : surveys)
        sizes.push_back(survey.size);
    std::ranges::sort(sizes);
    const double median = sizes[(sizes.size() - 1) / 2];
    return std::ranges::min(all_indices(count_of(surveys)), {}, [&](int index) {
        const ScanSurvey& survey = surveys[index];
        const bool is_odd = std::abs(std::log(survey.size / median)) > std::log(template_tuning.odd_size);
        const double doubt = kind == BodyKind::Free ? 0
                             : is_whole(survey, kind)
                                 ? template_tuning.sigma_cost * survey.found.spreads.mean() / survey.size +
                                       template_tuning.fold_cost * foldedness(survey.found.joints)
                                 : template_tuning.unfit_cost;
        return survey.flaws.genus + template_tuning.boundary_cost * survey.flaws.boundary_length -
               template_tuning.size_reward * survey.size / median + doubt +
               (is_odd ? template_tuning.unfit_cost / 2 : 0) + (survey.has_faces ? 0 : template_tuning.unfit_cost / 4);
    });
}

} // namespace marrow
