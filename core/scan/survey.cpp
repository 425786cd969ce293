#include "core/scan/survey.h"

#include "core/base/assertion.h"
#include "core/mesh/query/point_search.h"
#include "core/predict/body/body_checks.h"

#include <numbers>

namespace marrow {
namespace {

/// What counts against a scan as the template. One fused contact costs 1.
struct TemplateTuning {
    double boundary_cost = 1; ///< For each diagonal of the holes' rims.
    double size_reward = 40;  ///< For each median size: skin that touches skin is missing from a scan.
    double sigma_cost = 60;   ///< For joints whose mean expected error is the body's size.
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

bool is_whole(const ScanSurvey& survey, BodyKind kind) {
    return survey.found.joints.kind == kind && survey.found.is_convincing() && missing_parts(survey.found).empty();
}

} // namespace

ScanSurvey survey_scan(const RawScan& scan, const BodyNetwork& network, const BodySearch& search, bool is_clean) {
    MARROW_ASSERT(scan.mesh != nullptr);
    ScanSurvey survey;
    survey.kept = is_clean ? std::vector(scan.mesh->vertex_count(), true) : character_vertices(*scan.mesh);
    const Mesh character = with_only(*scan.mesh, survey.kept);
    survey.found = find_body(character, scan.name, network, search);
    survey.has_faces = !character.triangles().empty();
    survey.flaws = survey.has_faces ? find_flaws(character) : SurfaceFlaws();
    survey.size = std::sqrt(visible_area(survey.found.surface.positions));
    return survey;
}

BodyKind common_body(std::span<const ScanSurvey> surveys) {
    const auto votes = [&](BodyKind kind) {
        return std::ranges::count_if(surveys, [&](const ScanSurvey& survey) { return is_whole(survey, kind); });
    };
    const BodyKind kind =
        std::ranges::max_element(standard_plans(), {}, [&](const BodyPlan& plan) { return votes(plan.kind); })->kind;
    return 3 * votes(kind) >= count_of(surveys) ? kind : BodyKind::Free;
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
                                 ? template_tuning.sigma_cost * survey.found.spreads.mean() / survey.size
                                 : template_tuning.unfit_cost;
        return survey.flaws.genus + template_tuning.boundary_cost * survey.flaws.boundary_length -
               template_tuning.size_reward * survey.size / median + doubt +
               (is_odd ? template_tuning.unfit_cost / 2 : 0) + (survey.has_faces ? 0 : template_tuning.unfit_cost / 4);
    });
}

} // namespace marrow
