#include "core/autorig/autorig.h"

#include "core/anatomy/body_symmetry.h"
#include "core/anatomy/standard_skeleton.h"
#include "core/animate/springs.h"
#include "core/autorig/body_choice.h"
#include "core/autorig/dense_rig.h"
#include "core/autorig/doubts.h"
#include "core/autorig/earned_weights.h"
#include "core/autorig/fewer_fingers.h"
#include "core/autorig/free_rig.h"
#include "core/autorig/marker_doubts.h"
#include "core/autorig/standard_rig.h"
#include "core/autorig/surface_doubts.h"
#include "core/base/rotation.h"
#include "core/fit/pose/fit_poses.h"
#include "core/learn/prepare/prepared_examples.h"
#include "core/mesh/objects.h"
#include "core/predict/body/body_checks.h"
#include "core/predict/body/extra_bones.h"
#include "core/predict/body/joint_fitting.h"
#include "core/rig/floor.h"
#include "core/rig/part_of_job.h"
#include "core/rig/skinning/skinning.h"
#include "core/skin/face/face_bones.h"
#include "core/skin/scenery.h"

namespace marrow {
namespace {

/// The part of the whole time at which each stage starts, roughly.
struct RiggingStages {
    double weighting = 0.2;
    double measuring = 0.3;
    double extras_after_measuring = 0.55;
    double extras = 0.7;
    double solving = 0.6;
    double finishing = 0.95;
};

constexpr RiggingStages stages;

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
        make_rig();
        for (Warning& warning : options_.springs ? add_springs(result_.rig) : std::vector<Warning>())
            warn(std::move(warning));
        return std::move(result_);
    }

private:
    void make_rig() {
        report_stage(observer_, "Looking for a body", 0);
        // The mean of several poses stands easier than any of them. Markers, though, were put on a real one.
        mesh_ = rest_ ? *rest_
                : has_poses() && options_.markers.empty() && !examples_.mesh().triangles().empty()
                    ? reference_shape(examples_)
                    : reposed(examples_.mesh(), examples_.positions(0));
        if (options_.body == BodyKind::Free)
            return rig_freely();
        const int given_vertices = mesh_.vertex_count();
        FoundBody found = find_body_in_scenery();

        result_.confidence = found.confidence;
        if (options_.markers.empty() && !options_.body && !is_taken_unasked(found, options_)) {
            result_.evidence.body = 1 - found.confidence;
            return rig_freely();
        }
        fit_joints_to_shape(found, heeded(mesh_));
        if (!options_.markers.empty() && options_.symmetry != Symmetry::Off) // As it would be without them.
            match_sides(found.joints, heeded(mesh_));
        follow_markers(found);
        rig_as_found(found);
        if (mesh_.vertex_count() != given_vertices)
            result_.remeshed = mesh_;

        for (Warning& doubt : doubts_about(found, settled_, result_.rig.skeleton, options_))
            warn(std::move(doubt));
    }

    void follow_markers(FoundBody& found) {
        const FoundBody unaided = found;
        MarkerDoubts doubts = doubts_about_markers(options_.markers, unaided, mesh_);
        for (Warning& doubt : doubts.warnings)
            warn(std::move(doubt));
        settled_ = obey_markers(found, options_);
        result_.evidence = evidence_of(found, settled_);
        if (!options_.markers.empty())
            discount_markers(result_.evidence, doubts, unaided, found.joints);
    }

    bool has_poses() const { return examples_.size() > 1; }
    Mesh heeded(const Mesh& mesh) const { return without_ignored(mesh, options_, subject_); }

    /// An ignored object in the hand is not taken for a finger, and no finger bends it.
    void add_heeded_fingers(Rig& rig, Fingers fingers) const {
        Mesh whole = std::exchange(rig.mesh, heeded(rig.mesh));
        add_fingers(rig, fingers);
        rig.mesh = std::move(whole);
    }

    void warn(Warning warning) {
        result_.doubts.push_back(describe_with_flag(warning));
        result_.wants_markers = result_.wants_markers || warning.kind == WarningKind::Joints;
        if (warning.kind == WarningKind::Unit)
            result_.likely_metres_per_unit = warning.scale;
        warning.subject = subject_;
        result_.warnings.push_back(std::move(warning));
    }

