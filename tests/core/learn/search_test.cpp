#include "core/anatomy/anatomy.h"
#include "core/learn/learn.h"
#include "core/learn/rigs_by_count.h"
#include "core/learn/search/bone_count.h"
#include "core/learn/search/plausibility.h"
#include "core/learn/solve/conversion.h"
#include "core/learn/solve/disturbance.h"
#include "core/learn/tidying.h"
#include "core/rig/skinning/skinning.h"
#include "tests/support/check.h"
#include "tests/support/people.h"

using namespace marrow;
using namespace marrow::testing;

namespace {

/// A rig with a clip of examples, as the solver holds it.
struct Solvable {
    explicit Solvable(const Rig& rig)
        : prepared(prepare_examples(std::array{examples_of(rig)}, {rig.bone_count(), Symmetry::Off, &rig.mesh, true})),
          model(model_from_rig(rig, prepared, prepared.sparse, prepared.patches.seeds)) {}

    const Level& level() const { return prepared.sparse; }

    PreparedExamples prepared;
    Model model;
};

} // namespace

class SearchTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void joints_off_the_axis_or_in_one_place_are_odd() {
        const Solvable sound(with_random_clip(tube(4), 6, 0.7));
        VERIFY_BELOW(find_oddities(sound.model, sound.level()).total(), 0.1);

        Model aside = sound.model;
        aside.bodies[0].joints[2].x() += 0.5 / sound.prepared.size;
        VERIFY_BELOW(0.9, find_oddities(aside, sound.level()).joints_off_axis);

