#include "core/scan/registration.h"

#include "core/base/error.h"
#include "core/base/limits.h"
#include "core/base/parallel.h"
#include "core/base/words.h"
#include "core/mesh/query/point_search.h"
#include "core/rig/skinning/skinning.h"
#include "core/scan/fine_wrap.h"
#include "core/scan/hand_graft.h"
#include "core/scan/proportions.h"
#include "core/scan/scan_doubts.h"
#include "core/scan/scan_keys.h"
#include "core/scan/subject_fitting.h"
#include "core/scan/template_mending.h"

#include <map>

namespace marrow {
namespace {

/// A template further than this ratio from the scans' size is in another unit.
constexpr double other_unit_ratio = 1.5;

/// Fewer passes of the body network than for a rig: the joints are only a start.
constexpr int body_samples = 4;

/// In any pose, a person's `ScanSurvey::size` is about this part of their diagonal when standing.
constexpr double size_per_diagonal = 0.65;

/// The parts of the progress bar.
constexpr double survey_progress = 0.25;
constexpr double fitting_progress = 0.7;

/// From a scan's coordinates to unit space, where its centroid is the origin and `length` is one.
Transform to_unit(const ScanSurvey& survey, double length) {
    return Eigen::Scaling(1 / length) *
           Transform(Eigen::Translation3d(-survey.found.surface.positions.rowwise().mean()));
}

double median_size(std::span<const ScanSurvey> surveys, std::vector<int> members) {
    std::ranges::sort(members, {}, [&](int index) { return surveys[index].size; });
    return surveys[members[(members.size() - 1) / 2]].size;
}

class Registrar {
public:
    Registrar(std::vector<RawScan> scans, const BodyNetwork& network, const RegistrationOptions& options,
              RigObserver* observer)
        : scans_(std::move(scans)), network_(network), options_(options), observer_(observer), surveys_(scans_.size()),
          examples_(scans_.size()) {}

    Registration run(const Network* free_skeleton) {
        std::map<std::string, std::vector<int>> subjects;
        for (int index = 0; index < count_of(scans_); ++index)
            subjects[scans_[index].subject].push_back(index);
        for (const auto& [name, members] : subjects)
            require_at_most(members.size(), max_scans, "scans", scans_[members[0]].name);
        survey_all();
        if (subjects.size() == 1 && !wraps_a_base())
            read_colours();
        warn_of_half_views();
        choose(subjects[scans_[0].subject]);
        const auto [nodes, rig] = rigged_template(
            template_, template_survey_.found,
            [&](const NodeMesh& own) {
                return first_rig(own, template_survey_.found, kind_, result_.template_name, free_skeleton);
            },
            options_.rest ? Mending::None : Mending::HolesAndFusedLimbs);
        template_ = nodes.whole();
        if (observer_ != nullptr && observer_->wants_snapshot())
            observer_->show(std::make_shared<const Rig>(rig));
        if (is_artists_ && !template_.triangles().empty())
            fine_.emplace(template_);
        for (const auto& [name, members] : subjects)
            register_subject(nodes, rig, members, subjects.size() > 1 || is_artists_);
        result_.examples = ExampleSet(template_);
        for (Example& example : examples_)
            result_.examples.add(std::move(example));
        report_failures();
        result_.up = common_up(surveys_, kind_);
        result_.scans = std::move(scans_);
        return std::move(result_);
    }

private:
    BodySearch search() const {
        return {.kind = options_.body == BodyKind::Free ? std::nullopt : options_.body,
                .samples = body_samples,
                .is_rough = true};
    }

    void survey_all() {
        constexpr int batch = 4;
        for (int first = 0; first < count_of(scans_); first += batch) {
            report_stage(observer_, "Looking at the scans", survey_progress * first / count_of(scans_));
            const std::span<const ScanSurvey> earlier(surveys_.data(), first);
            const Vec3 up = first > 0 ? common_up(earlier, common_body(earlier)) : Vec3::Zero();
            parallel_for_inputs(std::min(batch, count_of(scans_) - first), [&](int i) {
                surveys_[first + i] = survey_scan_standing(scans_[first + i], network_, search(), up);
            });
        }
        kind_ = options_.body.value_or(common_body(surveys_));
    }

    bool wraps_a_base() const {
        return options_.rest && std::ranges::count(scans_, options_.rest->name, &RawScan::name) == 0;
    }

