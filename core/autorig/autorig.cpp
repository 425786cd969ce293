#include "core/autorig/autorig.h"

#include "core/anatomy/body_symmetry.h"
#include "core/anatomy/standard_skeleton.h"
#include "core/autorig/standard_rig.h"
#include "core/base/rotation.h"
#include "core/base/words.h"
#include "core/fit/pose/fit_poses.h"
#include "core/learn/learn.h"
#include "core/learn/prepare/prepared_examples.h"
#include "core/mesh/objects.h"
#include "core/predict/body/body_checks.h"
#include "core/predict/body/extra_bones.h"
#include "core/predict/predict.h"
#include "core/rig/part_of_job.h"
#include "core/rig/skinning/skinning.h"

namespace marrow {
namespace {

std::string kind_name(BodyKind kind) {
    return kind == BodyKind::Humanoid ? "humanoid" : "quadruped";
}

/// A scorpion has limbs enough to pass for a person, but hardly a joint of it is where the network expects one.
bool is_mostly_guessed(const FoundBody& found) {
    constexpr std::size_t most_doubtful = 7; // Of thirteen.
    constexpr double sure = 0.9;
    return found.confidence < sure && doubtful_joints(found).size() > most_doubtful;
}

/// Such a bone lowers the error by standing in for a limb, which no animator would keep.
bool has_far_flung_bone(const Rig& rig) {
    constexpr double furthest = 0.6; // In trunks, from the bone that it hangs from.
    const double trunk = body_joints_of(rig.skeleton, rig.body)->trunk_length();
    return std::ranges::any_of(rig.skeleton, [&](const Bone& bone) {
        return !bone.role.is_known() && bone.parent >= 0 &&
               distance_to_segment(bone.joint, rig.skeleton[bone.parent].joint, rig.skeleton[bone.parent].tail()) >
                   furthest * trunk;
    });
}

class Rigger {
public:
    Rigger(const ExampleSet& examples, const std::optional<Mesh>& rest, const RiggingModels& models,
           const RiggingOptions& options, RigObserver* observer)
        : examples_(examples), rest_(rest), models_(models), options_(options), observer_(observer),
          subject_(examples[0].name) {}

    RiggedCharacter run() {
        report_stage(observer_, "Looking for a body", 0);
        // The mean of several poses stands easier than any of them. Markers, though, were put on a real one.
        mesh_ = rest_ ? *rest_
                : has_poses() && options_.markers.empty() && !examples_.mesh().triangles().empty()
                    ? reference_shape(examples_)
                    : reposed(examples_.mesh(), examples_.positions(0));
        if (options_.body == BodyKind::Free)
            return rig_freely();
        FoundBody found = find_body(mesh_, subject_, models_.body, {options_.body, options_.up, options_.front});
        result_.confidence = found.confidence;
        const std::vector<std::string> missing = missing_parts(found);
        if (!options_.body && options_.markers.empty() &&
            (!found.is_convincing() || !missing.empty() || is_mostly_guessed(found)))
            return rig_freely();
        require_body(found, missing);
        centre_in_limbs(found);
        settled_ = apply_markers(found.joints, options_.markers);
        note_doubts(found);
        rig_as_found(found);
        return std::move(result_);
    }

private:
    bool has_poses() const { return examples_.size() > 1; }

    void require_body(const FoundBody& found, const std::vector<std::string>& missing) const {
        constexpr double hopeless = 0.05;
        if (!options_.markers.empty() || (missing.empty() && found.confidence > hopeless))
            return;
        const std::string usual = found.joints.kind == BodyKind::Humanoid ? "upright trunk with two arms and two legs"
                                                                          : "level trunk on four legs";
        throw InputError(subject_,
                         "is no " + kind_name(found.joints.kind) + ": Marrow finds no " +
                             (missing.empty() ? usual : list_in_words(missing)),
                         "Give it a free skeleton, or place markers on its joints.");
    }

