#include "ui/actions/fitting.h"

#include "core/base/limits.h"
#include "core/io/landmark_file.h"
#include "core/io/load/load_examples.h"
#include "core/io/load/load_frames.h"
#include "ui/actions/choosing_files.h"
#include "ui/style/controls.h"

#include <algorithm>

namespace marrow::ui {

void start_fitting(Workbench& bench, const QStringList& paths, double smoothing, const QString& landmarks) {
    if (paths.isEmpty() || !bench.document.rig())
        return;
    bench.run_step(
        QObject::tr("Fitting motion"), QObject::tr("Fit Motion"),
        [=, &bench](const Origin& origin, RigObserver& observer) -> Workbench::Outcome {
            Rig rig = *origin.rig;
            Warnings warnings;
            const std::vector<MotionFrame> frames =
                load_frames(to_paths(paths), {.most_frames = max_examples}, warnings);
            MotionOptions options{.smoothing = smoothing};
            for (int number = 2; rig.find_clip(options.clip) != nullptr; ++number)
                options.clip = "motion_" + std::to_string(number);
            for (const auto& [own, theirs] :
                 landmarks.isEmpty() || frames.empty()
                     ? std::vector<Landmark>()
                     : read_landmarks(from_qt(landmarks), rig.mesh.vertex_count(), frames[0].mesh.vertex_count()))
                options.landmarks.emplace_back(own, theirs);
            const Clip clip = fit_motion(rig, frames, options, &observer).clip;
            rig.set_clip(clip);
            return {origin.with_rig(std::move(rig)), [&bench, clip, warnings, subject = origin.subject] {
                        bench.document.show_subject(subject);
                        bench.show_key(clip.name, 0);
                        bench.warn(warnings);
                        if (const auto lost = std::ranges::count_if(clip.keys, &Key::lost); lost > 0)
                            Q_EMIT bench.noticed(
                                {Notice::Severity::Warning,
                                 QObject::tr("The rig was lost in %1 of %2 frames. They are red on the "
                                             "timeline, and filled in from their neighbours.")
                                     .arg(lost)
                                     .arg(clip.keys.size())});
                    }};
        });
}

} // namespace marrow::ui