    void read_colours() {
        if (!options_.colours_at)
            return;
        std::vector<Eigen::Matrix3Xf> colours(scans_.size());
        parallel_for(count_of(scans_), 1,
                     [&](int i) { colours[i] = options_.colours_at(*scans_[i].mesh, surveys_[i].found.surface); });
        if (std::ranges::all_of(colours, [](const Eigen::Matrix3Xf& own) { return own.cols() > 0; }))
            parallel_for(count_of(scans_), 1, [&](int i) {
                surveys_[i].colours = comparable_colours(surveys_[i].found.surface.positions, colours[i]);
            });
    }

    LimbTags tags_of(const NodeMesh& nodes) const {
        const ScanSurvey& survey = template_survey_;
        const PointSearch search(survey.found.surface.positions);
        Eigen::Matrix3Xf colours(3, survey.colours.cols() > 0 ? nodes.coarse().vertex_count() : 0);
        for (int node = 0; node < colours.cols(); ++node)
            colours.col(node) = survey.colours.col(search.nearest(nodes.coarse().positions.col(node)));
        return with_colours(limb_tags(SkinRegions(nodes.coarse(), survey.found), nodes.coarse().vertex_count()),
                            colours);
    }

    /// @param first the scans of the first subject.
    void choose(const std::vector<int>& first) {
        const auto named =
            options_.rest ? std::ranges::find(scans_, options_.rest->name, &RawScan::name) : scans_.end();
        const bool is_artists = is_artists_ = wraps_a_base();
        const int index = is_artists      ? -1
                          : options_.rest ? static_cast<int>(named - scans_.begin())
                                          : choose_template(surveys_, kind_);
        RawScan chosen = is_artists ? *options_.rest : scans_[index];
        template_survey_ = is_artists ? survey_scan(chosen, network_, search(), true) : surveys_[index];
        if (const double scale = median_size(surveys_, first) / template_survey_.size;
            is_artists && std::abs(std::log(scale)) > std::log(other_unit_ratio)) {
            result_.warnings.emplace_back(
                "The base mesh is of another size than the scans, so it was scaled to theirs.");
            chosen.mesh = std::make_shared<const Mesh>(transformed(*chosen.mesh, Transform(Eigen::Scaling(scale))));
            template_survey_ = survey_scan(chosen, network_, search(), true);
        }
        if (template_survey_.found.joints.kind != kind_)
            kind_ = BodyKind::Free;
        if (kind_ == BodyKind::Free && !template_survey_.has_faces)
            throw InputError(chosen.name,
                             "is a point cloud of neither a humanoid nor a quadruped, so it cannot be the template",
                             "Give a mesh of the character as the rest pose.");
        template_ = with_only(*chosen.mesh, template_survey_.kept);
        result_.template_name = chosen.name;
        if (const int dropped = chosen.mesh->vertex_count() - template_.vertex_count(); dropped > 0)
            result_.warnings.push_back(chosen.name + ": is the template, without " + std::to_string(dropped) +
                                       " vertices of floor, turntable and specks.");
        if (!options_.rest && kind_ == BodyKind::Humanoid && template_survey_.has_faces)
            take_best_hands(index);
    }

    void take_best_hands(int chosen) {
        std::vector<ScannedBody> others;
        for (int index = 0; index < count_of(scans_); ++index) {
            if (index != chosen && scans_[index].subject == scans_[chosen].subject &&
                surveys_[index].found.joints.kind == kind_)
                others.push_back({scans_[index].mesh.get(), surveys_[index].found.joints});
        }
        Grafted grafted = with_best_hands({&template_, template_survey_.found.joints}, others);
        template_ = std::move(grafted.mesh);
        grafted_hands_ = std::move(grafted.hands);
        if (!grafted_hands_.empty() && !template_.surface->uvs.empty())
            result_.warnings.push_back(result_.template_name +
                                       ": is the template, with fingers from other scans that only borrow its UVs. "
                                       "Baking gives them their own.");
    }

