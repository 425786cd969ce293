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
    bench.solver.start(
        QObject::tr("Fitting motion"),
        [=, &bench, rig = bench.document.rig()](RigObserver& observer) -> TaskRunner::Finish {
            Warnings warnings;
            const std::vector<MotionFrame> frames =
                load_frames(to_paths(paths), {.most_frames = max_examples}, warnings);
            MotionOptions options{.smoothing = smoothing};
            for (int number = 2; rig->find_clip(options.clip) != nullptr; ++number)
                options.clip = "motion_" + std::to_string(number);
            for (const auto& [own, theirs] :
                 landmarks.isEmpty() || frames.empty()
                     ? std::vector<Landmark>()
                     : read_landmarks(from_qt(landmarks), rig->mesh.vertex_count(), frames[0].mesh.vertex_count()))
                options.landmarks.emplace_back(own, theirs);
            return [&bench, clip = fit_motion(*rig, frames, options, &observer).clip] {
                bench.edit_rig(QObject::tr("Fit Motion"), [&](Rig fitted) { return fitted.set_clip(clip), fitted; });
                bench.show_key(clip.name, 0);
                if (const auto lost = std::ranges::count_if(clip.keys, &Key::lost); lost > 0)
                    Q_EMIT bench.noticed({Notice::Severity::Warning,
                                          QObject::tr("The rig was lost in %1 of %2 frames. They are red on the "
                                                      "timeline, and filled in from their neighbours.")
                                              .arg(lost)
                                              .arg(clip.keys.size())});
            };
        });
}

} // namespace marrow::ui
