#include "core/learn/learn.h"
#include "app/job.h"
#include "core/base/limits.h"
#include "core/io/text.h"
#include "core/learn/subjects/bodies.h"
#include "core/rig/skinning/skinning.h"

namespace marrow::app {
namespace {

class LearnCommand : public Job {
    void declare_own(Arguments& arguments) override {
        LearnOptions& o = options_;
        arguments.positional("EXAMPLE", examples_,
                             "Meshes, folders of them, a sequence such as walk_###.obj, or one animated file");
        const auto bones = [&o](const std::string& given) {
            const std::int64_t count = parse_integer(given).value_or(0);
            o.bones = given == "auto" ? std::nullopt
                                      : std::optional(static_cast<int>(std::min<std::int64_t>(count, 1 << 30)));
            return given == "auto" || count > 0;
        };
        arguments.custom("--bones", "N|auto", bones, "Exactly N joints in the skin (default auto)");
        arguments.integer("--influences", o.influences, 1, max_influences,
                          "Most bones that move one vertex (default 4)");
        arguments.choice<Method>("--method", o.method, {{"hasler", Method::Hasler}, {"schaefer", Method::Schaefer}},
                                 "Which paper's segmentation and hierarchy start the solve");
        arguments.text("--rest", "FILE", rest_, "Keep this bind shape exactly; otherwise one is synthesised");
        arguments.choice<bool>("--joints", o.free_joints, {{"fixed", false}, {"free", true}},
                               "fixed (default): only the root translates");
        arguments.choice<Symmetry>("--symmetric", o.symmetry,
                                   {{"auto", Symmetry::Auto}, {"on", Symmetry::On}, {"off", Symmetry::Off}},
                                   "Pair left and right bones (default off)");
        arguments.text("--skeleton", "RIG", skeleton_,
                       "Solve weights and poses for this skeleton, keeping its names and hierarchy");
        arguments.repeated("--subject", "FOLDER", subjects_,
                           "One body's examples; repeatable. -o rig.glb writes rig.FOLDER.glb for each");
        arguments.choice<RigKind>("--kind", bodies_.kind,
                                  {{"pose", RigKind::Pose}, {"shape", RigKind::Shape}, {"combined", RigKind::Combined}},
                                  "What the bones stand for (default pose)");
        arguments.integer("--shape-bones", shape_bones_, 1, max_bones,
                          "Shape bones of a shape or combined skeleton (default 20 if combined)");
        arguments.flag("--shape-scale", bodies_.scales, "A shape skeleton's bones turn and scale, instead of sliding");
        arguments.choice<Skinning>("--skinning", o.skinning,
                                   {{"linear", Skinning::Linear}, {"swing-twist", Skinning::SwingTwist}},
                                   "The skinning model to solve for (default linear)");
        arguments.number("--surface-weight", surface_weight_, 0, 1000,
                         "Weight of the Laplacian term, which keeps the surface's shape");
        arguments.text("--clip", "NAME", loading_.clip, "Of an animated file, use only this clip");
        arguments.integer("--frames", loading_.most_frames, 2, max_examples,
                          "Of an animated file, use at most this many keys (default 240)");
    }

    void check_flags() {
        if (examples_.empty() == subjects_.empty())
            throw UsageError("Name the examples: meshes, a folder of them or an animated file; or else each subject's "
                             "folder with --subject.");
        if (bodies_.kind == RigKind::Combined && subjects_.size() < 2)
            throw UsageError("--kind combined needs at least two --subject folders.");
        if ((shape_bones_ > 0 && bodies_.kind == RigKind::Pose) || (bodies_.scales && bodies_.kind != RigKind::Shape))
            throw UsageError("--shape-bones goes with --kind shape or combined, and --shape-scale with --kind shape.");
        if (!skeleton_.empty() && (!subjects_.empty() || bodies_.kind != RigKind::Pose))
            throw UsageError("--skeleton is for one subject's poses, so it goes with neither --subject nor --kind.");
        if (shape_bones_ > 0 && bodies_.kind == RigKind::Shape)
            options_.bones = shape_bones_;
        else if (shape_bones_ > 0)
            bodies_.shape_bones = shape_bones_;
        if (surface_weight_ >= 0)
            options_.surface_weight = surface_weight_;
    }

    void read() override {
        check_flags();
        std::vector<Path> folders(subjects_.size());
        std::ranges::transform(subjects_, folders.begin(), to_path);
        const std::vector<Path> files = inputs(subjects_.empty() ? examples_ : subjects_);
        project_.examples =
            subjects_.empty() ? load_examples(files, loading_, warnings_) : load_subjects(folders, loading_, warnings_);
        project_.bodies = bodies_;
        project_.learning = options_;
        if (!rest_.empty() && !project_.examples.empty()) {
            options_.rest = load_matching_pose(input(rest_), project_.examples, loading_, warnings_);
            project_.rest_example = project_.examples.size();
            project_.examples.add({rest_, std::make_shared<const Points>(options_.rest->positions), false});
        }
        if (!skeleton_.empty())
            source_ = load_rig(input(skeleton_), loading_, warnings_);
    }

    void solve(RigObserver& observer) override {
        const ExampleSet examples = project_.active_examples();
        learned_ = source_ ? LearnedRigs{{learn_with_skeleton(*source_, examples, options_, &observer)}, {examples}}
                           : learn_by_kind(examples, options_, bodies_, &observer);
        project_.rig = std::make_shared<const Rig>(learned_.rigs[0]);
        const bool is_by_subject = learned_.rigs.size() > 1 || (bodies_.kind == RigKind::Pose && !subjects_.empty());
        also_exports_first_subject_ = is_by_subject && subjects_.empty();
        for (const Rig& rig : is_by_subject ? std::span(learned_.rigs) : std::span<Rig>())
            project_.subject_rigs.push_back(std::make_shared<const Rig>(rig));
    }

    std::string describe(nlohmann::ordered_json& report) override {
        double squares = 0;
        nlohmann::ordered_json rows;
        for (std::size_t subject = 0; subject < learned_.rigs.size(); ++subject) {
            const ExampleSet& examples = learned_.examples[subject];
            const FitErrors errors = fit_errors(learned_.rigs[subject], examples);
            squares += errors.overall * errors.overall * examples.size();
            for (int i = 0; i < examples.size(); ++i)
                rows.push_back({{"name", examples[i].name}, {"rmse_percent", errors.of_example[i]}});
        }
        const double error = std::sqrt(squares / count_of(rows));
        report["rmse_percent"] = error;
        if (project_.rig->skinning != Skinning::Linear)
            report["linear_rmse_percent"] = fit_errors(*project_.rig, learned_.examples[0], Skinning::Linear).overall;
        report["examples"] = rows;
        return "Learned " + std::to_string(project_.rig->bone_count()) + " bones from " + std::to_string(rows.size()) +
               " examples, with an error of " + format_rounded(error) + "% of the mesh's size.";
    }

    std::vector<std::string> subjects_;
    BodyOptions bodies_;
    int shape_bones_ = 0;
    double surface_weight_ = -1;
    LearnedRigs learned_;
    std::vector<std::string> examples_;
    std::string rest_;
    std::string skeleton_;
    LearnOptions options_;
    std::optional<Rig> source_;
};

} // namespace

std::unique_ptr<Command> make_learn_command() {
    return std::make_unique<LearnCommand>();
}

} // namespace marrow::app
