#include "core/jobs/limbs.h"

#include "core/anatomy/body_plan.h"
#include "core/anatomy/creature/creature_plan.h"
#include "core/anatomy/creature/creature_roles.h"
#include "core/base/error.h"
#include "core/io/text.h"
#include "core/jobs/placing.h"
#include "core/jobs/project_rigs.h"

namespace marrow {

Project with_limb_kind(Project project, const std::string& limb, LimbKind kind) {
    const std::string subject = character_name(project);
    if (!project.rig)
        throw InputError(subject, "has no rig, and so no limbs", "Rig it first.");
    const Naming naming = project.rigging_options().naming;
    const bool is_named_by_roles = is_creature(project.rig->skeleton); // An artist's names stay.
    return with_each_rig(std::move(project), [&](Rig rig) {
        ensure_roles(rig);
        if (!is_creature(rig.skeleton))
            throw InputError(subject, "is a " + body_name(rig.body) + ", whose limbs are settled",
                             "Rig it with a free body to choose them.");
        const CreaturePlan plan = *creature_plan_of(rig.skeleton);
        std::vector<std::string> names;
        for (int index = 0; index < count_of(plan.limbs); ++index) {
            if (names.emplace_back(limb_name(plan, index)) != limb &&
                std::ranges::count(plan.limbs[index].bones, find_bone(rig.skeleton, limb)) == 0)
                continue;
            set_limb_kind(rig.skeleton, index, kind);
            for (const int bone : plan.limbs[index].bones)
                rig.skeleton[bone].has_chosen_kind = true;
            if (is_named_by_roles) {
                name_by_roles(rig.skeleton, naming);
                name_extra_bones(rig.skeleton, naming);
            }
            return rig;
        }
        throw InputError(subject, "has no limb " + quote(limb),
                         names.empty()
                             ? "It has none at all."
                             : "Name one of its bones, or one of " + list_in_words(names, count_of(names)) + ".");
    });
}

} // namespace marrow