    ScanFit prepare(int index, const NodeMesh& nodes, const Transform& unit) const {
        const ScanSurvey& survey = surveys_[index];
        const FoundBody& found = survey.found;
        ScanFit fit{{{{unit * found.surface.positions, found.surface.normals},
                      with_colours(limb_tags(found, found.surface), survey.colours)}},
                    {},
                    [this, index, unit, coarse = std::make_shared<std::optional<Mesh>>()] {
                        if (!*coarse) {
                            const NodeMesh own(with_only(*scans_[index].mesh, surveys_[index].kept),
                                               surveys_[index].found.surface);
                            *coarse = transformed(own.coarse(), unit);
                        }
                        return **coarse;
                    }};
        if (found.joints.kind == kind_) {
            fit.joints = {kind_, unit * found.joints.places};
            fit.target.tag_weight = 1;
        }
        for (const auto& [source, target] : scans_[index].landmarks) {
            if (source < 0 || source >= template_.vertex_count() || target < 0 ||
                target >= scans_[index].mesh->vertex_count())
                throw InputError(scans_[index].name, "has a landmark on a vertex that does not exist",
                                 "Place its landmarks again.");
            fit.target.landmarks.push_back(
                {nodes.node_of(source), unit * Vec3(scans_[index].mesh->positions.col(target))});
        }
        if (const Example* earlier = settled_example(index)) {
            fit.is_settled = true;
            fit.is_left_out = !scans_[index].failure.empty();
            fit.wrapping.positions = unit * gather(*earlier->positions, nodes.vertices());
            fit.wrapping.confidence = (*earlier->confidence)(nodes.vertices());
        }
        return fit;
    }

    /// Null if the scan is to be registered.
    const Example* settled_example(int index) const {
        const std::optional<ExampleSet>& earlier = options_.earlier;
        const bool holds = earlier && scans_[index].gap_percent && index < earlier->size() &&
                           (*earlier)[index].confidence &&
                           earlier->mesh().surface->corners == template_.surface->corners &&
                           earlier->mesh().vertex_count() == template_.vertex_count();
        return holds ? &(*earlier)[index] : nullptr;
    }

    void register_subject(const NodeMesh& nodes, const Rig& rig, const std::vector<int>& members, bool has_own_size) {
        const double own_length = template_survey_.size / size_per_diagonal;
        const double length =
            has_own_size ? own_length * median_size(surveys_, members) / template_survey_.size : own_length;
        std::vector<ScanFit> fits(members.size());
        const auto unit_of = [&](int i) { return to_unit(surveys_[members[i]], length / fits[i].scale); };
        parallel_for_inputs(count_of(members), [&](int i) {
            fits[i] = prepare(members[i], nodes, unit_of(i));
            fits[i].scale = median_size(surveys_, members) / surveys_[members[i]].size;
        });
        const auto on_scan = [&](int i, const Points& points) -> Points { return unit_of(i).inverse() * points; };
        NodeRig prior(transformed(rig, to_unit(template_survey_, own_length)), nodes.normals(), tags_of(nodes),
                      pliancy_of(nodes, rig, is_artists_, grafted_hands_));
        if (is_artists_)
            prior = NodeRig(with_proportions_of(prior, fits), nodes.normals(), prior.tags, prior.pliancy);
        const Rig learned = fit_subject(prior, nodes.graph(), fits, [&](int i, double fraction) {
            RawScan& scan = scans_[members[i]];
            if (!fits[i].is_settled)
                scan.gap_percent = 100 * fits[i].wrapping.wrap_residual * length / fits[i].scale /
                                   diagonal(surveys_[members[i]].found.surface.positions);
            if (options_.on_fitted)
                options_.on_fitted(members[i], scan, {on_scan(i, fits[i].wrapping.positions), nodes.coarse().surface});
            report_stage(observer_, "Registering the scans",
                         survey_progress +
                             fitting_progress * (done_ + fraction * count_of(members)) / count_of(scans_));
        });
        done_ += count_of(members);
        std::vector<std::string> names;
        for (const int member : members)
            names.push_back(scans_[member].name);
        std::ranges::copy(doubts_about(fits, names), std::back_inserter(result_.warnings));
        if (is_artists_ && members[0] == 0)
            result_.build = length / own_length *
                            nodes.deformed(to_unit(template_survey_, own_length).inverse() * learned.mesh.positions);
        parallel_for(count_of(members), 1, [&](int i) {
            RawScan& scan = scans_[members[i]];
            if (fits[i].is_settled) {
                examples_[members[i]] = *settled_example(members[i]);
                return;
            }
            const double ratio = surveys_[members[i]].size / median_size(surveys_, members);
            scan.failure = !fits[i].is_left_out ? ""
                           : std::abs(std::log(ratio)) > std::log(other_unit_ratio)
                               ? "it is of another size and shape than the other scans"
                               : "the character could not be fitted to it";
            const Points& fitted = fits[i].is_left_out ? fits[i].wrapping.posed : fits[i].wrapping.positions;
            const Transform grown(Eigen::Scaling(own_length));
            Points positions = on_scan(i, grown.inverse() * nodes.deformed(grown * fitted));
            const auto confidence =
                std::make_shared<const Eigen::VectorXf>(nodes.interpolate(fits[i].wrapping.confidence));
            if (fine_ && !fits[i].is_left_out && surveys_[members[i]].has_faces)
                positions = fine_->onto(with_only(*scan.mesh, surveys_[members[i]].kept), positions, *confidence);
            if (const double scale = fits[i].is_left_out ? 1 : fits[i].scale; scale != 1) {
                const Transform resize = resizing_of(positions, scale);
                positions = resize * positions;
                scan.mesh = std::make_shared<const Mesh>(transformed(*scan.mesh, resize));
                scan.resizing *= scale;
            }
            examples_[members[i]] = {scan.name, std::make_shared<const Points>(std::move(positions)),
                                     !fits[i].is_left_out, scan.subject, confidence};
        });
    }