    /// A lamp's foot or a robot's tracks look like a base too, so one is set aside only if a body stands on it. Poses
    /// show for themselves what stays still.
    FoundBody find_body_in_scenery() {
        const auto search = [&](const Mesh& mesh) { return choose_body(heeded(mesh), subject_, models_, options_); };
        if (has_poses())
            return search(mesh_);
        if (SortedMesh clean = without_specks(mesh_); !clean.vertices.empty()) {
            mesh_ = std::move(clean.mesh);
            warn(doubt_about_specks(std::move(clean.vertices)));
        }
        const auto search_on_base = [&](SortedMesh figure) -> std::optional<FoundBody> {
            if (figure.vertices.empty())
                return std::nullopt;
            FoundBody found = search(figure.mesh);
            if (!options_.body && !is_believable(found))
                return std::nullopt;
            mesh_ = std::move(figure.mesh);
            warn(doubt_about_base(std::move(figure.vertices)));
            return found;
        };
        if (std::optional<FoundBody> found = search_on_base(without_base(mesh_, options_.up)))
            return std::move(*found);
        FoundBody whole = search(mesh_);
        return whole.is_convincing() ? search_on_base(without_ground(mesh_, whole)).value_or(whole) : whole;
    }

    /// Cuts them apart if the options say so, and otherwise warns of them.
    void see_to_fused_limbs(Rig& rig, const FoundBody& found, SkinRegions& regions) {
        if (!options_.separates_limbs) {
            if (const std::vector<FusedPlace> fused = find_fused_limbs(rig); !fused.empty())
                warn(doubt_about_fused_limbs(rig.skeleton, fused));
            return;
        }
        SeparatedMesh apart = separate_limbs(rig);
        if (apart.cuts.empty())
            return;
        for (const FusedPlace& cut : apart.cuts)
            result_.cuts.push_back(describe_cut(rig.skeleton, cut));
        mesh_ = std::move(apart.mesh);
        regions = SkinRegions(mesh_, found);
        rig = standard_rig(mesh_, found.joints, regions, options_.influences);
        rig.weights = std::move(apart.weights); // They know which side of a cut each vertex is on.
    }

    Rig stand_up(const Rig& rig) {
        Rig stood = stood_up(rig, options_.stance, subject_, &result_.moved);
        if (const std::optional<Warning> doubt = doubt_about_stance(rig, stood); doubt && !has_poses())
            warn(*doubt);
        return stood;
    }

    void rig_freely() {
        FreeRig free = has_poses() ? learn_free_rig(examples_, rest_, heeded(mesh_), models_, options_, observer_)
                                   : predict_free_rig(mesh_, subject_, models_, options_, observer_);
        for (Warning& doubt : free.doubts)
            warn(std::move(doubt));
        result_.evidence.body *= free.heading_confidence;
        result_.up = free.turn.conjugate() * Vec3::UnitY();
        result_.front = free.turn.conjugate() * Vec3::UnitZ();
        result_.rig = std::move(free.rig);
        if (options_.stance == Stance::Keep)
            result_.rig = transformed(std::move(result_.rig), Transform(free.turn.conjugate()));
        else
            result_.moved = Transform(free.turn);
    }

    void show(const Rig& rig) const {
        if (observer_ != nullptr && observer_->wants_snapshot())
            observer_->show(std::make_shared<const Rig>(rig));
    }