    void note_doubts(const FoundBody& found) {
        constexpr double sure = 0.85;
        if (found.confidence < sure && options_.markers.empty() && !(options_.body && options_.up && options_.front))
            result_.doubts.push_back("It may not be a " + kind_name(found.joints.kind) +
                                     ", or may face another way. Check the skeleton, and choose the body or the up "
                                     "axis yourself if it is wrong.");
        if (const std::vector<std::string> joints = doubtful_joints(found, settled_); !joints.empty()) {
            result_.doubts.push_back("Marrow is unsure of its " + list_in_words(joints) +
                                     ". Check there, and place a marker where a joint is wrong.");
            result_.wants_markers = true;
        }
        const double height = found.joints.stature();
        if (const auto unit = found.joints.kind == BodyKind::Humanoid ? likelier_unit(height) : std::nullopt) {
            result_.doubts.push_back("This person is about " + std::to_string(std::lround(height)) +
                                     " m tall. If the file is in " + unit->first + ", say so with --unit " +
                                     unit->first + ".");
            result_.likely_metres_per_unit = unit->second;
        }
    }

    RiggedCharacter rig_freely() {
        const Transform turn(turn_between(options_.up.value_or(Vec3::UnitY()), Vec3::UnitY()));
        result_.up = options_.up.value_or(Vec3::UnitY());
        if (has_poses()) {
            result_.rig = learn_rig(examples_,
                                    {.bones = options_.bones,
                                     .influences = options_.influences,
                                     .symmetry = Symmetry::Auto,
                                     .up = result_.up,
                                     .rest = rest_},
                                    observer_);
            result_.rig = transformed(std::move(result_.rig), turn);
        } else {
            result_.rig = predict_rig(transformed(mesh_, turn), subject_, models_.free_skeleton,
                                      {options_.detail, options_.influences}, observer_)
                              .rig;
            if (options_.bones)
                result_.doubts.emplace_back(
                    "A free skeleton for one mesh cannot be given an exact number of bones. Set its detail instead.");
        }
        if (options_.stance == Stance::Keep)
            result_.rig = transformed(std::move(result_.rig), turn.inverse());
        else
            result_.moved = turn;
        return std::move(result_);
    }

    void show(const Rig& rig) const {
        if (observer_ != nullptr && observer_->wants_snapshot())
            observer_->show(std::make_shared<const Rig>(rig));
    }

    void rig_as_found(FoundBody& found) {
        BodyJoints& body = found.joints;
        const bool is_marked = !options_.markers.empty();
        if (!is_marked)
            match_sides(body, mesh_);
        report_stage(observer_, "Spreading weights through the body", 0.2);
        const SkinRegions regions(mesh_, found);
        Rig rig = standard_rig(mesh_, body, regions, options_.influences);
        show(rig);
        if (has_poses()) {
            PartOfJob measuring(observer_, 0.3, 0.55);
            measure_joints(rig, body, settled_, examples_, &measuring);
            if (!is_marked)
                match_sides(body, mesh_);
            rig.skeleton = standard_skeleton(body);
        }
        note_markers(rig, body);
        const Quat upright = upright_turn(body);
        result_.up = upright.conjugate() * Vec3::UnitY();
        result_.front = upright.conjugate() * Vec3::UnitZ();

        report_stage(observer_, "Adding fingers and extra bones", has_poses() ? 0.55 : 0.7);
        Rig with_fingers = rig;
        add_fingers(with_fingers, options_.fingers);
        const Fingers fingers = choose_fingers(rig.bone_count(), with_fingers.bone_count());
        const int finger_count = fingers == Fingers::Off ? 0 : with_fingers.bone_count() - rig.bone_count();
        if (!has_poses() && fingers != Fingers::Off)
            rig = std::move(with_fingers);
        const int planned = rig.bone_count() + (has_poses() ? finger_count : 0);
        const int before = rig.bone_count();
        add_extra_bones(rig, regions, options_.detail,
                        options_.bones ? std::optional(*options_.bones - planned) : std::nullopt);
        const int unplaced = options_.bones.value_or(0) - planned - (rig.bone_count() - before);
        if (unplaced > 0 && !has_poses())
            result_.doubts.push_back("It has no tail, ears, wings, hair or skirt for extra bones, so it gets " +
                                     std::to_string(rig.bone_count()) + " bones, not " +
                                     std::to_string(*options_.bones) + ".");
        name_by_roles(rig.skeleton, options_.naming);
        rig = stood_up(std::move(rig), options_.stance, subject_, &result_.moved);
        if (has_poses())
            rig = solve_in_stance(std::move(rig), std::max(0, unplaced), finger_count > 0 ? Fingers::On : Fingers::Off,
                                  finger_count);
        name_by_roles(rig.skeleton, options_.naming);
        for (Bone& bone : rig.skeleton)
            bone.locks = {};
        sort_bones(rig);
        result_.rig = std::move(rig);
    }