        Model crowded = sound.model;
        crowded.bodies[0].joints[2] = crowded.bodies[0].joints[1];
        VERIFY_BELOW(0.9, find_oddities(crowded, sound.level()).crowded_joints);
    }

    void a_joint_is_found_far_from_the_middle_of_a_broad_blend() {
        for (const double height : {0.4, 1.6}) {
            Rig rig = tube(2);
            rig.skeleton[1].joint.y() = height;
            for (int vertex = 0; vertex < rig.mesh.vertex_count(); ++vertex) {
                const auto share = static_cast<float>(rig.mesh.positions(1, vertex) / 2);
                std::array influences{Influence{1, share}, Influence{0, 1 - share}};
                rig.weights.set(vertex, influences);
            }
            Solvable broad(with_random_clip(rig, 8, 0.3));
            const Vec3 truth = broad.model.bodies[0].joints[1];
            optimise(broad.model, broad.level(), {.rounds = 20});
            VERIFY_BELOW((broad.model.bodies[0].joints[1] - truth).norm() * broad.prepared.size,
                         0.06); // A tenth of the way.
        }
    }

    void a_limb_without_a_joint_is_odd() {
        Solvable fox(small_fox());
        const double before = find_oddities(fox.model, fox.level()).stiff_limbs;
        const auto bone = [&](const char* name) {
            return fox.model.find(small_fox().skeleton[find_bone(small_fox().skeleton, name)].id);
        };
        for (const char* name : {"front_leg_04.L", "front_leg_03.L", "front_leg_02.L"})
            merge_bone(fox.model, bone(name), fox.model.parents[bone(name)]);
        VERIFY_BELOW(before + 0.2, find_oddities(fox.model, fox.level()).stiff_limbs);
    }

    void the_pelvis_is_in_the_trunk_though_one_leg_hangs_from_the_other() {
        for (const auto& [upper, lower] : {std::pair(".L", ".R"), {".R", ".L"}}) {
            Rig person = small_person();
            const int thigh = find_bone(person.skeleton, std::string("leg_01") + upper);
            const int trunk = person.skeleton.at(thigh).parent;
            person.skeleton.at(find_bone(person.skeleton, std::string("leg_01") + lower)).parent = thigh;
            QCOMPARE(find_anatomy(person, Vec3::UnitY()).pelvis, trunk);
        }
    }

    void the_root_stays_in_the_trunk_though_a_leg_never_moves() {
        Rig person = with_random_clip(small_person(), 10, 0.5);
        for (Key& key : person.clips[0].keys) {
            for (const char* name : {"leg_01.L", "leg_02.L"})
                key.pose.at(find_bone(person.skeleton, name)) = {};
        }
        const Rig learned = learn_rig(examples_of(person), {.bones = 14, .rest = person.mesh});
        const Vec3 hip = person.skeleton.at(find_bone(person.skeleton, "leg_01.L")).joint;
        VERIFY_BELOW(hip.y() - 0.08, learned.skeleton[0].joint.y());
        VERIFY_BELOW(std::abs(learned.skeleton[0].joint.x()), 0.6 * hip.x());
    }

    void joints_in_each_others_legs_change_places() {
        const Rig& fox = small_fox();
        const PreparedExamples prepared =
            prepare_examples(std::array{examples_of(fox)}, {fox.bone_count(), Symmetry::On, &fox.mesh, true});
        for (const char* name : {"front_leg_02.L", "front_leg_03.R", "hind_leg_03.L"}) {
            Model model = model_from_rig(fox, prepared, prepared.whole, all_indices(prepared.whole.size()));
            const int bone = find_bone(fox.skeleton, name);
            std::vector<Vec3>& joints = model.bodies[0].joints;
            const Vec3 own = joints.at(bone);
            const Vec3 other = joints.at(fox.skeleton[bone].twin);
            std::swap(joints[bone], joints[fox.skeleton[bone].twin]);
            tidy_model(model, prepared);
            VERIFY_BELOW((model.bodies[0].joints[bone] - own).norm(), 0.3 * (other - own).norm());
        }
    }

    void a_joint_in_another_leg_comes_home() {
        const Solvable fox(small_fox());
        for (const char* name : {"front_leg_03.L", "front_leg_04.R", "hind_leg_03.L", "hind_leg_04.R"}) {
            Model model = fox.model;
            const int bone = find_bone(small_fox().skeleton, name);
            std::vector<Vec3>& joints = model.bodies[0].joints;
            const Vec3 own = joints.at(bone);
            const Vec3 other = joints[bone] = joints.at(small_fox().skeleton[bone].twin);
            pose_for_level(model, fox.level());
            optimise(model, fox.level(), {.rounds = 4});
            VERIFY_BELOW((model.bodies[0].joints[bone] - own).norm(), 0.2 * (other - own).norm());
        }
    }

    void relaxing_near_a_change_mends_it_and_leaves_the_rest_alone() {
        Solvable tubular(with_random_clip(tube(6), 8, 0.7));
        Model& model = tubular.model;
        optimise(model, tubular.level(), {.rounds = 3});
        const Model before = model;
        const double unit = 1 / tubular.prepared.size;
        model.bodies[0].joints[5].y() += 0.15 * unit;
        pose_for_level(model, tubular.level());
        const Disturbance disturbance = disturbance_of(model, {model.traits[5].id});
        QVERIFY(disturbance.others.size() > disturbance.vertices.size());

        optimise_near(model, tubular.level(), disturbance, {.rounds = 8, .first_pose_steps = 2});
        VERIFY_BELOW((model.bodies[0].joints[5] - before.bodies[0].joints[5]).norm(), 0.03 * unit);
        VERIFY_BELOW(std::sqrt(model.error), 1e-3);
        for (const int vertex : disturbance.others) {
            for (const auto& [bone, weight] : before.weights[vertex])
                QCOMPARE(model.weights.weight(vertex, bone), weight);
        }
    }

    void thin_parts_weigh_more_than_their_area() {
        const Solvable fox(small_fox());
        const std::vector<float> masses = masses_by_visibility(fox.level());
        const auto mean_mass = [&](const char* name) {
            std::vector<int> led = all_indices(fox.level().size());
            std::erase_if(led, [&](int vertex) {
                return fox.model.weights.leading_bone(vertex) != find_bone(small_fox().skeleton, name);
            });
            return Eigen::Map<const Eigen::VectorXf>(masses.data(), count_of(masses))(led).mean();
        };
        VERIFY_BELOW(1.3 * mean_mass("spine_01"), mean_mass("front_leg_03.L"));
    }

    void every_count_on_the_slider_has_a_whole_rig_that_fits_as_its_curve_says() {
        const BoneCounts counts = try_bone_counts(small_fox_examples(), {});
        QCOMPARE(counts.rigs.size(), counts.curve.size());
        QVERIFY(counts.rigs.size() > 25);
        for (int i = 0; i < count_of(counts.rigs); i += 4) {
            QCOMPARE(refusal([&] { validate(counts.rigs[i], "kept"); }), "");
            QCOMPARE(counts.rigs[i].bone_count(), counts.curve[i].bones);
            VERIFY_BELOW(fit_errors(counts.rigs[i], small_fox_examples()).overall,
                         1.5 * counts.curve[i].error_percent + 0.1);
        }
    }
};

MARROW_TEST_CLASS(SearchTest);
#include "search_test.moc"
