#include "ui/actions/animating.h"

#include "core/animate/clip_edits.h"
#include "core/io/motion/motion_files.h"
#include "core/jobs/animating.h"
#include "ui/style/controls.h"

namespace marrow::ui {

Animating::Animating(Workbench& bench) : bench_(bench) {
    connect(&bench.document, &Document::replaced, this, [this] {
        source_.reset();
        made_.clear();
        Q_EMIT source_changed();
    });
}

void Animating::play_built_in(const std::string& name) {
    bench_.after_solving([this, name] {
        const std::shared_ptr<const Rig> rig = bench_.document.final_rig();
        if (!rig || (rig->find_clip(name) != nullptr && (!made_.contains(name) || made_[name] == recipe())))
            return bench_.play(name);
        const AnimationOptions options{.retargeting = {.in_place = in_place}, .replaces_clips = true, .style = style_};
        bench_.run_job(
            tr("Animating"), tr("Add Motion"), [=, this, project = bench_.document.project()](RigObserver& observer) {
                return Workbench::Outcome{animate_project(project, std::array{MotionChoice(name)}, options, &observer),
                                          [this, name, style = options.style] {
                                              made_[name] = {style, recipe().second};
                                              bench_.play(name);
                                          }};
            });
    });
}

Animating::Recipe Animating::recipe() const {
    Recipe now{style_, {}};
    for (const Bone& bone : bench_.document.project().rig->skeleton)
        now.second.push_back(bone.role);
    return now;
}

void Animating::set_style(const MotionStyle& style) {
    style_ = style;
    if (made_.contains(bench_.view->clip))
        play_built_in(bench_.view->clip);
}

void Animating::add_motions(const std::vector<Path>& paths) {
    if (paths.empty())
        return;
    bench_.filer.start(tr("Opening"), [this, paths](RigObserver&) -> TaskRunner::Finish {
        std::vector<std::pair<MotionSource, Warnings>> files(paths.size());
        for (std::size_t i = 0; i < paths.size(); ++i)
            files[i].first = load_motion(paths[i], {}, files[i].second);
        return [this, files] {
            for (const auto& file : files)
                bench_.after_solving([this, file] { add_source(file.first, file.second); });
        };
    });
}

void Animating::add_source(MotionSource source, const Warnings& warnings) {
    const std::shared_ptr<const Rig> rig = bench_.document.final_rig();
    if (!rig)
        return bench_.warn_of_files(
            {source.name + " is a motion. Open or rig a character first, and then drop it again."});
    Rig names{{}, {}, {}};
    for (const Clip& clip : rig->clips)
        names.clips.push_back({clip.name});
    for (Clip& clip : source.clips)
        names.clips.push_back({clip.name = unused_clip_name(names, clip.name)});
    source_ = std::make_shared<const MotionSource>(std::move(source));
    map_.reset();
    Q_EMIT source_changed();
    retarget(warnings);
}

BoneMap Animating::map() const {
    try {
        return map_ ? *map_ : suggest_bone_map(*bench_.document.final_rig(), *source_);
    } catch (const InputError&) { // The artist has been told, and starts from nothing.
        return {};
    }
}

void Animating::apply_map(const BoneMap& map) {
    map_ = map;
    bench_.after_solving([this] { retarget(); });
}

void Animating::retarget(const Warnings& reading_warnings) {
    if (!source_ || !bench_.document.final_rig())
        return;
    const AnimationOptions options{.retargeting = {map_, in_place}, .replaces_clips = true};
    const auto job = [=, this, project = bench_.document.project(),
                      source = source_](RigObserver& observer) -> TaskRunner::Finish {
        try {
            AnimatedProject result = animate_project(project, std::array{MotionChoice(*source)}, options, &observer);
            add_warnings(result.warnings, WarningKind::File, reading_warnings);
            return [this, result] { bench_.adopt(tr("Add Motion"), {result, [&] { bench_.play(result.clips[0]); }}); };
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
