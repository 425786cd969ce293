#include "app/job.h"
#include "core/base/limits.h"
#include "core/io/load/load_examples.h"
#include "core/io/text.h"
#include "core/jobs/learning.h"
#include "core/jobs/opening.h"
#include "core/jobs/project_rigs.h"
#include "core/rig/skinning/skinning.h"

namespace marrow::app {
namespace {

class LearnCommand : public Job {
    void declare_own(Arguments& arguments) override {
        LearnOptions& o = options_;
        arguments.positional("EXAMPLE", examples_,
                             "Meshes, folders of them, a sequence such as walk_###.obj, or one animated file");
        arguments.flag("--register", registers_, "The examples are raw scans, which share no vertices");
        declare_registered(arguments);
        arguments.count("--bones", o.bones, "Exactly N joints in the skin (default auto)");
        rigging_.declare_body(arguments);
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
        if (!skeleton_.empty() && bodies_.kind != RigKind::Combined &&
            (!subjects_.empty() || bodies_.kind != RigKind::Pose))
            throw UsageError("--skeleton is for one subject's poses, or for --subject with --kind combined.");
        if (rigging_.asks_for_body() && (!subjects_.empty() || !skeleton_.empty() || bodies_.kind != RigKind::Pose ||
                                         options_.free_joints || options_.skinning != Skinning::Linear))
            throw UsageError("--body gives one subject a standard skeleton with linear skinning, so it goes with none "
                             "of --subject, --skeleton, --kind, --joints and --skinning.");
        if (!registers_)
            refuse({"--registered"}, "goes with --register.");
        if (!skeleton_.empty() || rigging_.names_standard_body())
            refuse({"--method"}, "starts a free skeleton, so it goes with neither --skeleton nor a standard --body.");
        if (was_given("--symmetric"))
            rigging_.options.symmetry = options_.symmetry;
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
        if (registers_)
            project_.scans = subjects_.empty() ? load_scans(files, loading_, reading_warnings_)
                                               : load_subjects_scans(folders, loading_, reading_warnings_);
        else
            project_.examples = subjects_.empty() ? load_examples(files, loading_, reading_warnings_)
                                                  : load_subjects(folders, loading_, reading_warnings_);
        project_.bodies = bodies_;
        project_.learning = options_;
        project_.from_files = loading_.space.to_standard();
        if (subjects_.empty() && (files.size() > 1 || is_project(files[0])))
            warn_unused({"--clip", "--frames"}, "chooses from one animated file, and had no effect on these examples.");
        if (!rest_.empty())
            project_ = with_rest_file(std::move(project_), input(rest_), reading_warnings_);
        if (!skeleton_.empty())
            source_ = load_rig(input(skeleton_), loading_, reading_warnings_);
    }

    void solve(RigObserver& observer) override {
        if (rigging_.asks_for_body())
            rig(observer);
        else if (source_)
            adopt(learn_for_skeleton(std::move(project_), *source_, models_, &observer));
        else
            adopt(learn_project(std::move(project_), models_, &observer));
        if (rigging_.asks_for_body() && project_.rig->body != BodyKind::Free)
            warn_unused({"--method"}, "starts a free skeleton, and had no effect on this standard one.");
        if (!subjects_.empty() && bodies_.kind == RigKind::Pose) { // Even a lone subject's file is named after it.
            project_.subject_rigs = rigs_of(project_);
            subject_files_ = SubjectFiles::OnlyEach;
        }
    }

    std::string describe(Report& report) override {
        const double error = describe_fit(project_, report);
        if (project_.rig->skinning != Skinning::Linear)
            report["linear_rmse_percent"] =
                fit_errors(*project_.rig, examples_of_rigs(project_)[0], Skinning::Linear).overall;
        return describe_scans(project_, report) + "Learned " + std::to_string(project_.rig->bone_count()) +
               " bones from " + std::to_string(report["examples"].size()) + " examples, with an error of " +
               format_rounded(error) + "% of the mesh's size.";
    }

    std::vector<std::string> subjects_;
    bool registers_ = false;

    BodyOptions bodies_;
    int shape_bones_ = 0;
    double surface_weight_ = -1;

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
