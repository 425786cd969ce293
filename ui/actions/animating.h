#pragma once

#include "core/animate/animate.h"
#include "core/animate/motion_style.h"
#include "ui/document/workbench.h"

namespace marrow::ui {

/// Gives the rig new clips, and plays them. It waits for one that is still forming.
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

    /// The latest file, whose bones may be mapped anew; null if there is none.
    const std::shared_ptr<const MotionSource>& source() const { return source_; }

    /// Its map, as far as there is one.
    BoneMap map() const;

    /// Plays that file again by this map, in place of the clips that it gave before.
    void apply_map(const BoneMap& map);

    bool in_place = true; ///< For the clips that are made from now on.

Q_SIGNALS:
    void source_changed();
    void map_wanted();

private:
    /// What a built-in motion depends on.
    using Recipe = std::pair<MotionStyle, std::vector<Role>>;

    Recipe recipe() const;
    void add_source(MotionSource source, const Warnings& warnings);
    void retarget(const Warnings& reading_warnings = {});

    Workbench& bench_;
    std::shared_ptr<const MotionSource> source_; ///< Its clips are named as they are on the rig.
    std::optional<BoneMap> map_;
    MotionStyle style_;
    std::map<std::string, Recipe> made_; ///< The clips that were made here. No other is replaced.
};

} // namespace marrow::ui