    /// Fingers that nobody asked for give way to a count that has no room for them.
    Fingers choose_fingers(int standard, int with_fingers) const {
        const int least = options_.fingers == Fingers::On ? with_fingers : standard;
        if (options_.bones && *options_.bones < least)
            throw InputError(subject_,
                             "its standard skeleton has " + std::to_string(least) + " bones, which is more than " +
                                 std::to_string(*options_.bones),
                             "Ask for at least that many, or for a free skeleton.");
        return options_.bones && *options_.bones < with_fingers ? Fingers::Off : options_.fingers;
    }

    void note_markers(const Rig& rig, BodyJoints body) {
        if (has_poses() && !rest_ && options_.markers.empty()) { // From the mean shape to the first example.
            const std::vector<Transform> moves =
                skinning_transforms(rig.skeleton, fit_poses(rig, std::array{&examples_.positions(0)})[0]);
            for (int joint = 0, bone = 0; joint < body_joint_count; ++joint) {
                bone = role_at(joint, body.kind).is_known() ? find_role(rig.skeleton, role_at(joint, body.kind)) : bone;
                body.places.col(joint) = moves[bone] * Vec3(body.places.col(joint));
            }
        }
        result_.markers = markers_of(body);
    }

    /// Fingers come last: examples seldom move them enough to be measured, and the solver would spend them on noise.
    Rig solve_in_stance(Rig rig, int more_bones, Fingers fingers, int finger_count) {
        const ExampleSet moved = transformed(examples_, result_.moved);
        const bool keeps_bind = rest_ && options_.stance == Stance::Keep;
        PartOfJob solving(observer_, 0.6, 0.95);
        rig = solve_within_tree(std::move(rig), moved, keeps_bind, more_bones, &solving);
        if (rig.body == BodyKind::Quadruped && !options_.bones)
            rig = with_earned_bones(std::move(rig), moved, keeps_bind);
        constexpr int all_fingers = 30;
        add_fingers(rig, finger_count > 0 && finger_count < all_fingers ? Fingers::Auto : fingers);
        if (options_.stance != Stance::Keep) { // The soles have been solved too.
            const Transform shift{Eigen::Translation3d(0, -ground_height(rig.mesh), 0)};
            rig = transformed(std::move(rig), shift);
            result_.moved = shift * result_.moved;
        }
        return rig;
    }

    /// An elephant's trunk is in no standard tree, but its examples show that it bends.
    Rig with_earned_bones(Rig rig, const ExampleSet& moved, bool keeps_bind) const {
        constexpr int step = 4;
        constexpr int most_steps = 2;
        const double worth = std::pow(1 - std::lerp(0.15, 0.03, options_.detail), step); // Of the error, for each bone.
        for (int tried = 0; tried < most_steps; ++tried) {
            Rig richer = solve_within_tree(rig, moved, keeps_bind, step, nullptr);
            if (has_far_flung_bone(richer) ||
                fit_errors(richer, moved).overall > worth * fit_errors(rig, moved).overall)
                break;
            rig = std::move(richer);
        }
        return rig;
    }

    const ExampleSet& examples_;
    const std::optional<Mesh>& rest_;
    const RiggingModels& models_;
    const RiggingOptions& options_;
    RigObserver* observer_;
    std::string subject_;
    Mesh mesh_; ///< The one that the body is found in.
    std::vector<bool> settled_;
    RiggedCharacter result_;
};

} // namespace

RiggedCharacter rig_character(const ExampleSet& examples, const std::optional<Mesh>& rest, const RiggingModels& models,
                              const RiggingOptions& options, RigObserver* observer) {
    const CancellationScope scope(observer);
    if (examples.empty())
        throw InputError("", "There is nothing to rig", "Give a mesh, or several poses of one.");
    return Rigger(examples, rest, models, options, observer).run();
}

std::string direction_name(const Vec3& direction) {
    int axis = 0;
    const double along = direction.normalized().cwiseAbs().maxCoeff(&axis);
    return std::string(along > 0.999 ? "" : "about ") + (direction[axis] < 0 ? "-" : "+") + "XYZ"[axis];
}

} // namespace marrow
