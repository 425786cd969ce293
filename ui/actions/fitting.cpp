#include "ui/actions/fitting.h"

#include "core/base/limits.h"
#include "core/io/load/load_frames.h"
#include "core/jobs/animating.h"
#include "ui/actions/choosing_files.h"
#include "ui/style/controls.h"

namespace marrow::ui {

void start_fitting(Workbench& bench, const QStringList& paths, double smoothing, const QString& landmarks) {
    bench.after_solving([=, &bench] {
        const std::shared_ptr<const Rig> rig = bench.document.final_rig();
        if (paths.isEmpty() || !rig)
            return;
        MotionOptions options{.smoothing = smoothing};
        for (int number = 2; rig->find_clip(options.clip) != nullptr; ++number)
            options.clip = "motion_" + std::to_string(number);
        const auto job = [=, &bench, project = bench.document.project(),
                          subject = bench.document.subject()](RigObserver& observer) -> Workbench::Outcome {
            Warnings warnings;
            const std::vector<MotionFrame> frames =
                load_frames(to_paths(paths), {.most_frames = max_examples}, warnings);
            FittedProject result = fit_project(project, subject, frames, options, from_qt(landmarks), &observer);
            add_warnings(result.warnings, WarningKind::File, warnings);
            return {std::move(result), [=, &bench] {
                        bench.document.show_subject(subject);
                        bench.show_key(options.clip, 0);
                    }};
        };
        bench.run_job(QObject::tr("Fitting motion"), QObject::tr("Fit Motion"), job);
    });
}

} // namespace marrow::ui
