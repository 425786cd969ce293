#include "ui/actions/animating.h"

#include "core/animate/clip_edits.h"
#include "core/io/motion/motion_files.h"
#include "core/jobs/animating.h"
#include "core/jobs/project_rigs.h"
#include "ui/style/controls.h"

namespace marrow::ui {

Animating::Animating(Workbench& bench) : bench_(bench) {
    connect(&bench.document, &Document::replaced, this, [this] {
        refused_.reset();
        made_for_.clear();
        Q_EMIT source_changed();
    });
    connect(&bench, &Workbench::playing_wanted, this, [this](bool playing) {
        if (playing && std::exchange(refused_, nullptr))
            Q_EMIT source_changed();
    });
}

void Animating::play_built_in(const std::string& name) {
    bench_.after_solving([this, name] {
        const std::shared_ptr<const Rig> rig = bench_.document.final_rig();
        const Clip* clip = rig ? rig->find_clip(name) : nullptr;
        const bool is_outdated =
            clip != nullptr && clip->origin && clip->origin->built_in == name &&
            (clip->origin->style != style_ || (made_for_.contains(name) && made_for_[name] != roles()));
        if (rig && (clip == nullptr || is_outdated))
            make_clip(name, {name, style_});
        else
            bench_.play(name);
    });
}

void Animating::make_clip(const std::string& name, ClipOrigin origin) {
    const auto job = [this, name, origin = std::make_shared<const ClipOrigin>(std::move(origin)),
                      project = bench_.document.project()](RigObserver&) {
        const auto remake = [&](Rig rig) {
            const Clip* old = rig.find_clip(name);
            ClipSettings settings = old != nullptr ? old->settings : ClipSettings{.in_place = true};
            if (old != nullptr && old->origin && old->origin->style.speed != origin->style.speed)
                settings.trim.reset(); // It was of another length.
            return with_clip_from(std::move(rig), origin, name, settings);
        };
        return Workbench::Outcome{{with_each_rig(project, remake)}, [this, name] {
                                      made_for_[name] = roles();
                                      bench_.play(name);
                                  }};
    };
    bench_.run_job(tr("Animating"), tr("Add Motion"), job);
}

std::vector<Role> Animating::roles() const {
    std::vector<Role> all;
    for (const Bone& bone : bench_.document.project().rig->skeleton)
        all.push_back(bone.role);
    return all;
}

void Animating::set_style(const MotionStyle& style) {
    style_ = style;
    bench_.after_solving([this] {
        if (const Clip* clip = bench_.clip(); clip != nullptr && clip->origin && !clip->origin->built_in.empty())
            make_clip(clip->name, {clip->origin->built_in, style_});
    });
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
    retarget(std::make_shared<const MotionSource>(std::move(source)), std::nullopt, warnings);
}

const MotionSource* Animating::source() const {
    const Clip* clip = bench_.clip();
    const bool is_from_file = clip != nullptr && clip->origin && clip->origin->built_in.empty();
    return refused_ ? refused_.get() : is_from_file ? &clip->origin->source : nullptr;
}

BoneMap Animating::map() const {
    const Rig& rig = *bench_.document.final_rig();
    try {
        const std::optional<BoneMap> own = refused_ ? std::nullopt : bench_.clip()->origin->bone_map(rig.skeleton);
        return own ? *own : suggest_bone_map(rig, *source());
    } catch (const InputError&) { // The artist has been told, and starts from nothing.
        return {};
    }
}

void Animating::apply_map(const BoneMap& map) {
    if (refused_)
        return retarget(refused_, map);
    const auto job = [map, file = source()->name, project = bench_.document.project()](RigObserver&) {
        return Workbench::Outcome{{with_each_rig(project, [&](Rig rig) {
            for (const Clip& clip : std::vector(rig.clips)) {
                if (!clip.origin || !clip.origin->built_in.empty() || clip.origin->source.name != file)
                    continue;
                const auto origin = std::make_shared<ClipOrigin>(*clip.origin);
                origin->set_bone_map(map, rig.skeleton);
                rig = with_clip_from(std::move(rig), origin, clip.name, clip.settings);
            }
            return rig;
        })}};
    };
    bench_.run_job(tr("Animating"), tr("Change Bone Map"), job);
}

void Animating::retarget(const std::shared_ptr<const MotionSource>& source, const std::optional<BoneMap>& map,
                         const Warnings& reading_warnings) {
    const AnimationOptions options{.retargeting = {map, true}, .replaces_clips = true};
    const auto job = [=, this, project = bench_.document.project()](RigObserver& observer) -> TaskRunner::Finish {
        try {
            AnimatedProject result = animate_project(project, std::array{MotionChoice(*source)}, options, &observer);
            add_warnings(result.warnings, WarningKind::File, reading_warnings);
            return [this, result] { bench_.adopt(tr("Add Motion"), {result, [&] { bench_.play(result.clips[0]); }}); };
        } catch (const InputError& error) {
            return [this, source, message = QString::fromUtf8(error.what())] {
                refused_ = source;
                Q_EMIT source_changed();
                Q_EMIT bench_.noticed(
                    {Notice::Severity::Error, message, tr("Bone Map…"), [this] { Q_EMIT map_wanted(); }});
            };
        }
    };
    bench_.solver.start(tr("Animating"), job);
}

} // namespace marrow::ui