    void warn_of_half_views() {
        std::vector<std::string> names;
        for (int index = 0; index < count_of(scans_); ++index) {
            if (surveys_[index].is_one_sided)
                names.push_back(scans_[index].name);
        }
        if (names.empty())
            return;
        const std::string remedy = "Merge the views of each pose into one mesh in the scanner's own program.";
        if (names.size() == scans_.size() && !is_artists_)
            throw InputError(list_in_words(names), "each shows only one side of the body, as a scanner's half-views do",
                             remedy);
        result_.warnings.push_back(list_in_words(names) +
                                   ": only one side of the body is there, as in a scanner's half-view. " + remedy);
    }

    void report_failures() {
        std::vector<std::string> names;
        for (const RawScan& scan : scans_) {
            if (scan.resizing != 1)
                result_.warnings.push_back(
                    scan.name + ": is " + std::to_string(std::lround(100 / scan.resizing)) +
                    "% of the other scans' size. It was learned from at theirs, and its key scales the root back.");
            if (scan.failure.empty())
                continue;
            names.push_back(scan.name);
            result_.warnings.push_back(scan.name + ": was left out, because " + scan.failure +
                                       ". If it is this character, place a few landmarks on it in the window.");
        }
        if (is_artists_ && names.size() == scans_.size())
            throw InputError(list_in_words(names), "the mesh to rig could not be wrapped onto it",
                             "Give a base mesh of the same kind of body, or some landmarks.");
        if (!is_artists_ && count_of(scans_) - count_of(names) < 2)
            throw InputError(list_in_words(names),
                             "could not be fitted with " + result_.template_name +
                                 ", which leaves fewer than two scans",
                             "Give scans of one character in one unit, or rig one of them alone.");
    }

    std::vector<RawScan> scans_;
    const BodyNetwork& network_;
    const RegistrationOptions& options_;
    RigObserver* observer_;
    std::vector<ScanSurvey> surveys_;
    std::vector<Example> examples_;
    BodyKind kind_ = BodyKind::Free;
    ScanSurvey template_survey_; ///< The template's.
    Mesh template_;
    std::vector<Side> grafted_hands_;
    bool is_artists_ = false;      ///< The template is none of the scans, so it may be of another build.
    std::optional<FineWrap> fine_; ///< For such a template.
    int done_ = 0;
    Registration result_;
};

} // namespace

Registration register_scans(std::vector<RawScan> scans, const BodyNetwork& network, const Network* free_skeleton,
                            const RegistrationOptions& options, RigObserver* observer) {
    const CancellationScope scope(observer);
    const bool wraps_one = scans.size() == 1 && options.rest && options.rest->name != scans[0].name;
    if (scans.size() < 2 && !wraps_one)
        throw InputError(scans.empty() ? "" : scans[0].name, "registering takes at least two scans",
                         "Give the character in more poses.");
    return Registrar(std::move(scans), network, options, observer).run(free_skeleton);
}

} // namespace marrow
