#include "core/learn/stages.h"

#include "core/base/limits.h"
#include "core/base/parallel.h"
#include "core/base/tree.h"
#include "core/learn/finishing.h"
#include "core/learn/search/bone_count.h"
#include "core/learn/search/search_tuning.h"
#include "core/learn/segment/first_model.h"
#include "core/learn/segment/hierarchy.h"
#include "core/learn/solve/conversion.h"
#include "core/learn/solve/optimise.h"
#include "core/learn/tidying.h"

#include <algorithm>
#include <optional>
#include <tuple>
#include <utility>

namespace marrow {
namespace {

int affordable_starts(int bones, int frames) {
    return std::clamp(search_tuning.start_budget / (bones * bones * std::max(frames, 12)), 1,
                      count_of(search_tuning.spare_bones));
}

/// The unlocked bone that moves the vertex most, or else the nearest in the tree. It takes over from a removed one, so
/// that a locked weight beside that stays as it is.
int unlocked_heir(const Model& model, int vertex) {
    const std::vector<int> distances = tree_distances(model.parents, model.weights.leading_bone(vertex));
    return std::ranges::min(all_indices(model.bones()), {}, [&](int bone) {
        return std::tuple(model.traits[bone].locks.weights, -model.weights.weight(vertex, bone), distances[bone]);
    });
}

} // namespace

void LearningStages::announce(const LearnOptions& options, RigObserver* observer) {
    if (options.influences < 1 || options.influences > max_influences)
        throw InputError("", std::to_string(options.influences) + " influences cannot be used",
                         "Choose from 1 to " + std::to_string(max_influences) + ".");
    if (options.bones && (*options.bones < 1 || *options.bones > max_bones))
        throw InputError("", std::to_string(*options.bones) + " bones cannot be used",
                         "Choose from 1 to " + std::to_string(max_bones) + ".");
    if (observer != nullptr)
        observer->report({"Studying the examples", 0});
}

LearningStages LearningStages::begin(std::span<const ExampleSet> subjects, const LearnOptions& options,
                                     RigObserver* observer, const Mesh* reference) {
    if (options.rest && subjects.size() > 1 && reference == nullptr)
        throw InputError("", "Several subjects cannot share one rest pose",
                         "Leave the rest pose out; each subject gets its own.");
    announce(options, observer);
    const Mesh* bind = reference != nullptr ? reference : options.rest ? &*options.rest : nullptr;
    return {prepare_examples(subjects, {options.bones.value_or(most_automatic_bones), options.symmetry, bind,
                                        options.rest.has_value(), options.mirrors.get()}),
            options, observer};
}

LearningStages::LearningStages(PreparedExamples prepared, LearnOptions options, RigObserver* observer,
                               const Rig* origin)
    : prepared_(std::move(prepared)), options_(std::move(options)), observer_(observer), origin_(origin),
      percent_per_unit_(100 * prepared_.size / diagonal(prepared_.subjects[0].first_example)) {}

int LearningStages::capacity() const {
    constexpr int vertices_per_bone = 4; // Fewer do not pin down a rigid motion.
    return std::clamp(prepared_.whole.size() / vertices_per_bone, 1, max_bones);
}

void LearningStages::require_capacity(int bones) const {
    if (bones > capacity())
        throw InputError(prepared_.subjects[0].name,
                         "its " + std::to_string(prepared_.whole.size()) + " vertices cannot hold " +
                             std::to_string(bones) + " bones",
                         "Ask for at most " + std::to_string(capacity()) + " bones.");
}

void LearningStages::share_bind_shape() {
    for (Level* level : {&prepared_.proxy, &prepared_.sparse, &prepared_.whole}) {
        level->shares_bind = true;
        level->mirror.clear();
    }
}

Model LearningStages::search() {
    if (!options_.bones) {
        // With no count to meet, a small part that moves a lot may earn a bone that it would lose to the torso.
        const std::vector<float> even = std::exchange(prepared_.proxy.masses, masses_by_visibility(prepared_.proxy));
        Model model = find_knee(start(std::min(most_automatic_bones, capacity())));
        search_structure(model);
        prepared_.proxy.masses = even;
        return model;
    }
    require_capacity(*options_.bones);
    Model best = start(*options_.bones + search_tuning.spare_bones[0]);
    const int starts = affordable_starts(*options_.bones, best.bodies[0].frames->count() * count_of(best.bodies));
    resize(best, *options_.bones);
    search_structure(best);
    if (starts == 1)
        return best;

    report("Trying other starts", 0.75, best);
    std::vector<Model> rivals(starts - 1);
    LearningStages quiet(prepared_, options_, nullptr, origin_); // The observer is not to hear from several threads.
    parallel_for(starts - 1, 1, [&](int i) {
        try {
            rivals[i] = quiet.start(*options_.bones + search_tuning.spare_bones[i + 1]);
            quiet.resize(rivals[i], *options_.bones);
            quiet.search_structure(rivals[i]);
        } catch (const InputError&) {
            rivals[i] = best; // This start cannot reach the count, which the first one did.
        }
    });
    for (Model& rival : rivals) {
        if (skeleton_score(rival, prepared_.proxy) < skeleton_score(best, prepared_.proxy))
            best = std::move(rival);
    }
    return best;
}

void LearningStages::report(const std::string& stage, double fraction, const Model& model) {
    if (observer_ == nullptr)
        return;
    if (observer_->wants_snapshot()) {
        const bool is_whole = model.bodies[0].frames == prepared_.whole.subjects[0].frames;
        std::vector<std::shared_ptr<const Rig>> snapshots;
        for (Rig& rig : finish(is_whole ? model : lift(model), false))
            snapshots.push_back(std::make_shared<const Rig>(std::move(rig)));
        if (snapshots.size() > 1 && !prepared_.whole.shares_bind)
            observer_->show_subjects(snapshots);
        observer_->show(snapshots[0]);
    }
    fraction_ = std::max(fraction_, fraction);
    observer_->report({stage, fraction_, percent_per_unit_ * std::sqrt(model.error)});
    observer_->throw_if_cancelled();
}

StepCallback LearningStages::reporter(const std::string& stage, double from, double to) {
    return [=, this](const Model& model, double fraction) { report(stage, from + fraction * (to - from), model); };
}

Model LearningStages::start(int parts) {
    return first_model(prepared_.proxy, parts, options_, std::bind_front(&LearningStages::report, this));
}

Model LearningStages::find_knee(const Model& model) {
    return choose_bone_count(model, prepared_.proxy, percent_per_unit_, curve_,
                             reporter("Choosing the number of bones", 0.2, 0.35));
}

std::vector<CurvePoint> LearningStages::prune_to_curve(const StepCallback& on_step) {
    const int bones = std::min(std::max(most_automatic_bones, options_.bones.value_or(0)), capacity());
    return pruning_curve(start(bones), prepared_.proxy, percent_per_unit_, on_step);
}

void LearningStages::resize(Model& model, int bones) {
    resize_skeleton(model, prepared_.proxy, bones, reporter("Reaching " + std::to_string(bones) + " bones", 0.2, 0.35));
}

void LearningStages::search_structure(Model& model) {
    search_skeleton(model, prepared_.proxy, reporter("Searching for a better skeleton", 0.35, 0.75));
    if (options_.free_joints && origin_ == nullptr)
        build_hierarchy(model, prepared_.proxy, Method::Hasler);
    optimise_on_proxy(model);
}

void LearningStages::optimise_on_proxy(Model& model) {
    const int batches = origin_ == nullptr ? 3 : 8; // A searched model is nearly settled, and an edited one is not.
    for (int batch = 0; batch < batches; ++batch) {
        optimise(model, prepared_.proxy, {.rounds = 5});
        report("Settling joints and weights", 0.75, model);
    }
}

Model LearningStages::lift(const Model& model) const {
    Model lifted = lift_model(model, prepared_);
    keep_frozen_weights(lifted);
    return lifted;
}

void LearningStages::keep_frozen_weights(Model& model) const {
    if (origin_ == nullptr)
        return;
    WeightMixer mixer;
    for (int vertex = 0; vertex < prepared_.whole.size(); ++vertex) {
        if (!prepared_.whole.is_frozen(vertex) && !model.traits[model.weights.leading_bone(vertex)].locks.weights)
            continue;
        for (const auto& [bone, weight] : origin_->weights[prepared_.welding.sources[vertex]]) {
            const int same = model.find(origin_->skeleton[bone].id);
            mixer.add(same >= 0 ? same : unlocked_heir(model, vertex), weight);
        }
        mixer.pour(model.weights, vertex);
    }
}

void LearningStages::optimise_on_whole_mesh(Model& model) {
    const Level& level = prepared_.whole;
    constexpr int fewest_rounds = 3;         // The first is compared with the proxy's error, which says nothing.
    constexpr int vertex_budget = 1'500'000; // Denser vertices only fill in between the proxy's, and gain little more.
    const int most_rounds = std::clamp(vertex_budget / level.size(), fewest_rounds, 20);
    constexpr double least_gain = 1e-2; // Of the squared error. The gains shrink quickly from there.
    for (int round = 1; round <= most_rounds; ++round) {
        const double before = model.error;
        optimise(model, level);
        report("Refining on the whole mesh", 0.75 + 0.24 * round / most_rounds, model);
        if (round >= fewest_rounds && std::abs(before - model.error) < least_gain * before)
            break;
    }
    tidy_model(model, prepared_);
}

std::vector<Rig> LearningStages::finish(const Model& model, bool is_final) const {
    std::vector<Rig> rigs{finished_rig(model, prepared_, options_.up, origin_)};
    for (int subject = 1; subject < count_of(model.bodies); ++subject)
        rigs.push_back(finished_rig_like(rigs[0], model, prepared_, subject));
    if (observer_ != nullptr && is_final)
        observer_->report({"Naming the bones", 1, percent_per_unit_ * std::sqrt(model.error)});
    return rigs;
}

} // namespace marrow
