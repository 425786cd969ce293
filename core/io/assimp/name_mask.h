#pragma once

#include "core/rig/rig.h"

#include <map>
#include <utility>

namespace marrow {

/// Assimp keeps all names and its own generated ids in one set, and fails or renames when two meet, as the bones
/// "Arm" and "Arm_2" do. So it is given stand-ins that nothing can meet.
class NameMask {
public:
    explicit NameMask(Rig& rig) {
        for (Bone& bone : rig.skeleton)
            hide(bone.name);
        for (Clip& clip : rig.clips)
            hide(clip.name);
    }

    /// The name that `stand_in` hides, or itself if it is none.
    std::string restore(const std::string& stand_in) const {
        const auto found = names_.find(stand_in);
        return found == names_.end() ? stand_in : found->second;
    }

private:
    void hide(std::string& name) {
        const std::string stand_in = "<" + std::to_string(names_.size()) + ">";
        names_[stand_in] = std::exchange(name, stand_in);
    }

    std::map<std::string, std::string> names_;
};

} // namespace marrow
