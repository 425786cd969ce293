#pragma once

#include "core/animate/clip_origin.h"
#include "ui/document/workbench.h"

namespace marrow::ui {

/// Gives the rig new clips, which start in place, and plays them. It waits for one that is still forming.
class Animating : public QObject {
    Q_OBJECT

public:
    explicit Animating(Workbench& bench);

    /// Plays the clip of that name, after making it if the rig has none, or one of another style or other limbs.
    void play_built_in(const std::string& name);

    const MotionStyle& style() const { return style_; }

    /// For the built-in motions from now on. One that is on show is made again.
    void set_style(const MotionStyle& style);

    /// Adds every clip of these files.
    void add_motions(const std::vector<Path>& paths);

    /// The motion whose bones may be mapped anew: one that could not be played, or else that of the clip on show. Null
    /// if there is neither.
    const MotionSource* source() const;

    /// Its map, as far as there is one.
    BoneMap map() const;

    /// Plays that motion again by this map, in place of the clips that it gave before.
    void apply_map(const BoneMap& map);

Q_SIGNALS:
    void source_changed();
    void map_wanted();

private:
    /// Makes a clip anew, with the settings that it has, and plays it.
    void make_clip(const std::string& name, ClipOrigin origin);

    std::vector<Role> roles() const;
    void add_source(MotionSource source, const Warnings& warnings);
    void retarget(const std::shared_ptr<const MotionSource>& source, const std::optional<BoneMap>& map,
                  const Warnings& reading_warnings = {});

    Workbench& bench_;
    std::shared_ptr<const MotionSource> refused_; ///< Its clips are named as they will be on the rig.
    MotionStyle style_;
    std::map<std::string, std::vector<Role>> made_for_; ///< The limbs that each built-in clip was made for.
};

} // namespace marrow::ui
