#include "ui/actions/animating.h"

#include "core/animate/built_in_motions.h"
#include "core/animate/clip_edits.h"
#include "core/io/motion/motion_files.h"
#include "ui/style/controls.h"

namespace marrow::ui {

Animating::Animating(Workbench& bench) : bench_(bench) {
    connect(&bench.document, &Document::replaced, this, [this] {
        source_.reset();
        Q_EMIT source_changed();
    });
}

void Animating::play_built_in(const std::string& name) {
    const std::shared_ptr<const Rig> rig = bench_.document.rig();
    if (!rig || rig->find_clip(name) != nullptr)
        return bench_.play(name);
    bench_.run_step(tr("Animating"), tr("Add Motion"),
                    [this, name, stays = in_place](const Origin& origin, RigObserver&) {
                        return Workbench::Outcome{origin.with_rig(with_built_in_motion(*origin.rig, name, name, stays)),
                                                  [this, name] { bench_.play(name); }};
                    });
}

void Animating::add_motion(const QString& path) {
    bench_.filer.start(tr("Opening"), [this, path](RigObserver&) -> TaskRunner::Finish {
        Warnings warnings;
        const auto source = std::make_shared<MotionSource>(load_motion(from_qt(path), {}, warnings));
        return [this, source, warnings] {
            if (!bench_.document.rig())
                return bench_.warn({tr("%1 is a motion. Open or rig a character first, and then drop it again.")
                                        .arg(to_qt(source->name))
                                        .toStdString()});
            Rig names{{}, {}, {}};
            for (const Clip& clip : bench_.document.rig()->clips)
                names.clips.push_back({clip.name});
            for (Clip& clip : source->clips)
                names.clips.push_back({clip.name = unused_clip_name(names, clip.name)});
            source_ = source;
            map_.reset();
            Q_EMIT source_changed();
            bench_.warn(warnings);
            retarget();
        };
    });
}

BoneMap Animating::map() const {
    try {
        return map_ ? *map_ : suggest_bone_map(bench_.document.rig()->skeleton, *source_);
    } catch (const InputError&) { // The artist has been told, and starts from nothing.
        return {};
    }
}

void Animating::apply_map(const BoneMap& map) {
    map_ = map;
    retarget();
}

void Animating::retarget() {
    if (!source_ || !bench_.document.rig())
        return;
    const auto job = [this, origin = bench_.document.origin(), source = source_,
                      options = AnimateOptions{map_, in_place}](RigObserver& observer) -> TaskRunner::Finish {
        try {
            Rig rig = *origin.rig;
            for (const Clip& clip : source->clips) {
                observer.throw_if_cancelled();
                rig = with_motion(std::move(rig), *source, clip, options);
            }
            return [this, project = origin.with_rig(std::move(rig)), first = source->clips[0].name] {
                bench_.document.commit(tr("Add Motion"), project);
                bench_.play(first);
            };
        } catch (const InputError& error) {
            return [this, message = QString::fromUtf8(error.what())] {
                Q_EMIT bench_.noticed(
                    {Notice::Severity::Error, message, tr("Bone Map…"), [this] { Q_EMIT map_wanted(); }});
            };
        }
    };
    bench_.solver.start(tr("Animating"), job);
}

} // namespace marrow::ui
