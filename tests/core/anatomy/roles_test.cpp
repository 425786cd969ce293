#include "core/anatomy/role_finding.h"
#include "core/anatomy/standard_skeleton.h"
#include "core/io/export.h"
#include "core/io/load/load_asset.h"
#include "core/rig/edit/edits.h"
#include "tests/support/check.h"
#include "tests/support/people.h"
#include "tests/support/shapes.h"

#include <set>

using namespace marrow;
using namespace marrow::testing;

namespace {

bool has_each_role_once(const Skeleton& skeleton) {
    std::set<Role> roles;
    return std::ranges::all_of(
        skeleton, [&](const Bone& bone) { return !bone.role.is_known() || roles.insert(bone.role).second; });
}

} // namespace

class RolesTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void every_role_is_spelled_and_read_back() {
        Dice dice(1);
        for (int trial = 0; trial < 500; ++trial) {
            const Role role{static_cast<BodyPart>(1 + dice.below(static_cast<int>(BodyPart::Prop))),
                            static_cast<Side>(dice.below(3)), dice.below(3), dice.below(4)};
            QCOMPARE(parse_role(to_text(role)), role);
            QCOMPARE(role.mirrored().mirrored(), role);
        }
        for (const char* text :
             {"left_", "thigh#", "thigh#-1", "thigh.1#2", "left_right_ear", "#1", "spine.99999999999"})
            QVERIFY2(!parse_role(text), text);
    }

    void a_name_is_read_by_whole_words() {
        for (const char* name :
             {"eyebrow_L", "EyeBrow.L",     "eyelid_R",   "LeftEyeLash", "ponytail",   "Pony_Tail_01", "twintail",
              "forehead",  "HeadBand",      "headphones", "earring_L",   "Ear_Ring.R", "string_L",     "spring_R",
              "armor_L",   "ShoulderPad_L", "handle_R",   "swing_L",     "detail",     "ship",         "whip",
              "necklace",  "kneecap_l",     "balloon_L",  "legend_R",    "toenail_L"})
            QVERIFY2(!role_from_name(name).is_known(), name);
        using enum BodyPart;
        for (const auto& [name, part] :
             std::initializer_list<std::pair<const char*, BodyPart>>{{"eyeball_L", Eye},
                                                                     {"LeftEyeBall", Eye},
                                                                     {"ball_l", Toes},
                                                                     {"lefttoebase", Toes},
                                                                     {"Toes.R", Toes},
                                                                     {"mixamorig:LeftUpLeg", Thigh},
                                                                     {"upperleg_r", Thigh},
                                                                     {"lefthandindex1", IndexFinger},
                                                                     {"f_middle.01.L", MiddleFinger},
                                                                     {"Bip01 R Finger3", RingFinger},
                                                                     {"lShldrBend", UpperArm},
                                                                     {"LEFTFOREARM", Forearm},
                                                                     {"Pig_Head", Head},
                                                                     {"hips", Hips},
                                                                     {"tail3", Tail},
                                                                     {"wings_L", Wing},
                                                                     {"Ear.L", Ear}})
            QVERIFY2(role_from_name(name).part == part, name);
    }

    void no_edit_gives_two_bones_one_role() {
        Dice dice(2);
        Rig rig = rigged_person();
        for (int edit = 0; edit < 16; ++edit) {
            const int bone = dice.below(rig.bone_count());
            const Vec3 place = rig.skeleton[bone].tail();
            rig = edit % 2 == 0 ? split_bone(rig, bone, Sides::Both) : add_bone(rig, bone, place, Sides::Both);
            QVERIFY(has_each_role_once(rig.skeleton));
        }
        QVERIFY(body_joints_of(rig.skeleton, rig.body));
    }

    void a_split_spine_is_a_longer_spine() {
        const Rig rig = split_bone(rigged_person(), find_role(rigged_person().skeleton, {BodyPart::Spine}));
        const std::vector<int> spine = segments_of(rig.skeleton, {BodyPart::Spine});
        QCOMPARE(spine.size(), 4U);
        for (int segment = 0; segment < 4; ++segment)
            QCOMPARE(rig.skeleton[spine[segment]].role.segment, segment);
    }

    void a_typed_name_outlasts_every_convention() {
        const Scratch scratch;
        const int head = find_role(rigged_person().skeleton, {BodyPart::Head});
        Rig rig = add_bone(rigged_person(), head, rigged_person().skeleton[head].joint + Vec3(0, 0, 0.05));
        rig = rename_bone(rig, find_bone_id(rig.skeleton, unused_id(rigged_person().skeleton)), "jaw");
        rig = rename_bone(rig, find_bone(rig.skeleton, "hand.L"), "hook");
        for (const Naming naming : {Naming::Marrow, Naming::Mixamo, Naming::Unreal}) {
            Warnings warnings;
            StagedFiles files;
            stage_export(rig, scratch / "a.glb", {.naming = naming}, files, warnings);
            files.commit();
            VERIFY_MENTIONS(QString::fromStdString(warnings.at(0)), "\"hook\" for");
            const Skeleton back = load_rig(scratch / "a.glb", {}, warnings).skeleton;
            QCOMPARE(back.at(back.at(find_bone(back, "jaw")).parent).name, name_of_role({BodyPart::Head}, naming));
            QCOMPARE(back.at(find_bone(back, "hook")).role, (Role{BodyPart::Hand, Side::Left}));
        }
    }
};

MARROW_TEST_CLASS(RolesTest);
#include "roles_test.moc"
