#pragma once

#include "core/learn/learn.h"
#include "core/learn/prepare/prepared_examples.h"
#include "core/learn/search/search.h"

namespace marrow {

/// The stages that learning, resizing and refining share, with their progress reports.
class LearningStages {
public:
    /// The error curve starts here, so an automatic count is at most this.
    static constexpr int most_automatic_bones = 48;

    /// Checks the options, and reports the first stage.
    static void announce(const LearnOptions& options, RigObserver* observer);

    /// Prepares the examples. @param reference a shape for all subjects to stay close to, in place of their means.
    static LearningStages begin(std::span<const ExampleSet> subjects, const LearnOptions& options,
                                RigObserver* observer, const Mesh* reference = nullptr);

    /// @param origin the rig that the solve starts from, if any. What is locked or named in it is kept.
    LearningStages(PreparedExamples prepared, LearnOptions options, RigObserver* observer, const Rig* origin = nullptr);

    const PreparedExamples& prepared() const { return prepared_; }

    /// The most bones that the mesh can hold.
    int capacity() const;

    /// @throws InputError if that is fewer than `bones`.
    void require_capacity(int bones) const;

    /// From now on the subjects have one bind shape, and nothing is mirrored.
    void share_bind_shape();

    /// The whole solve on the proxy: a start, the number of bones that the options ask for, and the search.
    Model search();

    /// Segments the proxy into about `parts`, fits free bones, and joins them into a tree.
    Model start(int parts);

    /// Prunes the model down to nothing, and returns the one at the knee of the error curve.
    Model find_knee(const Model& model);

    /// Prunes a start with many bones down to nothing, and returns the error at each count on the way, fewest first.
    std::vector<CurvePoint> prune_to_curve(const StepCallback& on_step);

    void resize(Model& model, int bones);
    void search_structure(Model& model);

    /// More rounds on the proxy, with the tree as it is.
    void optimise_on_proxy(Model& model);

    /// From the proxy to the whole mesh.
    Model lift(const Model& model) const;

    /// Final rounds on the whole mesh.
    void optimise_on_whole_mesh(Model& model);

    /// One rig for each subject, with a root, axes and names.
    std::vector<Rig> finish(const Model& model, bool is_final = true) const;

    const std::vector<CurvePoint>& curve() const { return curve_; }

private:
    void report(const std::string& stage, double fraction, const Model& model);
    StepCallback reporter(const std::string& stage, double from, double to);
    void keep_frozen_weights(Model& model) const;

    PreparedExamples prepared_;
    LearnOptions options_;
    RigObserver* observer_;
    const Rig* origin_;
    double percent_per_unit_;
    double fraction_ = 0;
    std::vector<CurvePoint> curve_;
};

} // namespace marrow
