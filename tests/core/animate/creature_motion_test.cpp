#include "core/anatomy/creature/creature_plan.h"
#include "core/anatomy/stance.h"
#include "core/animate/animate.h"
#include "core/animate/built_in_motions.h"
#include "core/animate/gaits.h"
#include "core/base/rotation.h"
#include "core/base/words.h"
#include "core/rig/skinning/skinning.h"
#include "tests/support/animals.h"
#include "tests/support/check.h"
#include "tests/support/people.h"

#include <numbers>

using namespace marrow;
using namespace marrow::testing;

namespace {

Rig playing(const Rig& rig, const std::string& name, const MotionStyle& style = {}) {
    return with_built_in_motion(rig, name, "clip", false, style);
}

/// Of the tip of a bone, in each key of the last clip.
std::vector<Vec3> path_of(const Rig& rig, int bone) {
    std::vector<Vec3> path;
    for (const Key& key : rig.clips.back().keys)
        path.emplace_back(skinning_transforms(rig.skeleton, key.pose)[bone] * rig.skeleton[bone].tail());
    return path;
}

Vec3 travel_of(const Rig& rig) {
    const std::vector<Vec3> path = path_of(rig, 0);
    return path.back() - path.front();
}

/// For each key but the last, whether the foot rests until the next.
std::vector<bool> rests(const Rig& rig, const CreatureLimb& leg) {
    const std::vector<Vec3> path = path_of(rig, leg.bones.back());
    std::vector<bool> resting;
    for (std::size_t key = 0; key + 1 < path.size(); ++key)
        resting.push_back((path[key + 1] - path[key]).norm() < 0.3 * travel_of(rig).norm() / count_of(path));
    return resting;
}

std::vector<CreatureLimb> legs_in(const Rig& rig) {
    return creature_plan_of(rig.skeleton).value_or(CreaturePlan()).limbs_of(LimbKind::Leg);
}

} // namespace

class CreatureMotionTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void each_body_gets_the_motions_that_it_can_do() {
        const auto offered = [](const Rig& rig) {
            return QString::fromStdString(list_in_words(built_in_motions(rig), 20));
        };
        QCOMPARE(offered(rigged_bug()), "walk, run, idle and range-of-motion");
        QCOMPARE(offered(rigged_bird()), "walk, run, fly, idle and range-of-motion");
        QVERIFY(offered(fish()).startsWith("swim") && offered(snake()).startsWith("slither"));
        VERIFY_MENTIONS(refusal([] { playing(rigged_bug(), "fly"); }), offered(rigged_bug()));
        VERIFY_MENTIONS(refusal([] { playing(snake(), "walk"); }), "slither");
    }

    void every_motion_moves_and_loops_in_any_style() {
        Dice dice(4);
        for (const Rig& body : {rigged_bug(), rigged_bird(), bug(5), fish(), snake()}) {
            for (const std::string& name : built_in_motions(body)) {
                const MotionStyle style{dice.between(0.5, 2), dice.between(0.6, longest_stride)};
                const Rig rig = with_built_in_motion(body, name, "clip", true, style);
                validate(rig, name);
                const std::vector<Key>& keys = rig.clips[0].keys;
                const Points first = skin(rig, keys.front().pose);
                VERIFY_BELOW(gap(first, skin(rig, keys.back().pose)), 1e-6);
                QVERIFY2(gap(first, skin(rig, keys[keys.size() / 7].pose)) > 0.004, name.c_str());
            }
        }
    }

    void feet_are_planted_and_take_turns() {
        const Rig rig = playing(rigged_bug(), "walk");
        std::vector<std::vector<bool>> resting;
        for (const CreatureLimb& leg : legs_in(rig))
            resting.push_back(rests(rig, leg));
        QCOMPARE(resting.size(), 6U);
        for (std::size_t key = 0; key < resting[0].size(); ++key) { // One of the two tripods always stands.
            const auto stands = [&](int a, int b, int c) {
                return resting[a][key] && resting[b][key] && resting[c][key];
            };
            QVERIFY(stands(0, 3, 4) || stands(1, 2, 5));
        }
        for (const std::vector<bool>& foot : resting)
            VERIFY_BELOW(std::ranges::count(foot, true), 0.75 * count_of(foot));
        for (const Key& key : rig.clips[0].keys)
            VERIFY_BELOW(std::abs(skin(rig, key.pose).row(1).minCoeff() - rig.mesh.positions.row(1).minCoeff()), 0.02);
    }

    void it_walks_forward_by_its_size_whichever_way_it_stands() {
        const Vec3 usual = travel_of(playing(rigged_bird(), "walk"));
        QVERIFY(usual.z() > 0.4 && usual.head<2>().isZero(1e-6));
        for (const Vec3& turn : {Vec3(0, std::numbers::pi / 2, 0), Vec3(std::numbers::pi / 2, 0, 0), Vec3(0, 2.4, 0)}) {
            const Transform placed = from_rotation_vector(turn) * Transform(Eigen::Scaling(30.0));
            VERIFY_BELOW((travel_of(playing(transformed(rigged_bird(), placed), "walk")) - placed * usual).norm(), 0.1);
        }
        const Rig styled = playing(rigged_bird(), "walk", {.speed = 2, .stride = 0.5});
        VERIFY_BELOW((2 * travel_of(styled) - usual).norm(), 1e-6);
        VERIFY_BELOW(styled.clips[0].keys.back().time, 0.55 * playing(rigged_bird(), "walk").clips[0].keys.back().time);
    }

    void a_quadruped_does_not_crouch() {
        const Rig rig = playing(rig_mesh(small_fox().mesh).rig, "walk");
        const double height = rig.skeleton[0].tail().y();
        for (const Vec3& place : path_of(rig, 0))
            VERIFY_BELOW(height - place.y(), 0.05 * height);
    }

    void feet_that_were_modelled_reaching_out_come_under_the_body() {
        Rig posed = bird();
        Pose pose(posed.skeleton.size());
        for (const char* thigh : {"leg_01.L", "leg_01.R"})
            pose[find_bone(posed.skeleton, thigh)].rotation = Eigen::AngleAxisd(-0.5, Vec3::UnitX());
        const Rig rig = with_built_in_motion(bound_in_pose(posed, pose), "walk", "walk", true);
        const int foot = find_bone(rig.skeleton, "leg_03.L");
        const std::vector<Vec3> path = path_of(rig, foot);
        double mean = 0;
        for (const Vec3& place : path)
            mean += place.z() / count_of(path);
        VERIFY_BELOW(mean, rig.skeleton[foot].tail().z() - 0.08);
    }

    void wings_beat_together() {
        const Rig rig = playing(rigged_bird(), "fly");
        const std::vector<Vec3> left = path_of(rig, find_role(rig.skeleton, {BodyPart::Wing, Side::Left, 1}));
        const std::vector<Vec3> right = path_of(rig, find_role(rig.skeleton, {BodyPart::Wing, Side::Right, 1}));
        const auto [lowest, highest] = std::ranges::minmax(left, {}, [](const Vec3& place) { return place.y(); });
        VERIFY_BELOW(0.3, highest.y() - lowest.y());
        for (std::size_t key = 0; key < left.size(); ++key)
            VERIFY_BELOW(std::abs(left[key].y() - right[key].y()), 1e-6);
    }

    void an_artists_walk_plays_on_our_rig() {
        const Rig artists = playing(bug(3), "walk");
        for (const double heading : {0.0, std::numbers::pi / 2}) {
            const Rig turned = transformed(artists, Transform(Eigen::AngleAxisd(heading, Vec3::UnitY())));
            const MotionSource source{"walk.fbx", turned.skeleton, turned.clips};
            const Rig ours = with_motion(rigged_bug(), source, source.clips[0]);
            for (std::size_t key = 0; key < ours.clips[0].keys.size(); key += 9)
                VERIFY_BELOW(
                    gap(skin(ours, ours.clips[0].keys[key].pose), skin(artists, artists.clips[0].keys[key].pose)),
                    0.035);
        }
    }

    void a_persons_walk_moves_a_birds_legs_in_turn() {
        const MotionSource walk = human_motion("walk");
        const Rig rig = with_motion(rigged_bird(), walk, walk.clips[0]);
        const std::vector<CreatureLimb> legs = legs_in(rig);
        const std::vector<Vec3> left = path_of(rig, legs.at(0).bones.back());
        const std::vector<Vec3> right = path_of(rig, legs.at(1).bones.back());
        QVERIFY(left[0].z() > right[0].z() + 0.1 && left[16].z() < right[16].z() - 0.1 && travel_of(rig).z() > 0.5);
    }

    void the_same_bones_simply_copy() {
        const Rig shark = with_random_clip(fish(), 3, 0.4);
        Rig whale = fish();
        for (Bone& bone : whale.skeleton)
            bone.joint = bone.joint.cwiseProduct(Vec3(3, 1, 2));
        const Rig copy = with_motion(whale, {"shark.glb", shark.skeleton, shark.clips}, shark.clips[0]);
        for (int bone = 0; bone < copy.bone_count(); ++bone)
            VERIFY_BELOW(
                copy.clips[0].keys[2].pose[bone].rotation.angularDistance(shark.clips[0].keys[2].pose[bone].rotation),
                1e-6);
    }

    void a_mirrored_rig_walks_forward() {
        for (Rig rig : {rigged_person(), rig_mesh(small_fox().mesh).rig, rigged_bird()}) {
            for (Bone& bone : rig.skeleton)
                bone.role = bone.role.mirrored();
            VERIFY_BELOW(0.3, travel_of(playing(rig, "walk")).z());
        }
    }
};

MARROW_TEST_CLASS(CreatureMotionTest);
#include "creature_motion_test.moc"