    void rig_as_found(FoundBody found) {
        BodyJoints& body = found.joints;
        const bool matches_sides = options_.markers.empty() && options_.symmetry != Symmetry::Off;
        if (matches_sides)
            match_sides(body, heeded(mesh_));
        report_stage(observer_, "Spreading weights through the body", stages.weighting);
        SkinRegions regions(mesh_, found);
        Rig rig = standard_rig(mesh_, body, regions, options_.influences);
        if (!has_poses())
            see_to_fused_limbs(rig, found, regions);

        show(rig);
        const Rig shaped = rig;
        if (has_poses()) {
            PartOfJob measuring(observer_, stages.measuring, stages.extras_after_measuring);
            std::vector<bool> fixed = settled_;
            for (const int joint : covered_joints(found))
                fixed[joint] = true;
            measure_joints(rig, body, fixed, examples_, &measuring);
            if (matches_sides)
                match_sides(body, heeded(mesh_));
            rig.skeleton = standard_skeleton(body);
        }
        note_markers(rig, body);
        const Quat upright = upright_turn(body);
        result_.up = upright.conjugate() * Vec3::UnitY();
        result_.front = upright.conjugate() * Vec3::UnitZ();

        report_stage(observer_, "Adding fingers and extra bones",
                     has_poses() ? stages.extras_after_measuring : stages.extras);
        Rig with_fingers = rig;
        add_heeded_fingers(with_fingers, options_.fingers);
        const FingerBones fingers = choose_fingers(rig, with_fingers.bone_count() - rig.bone_count(), regions);
        if (const std::optional<Warning> doubt = fingers.found == 0 && options_.fingers == Fingers::Auto
                                                     ? doubt_about_missing_fingers(rig)
                                                     : std::nullopt)
            warn(*doubt);
        const int planned = rig.bone_count() + fingers.kept;
        if (!has_poses() && fingers.kept > 0) {
            rig = std::move(with_fingers);
            if (fingers.kept < fingers.found)
                simplify_fingers(rig, fingers.kept / 2);
        }
        const int before = rig.bone_count();
        add_extra_bones(rig, regions, options_.detail,
                        options_.bones ? std::optional(*options_.bones - planned) : std::nullopt);
        const int unplaced = std::max(0, options_.bones.value_or(0) - planned - (rig.bone_count() - before));
        name_by_roles(rig.skeleton, options_.naming);
        rig = stand_up(rig);
        if (has_poses())
            rig = solve_in_stance(std::move(rig), shaped, unplaced, fingers);
        warn_of_count(rig, fingers);
        if (options_.face_bones) {
            for (Warning& warning : add_face_bones(rig))
                warn(std::move(warning));
        }
        name_by_roles(rig.skeleton, options_.naming);
        name_extra_bones(rig.skeleton, options_.naming);
        for (Bone& bone : rig.skeleton)
            bone.locks = {};
        sort_bones(rig);
        result_.rig = std::move(rig);
    }

    /// In both hands together.
    struct FingerBones {
        int found;
        int kept;
    };

    /// A count with too little room for the fingers goes first to tails, skirts and their like, and then to simpler
    /// hands.
    FingerBones choose_fingers(const Rig& standard, int found, const SkinRegions& regions) const {
        const int least = standard.bone_count() + (options_.fingers == Fingers::On ? found : 0);
        if (options_.bones && *options_.bones < least)
            throw InputError(subject_,
                             "its standard skeleton has " + std::to_string(least) + " bones, which is more than " +
                                 std::to_string(*options_.bones),
                             "Ask for at least that many, or for a free skeleton.");
        if (!options_.bones || *options_.bones >= standard.bone_count() + found)
            return {found, found};
        Rig with_extras = standard;
        add_extra_bones(with_extras, regions, options_.detail, std::nullopt);
        return {found, std::max(0, *options_.bones - with_extras.bone_count()) / 2 * 2};
    }

    void warn_of_count(const Rig& rig, const FingerBones& fingers) {
        if (!options_.bones)
            return;
        const std::string asked = std::to_string(*options_.bones);
        if (rig.bone_count() < *options_.bones)
            warn({.kind = WarningKind::BoneCount,
                  .cause = "It has no tail, ears, wings, hair or skirt for extra bones, so it gets " +
                           std::to_string(rig.bone_count()) + " bones, not " + asked + "."});
        if (fingers.kept < fingers.found)
            warn({.kind = WarningKind::BoneCount,
                  .cause = asked + " bones leave " + (fingers.kept == 0 ? "none" : std::to_string(fingers.kept / 2)) +
                           " for each hand's fingers, which need " + std::to_string(fingers.found / 2) +
                           " to move freely.",
                  .remedy = "For those, ask for " + std::to_string(rig.bone_count() + fingers.found - fingers.kept) +
                            " bones."});
    }

