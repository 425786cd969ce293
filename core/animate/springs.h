#pragma once

#include "core/rig/rig.h"
#include "core/rig/warning.h"

/// Hair, tails, ears, capes and skirts that swing of themselves.
namespace marrow {

/// Makes a spring of each such bone that is none yet, by its role or else its name. Returns a warning if there is none.
std::vector<Warning> add_springs(Rig& rig);

/// Lets the bone and all that hangs from it swing, or stops them.
void set_springy(Rig& rig, int bone, bool swings);

/// The spring that suits a bone of this length in a part of this kind.
Spring usual_spring(const Bone& bone, BodyPart part);

/// Moves the tips of a rig's springs by Verlet steps, as VRM 1.0 does, and keeps them out of their colliders.
/// Drag acts on the motion relative to the body, so a clip swings alike in place and travelling.
class SpringSimulation {
public:
    explicit SpringSimulation(const Rig& rig);

    /// The clip's pose at that time, with the springs swung. It goes on from the last call if the time has moved a
    /// little forward, or round the end to the start. Otherwise it starts afresh a little earlier.
    Pose pose_at(const Clip& clip, double time);

private:
    struct Capsule {
        int bone;
        Vec3 from;
        Vec3 to;
        double radius; ///< With that of the tip.
    };

    struct Tip {
        Spring spring;
        int bone;
        Vec3 bound; ///< Its place in the bind pose.
        std::vector<Capsule> capsules{};
        Vec3 place = Vec3::Zero();
        Vec3 before = Vec3::Zero();
    };

    void restart(const Pose& pose);
    void run_until(const Clip& clip, double time);

    /// Turns each spring to its tip, after a step of the tips if `moves`. @param lead in steps, if not.
    Pose swung(Pose pose, bool moves, double lead = 0);

    Skeleton skeleton_;
    std::vector<Tip> tips_; ///< Parents first.
    int carrier_ = 0;
    Vec3 carrier_place_ = Vec3::Zero();
    std::optional<double> time_{};
};

/// Keys the springs' swing into every motion, and leaves the rig without springs. A clip that loops still does.
void bake_springs(Rig& rig);

} // namespace marrow