    void note_markers(const Rig& rig, BodyJoints body) {
        if (has_poses() && !rest_ && options_.markers.empty()) { // From the mean shape to the first example.
            const std::vector<Transform> moves =
                skinning_transforms(rig.skeleton, fit_poses(rig, std::array{&examples_.positions(0)})[0]);
            for (int joint = 0, bone = 0; joint < body.plan().joint_count(); ++joint) {
                const Role role = body.plan().role_at(joint);
                bone = role.is_known() ? find_role(rig.skeleton, role) : bone;
                body.places.col(joint) = moves[bone] * Vec3(body.places.col(joint));
            }
        }
        result_.markers = with_given(markers_of(body), options_.markers);
        result_.joints = std::move(body);
    }

    /// Fingers come last: examples seldom move them enough to be measured, and the solver would spend them on noise.
    Rig solve_in_stance(Rig rig, const Rig& shaped, int more_bones, const FingerBones& fingers) {
        const ExampleSet moved = transformed(examples_, result_.moved);
        const bool keeps_bind = rest_ && options_.stance == Stance::Keep;
        PartOfJob solving(observer_, stages.solving, stages.finishing);
        rig = solve_within_tree(std::move(rig), moved, options_, keeps_bind, more_bones, &solving);
        if (!find_plan(rig.body)->is_person && !options_.bones)
            rig = with_earned_bones(std::move(rig), moved, keeps_bind);
        rig = with_earned_weights(std::move(rig), shaped, moved, keeps_bind);
        if (fingers.kept > 0)
            rig = with_finger_bones(std::move(rig), fingers);
        if (options_.stance != Stance::Keep) { // The soles have been solved too.
            const Transform shift{Eigen::Translation3d(0, -ground_height(rig.mesh), 0)};
            rig = transformed(std::move(rig), shift);
            result_.moved = shift * result_.moved;
        }
        return rig;
    }

    /// The solved shape may show other fingers than the first did, but a count that was asked for must hold.
    Rig with_finger_bones(Rig rig, const FingerBones& fingers) const {
        constexpr int all_five = 30;
        Rig own = rig;
        add_heeded_fingers(own, fingers.found < all_five ? Fingers::Auto : Fingers::On);
        if (options_.bones && finger_bone_count(own.skeleton) < fingers.kept) {
            own = std::move(rig);
            add_heeded_fingers(own, Fingers::On);
        }
        if (options_.bones && finger_bone_count(own.skeleton) > fingers.kept)
            simplify_fingers(own, fingers.kept / 2);
        return own;
    }

    /// An elephant's trunk is in no standard tree, but its examples show that it bends.
    Rig with_earned_bones(Rig rig, const ExampleSet& moved, bool keeps_bind) const {
        constexpr int step = 4;
        constexpr int most_steps = 2;
        // The part of the error that each bone must take off, at the least detail and at the most.
        constexpr double coarse_gain = 0.15;
        constexpr double fine_gain = 0.03;
        const double worth = std::pow(1 - std::lerp(coarse_gain, fine_gain, options_.detail), step);
        for (int tried = 0; tried < most_steps; ++tried) {
            Rig richer = solve_within_tree(rig, moved, options_, keeps_bind, step, nullptr);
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
    const auto rig_directly = [&](const ExampleSet& own, const RiggingOptions& own_options, RigObserver* part) {
        return Rigger(own, rest, models, own_options, part).run();
    };
    return !rest && is_worth_a_proxy(examples, options) ? rig_through_proxy(examples, options, observer, rig_directly)
                                                        : rig_directly(examples, options, observer);
}

std::string direction_name(const Vec3& direction) {
    constexpr double on_axis = 0.999; // A cosine: within 2.6 degrees.
    int axis = 0;
    const double along = direction.normalized().cwiseAbs().maxCoeff(&axis);
    return std::string(along > on_axis ? "" : "about ") + (direction[axis] < 0 ? "-" : "+") + "XYZ"[axis];
}

} // namespace marrow
