#include "core/anatomy/role_finding.h"
#include "core/anatomy/standard_skeleton.h"
#include "core/animate/animate.h"
#include "core/animate/gaits.h"
#include "core/base/rotation.h"
#include "core/io/files.h"
#include "core/io/gltf/glb.h"
#include "core/io/motion/bvh.h"
#include "core/io/motion/motion_files.h"
#include "tests/support/check.h"
#include "tests/support/people.h"

using namespace marrow;
using namespace marrow::testing;
using enum BodyPart;

namespace {

/// What a convention calls the bones of a side, with % for that side's word.
struct Convention {
    std::array<QString, 2> sides;
    std::map<BodyPart, QString> names;
};

const std::array conventions{Convention{{"左", "右"},
                                        {{Hips, "下半身"},
                                         {Spine, "上半身"},
                                         {Neck, "首"},
                                         {Head, "頭"},
                                         {Shoulder, "%肩"},
                                         {UpperArm, "%腕"},
                                         {Forearm, "%ひじ"},
                                         {Hand, "%手首"},
                                         {IndexFinger, "%人指"},
                                         {MiddleFinger, "%中指"},
                                         {RingFinger, "%薬指"},
                                         {LittleFinger, "%小指"},
                                         {Thigh, "%足"},
                                         {Shin, "%ひざ"},
                                         {Foot, "%足首"},
                                         {Toes, "%つま先"}}},
                             Convention{{"left", "right"},
                                        {{Hips, "pelvis"},
                                         {Spine, "spine"},
                                         {Neck, "neck"},
                                         {Head, "head"},
                                         {Shoulder, "%_collar"},
                                         {UpperArm, "%_shoulder"},
                                         {Forearm, "%_elbow"},
                                         {Hand, "%_wrist"},
                                         {IndexFinger, "%_index"},
                                         {MiddleFinger, "%_middle"},
                                         {RingFinger, "%_ring"},
                                         {LittleFinger, "%_pinky"},
                                         {Thigh, "%_hip"},
                                         {Shin, "%_knee"},
                                         {Foot, "%_ankle"},
                                         {Toes, "%_foot"}}},
                             Convention{{"Left", "Right"},
                                        {{Hips, "SpineBase"},
                                         {Spine, "SpineMid"},
                                         {Neck, "Neck"},
                                         {Head, "Head"},
                                         {UpperArm, "Shoulder%"},
                                         {Forearm, "Elbow%"},
                                         {Hand, "Wrist%"},
                                         {Thigh, "Hip%"},
                                         {Shin, "Knee%"},
                                         {Foot, "Ankle%"},
                                         {Toes, "Foot%"}}}};

/// With no roles, and with a number for each bone that the convention has no name for.
MotionSource renamed(MotionSource source, const Convention& convention) {
    for (Bone& bone : source.skeleton) {
        const Role role = std::exchange(bone.role, {});
        QString name =
            convention.names.contains(role.part) ? convention.names.at(role.part) : "j" + QString::number(bone.id);
        name.replace("%", convention.sides[role.side == Side::Right ? 1 : 0]);
        bone.name =
            name.toStdString() + (is_segmented(role.part) && role.part != Neck ? std::to_string(role.segment + 1) : "");
    }
    return source;
}

/// Puts a bone that never turns between `below` and its parent.
void insert_bone(MotionSource& source, int below, const std::string& name, const Vec3& joint) {
    Rig rig{{}, source.skeleton, {}, source.clips};
    rig.skeleton.push_back(
        {.name = name, .parent = rig.skeleton[below].parent, .joint = joint, .id = unused_id(rig.skeleton)});
    rig.skeleton[below].parent = rig.bone_count() - 1;
    for (Pose* pose : all_poses(rig))
        pose->emplace_back();
    sort_bones(rig);
    source = {source.name, rig.skeleton, rig.clips};
}

const Rig& person_with_hands() {
    static const Rig rig = rig_mesh(small_person().mesh, {.fingers = Fingers::On}).rig;
    return rig;
}

/// The largest angle between the two motions on our person, over its bones and some keys.
double slip(const MotionSource& a, const MotionSource& b) {
    const Clip first = with_motion(person_with_hands(), a, a.clips[0]).clips[0];
    const Clip second = with_motion(person_with_hands(), b, b.clips[0]).clips[0];
    double most = 0;
    for (std::size_t key = 0; key < first.keys.size(); key += 8) {
        for (int bone = 0; bone < person_with_hands().bone_count(); ++bone)
            most = std::max(most,
                            first.keys[key].pose[bone].rotation.angularDistance(second.keys[key].pose[bone].rotation));
    }
    return most;
}

} // namespace

class ForeignSkeletonsTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void mmd_smpl_and_kinect_are_known_by_name() {
        const MotionSource walk = human_motion("walk");
        for (const Convention& convention : conventions) {
            Skeleton skeleton = renamed(walk, convention).skeleton;
            QVERIFY(recognise_roles(skeleton) == BodyKind::Humanoid);
            for (int bone = 0; bone < count_of(skeleton); ++bone) {
                if (convention.names.contains(walk.skeleton[bone].role.part))
                    QCOMPARE(to_text(skeleton[bone].role), to_text(walk.skeleton[bone].role));
            }
        }
    }

    void twist_bones_metacarpals_and_eyes_change_nothing() {
        const MotionSource plain = renamed(human_motion("run"), conventions[1]);
        MotionSource full = plain;
        const auto at = [&](const std::string& name) { return find_bone(full.skeleton, name); };
        for (const std::string side : {"left", "right"}) {
            const Vec3 wrist = full.skeleton[at(side + "_wrist")].joint;
            const Vec3 knuckle = full.skeleton[at(side + "_index1")].joint;
            insert_bone(full, at(side + "_wrist"), side + "_forearm_twist",
                        (full.skeleton[at(side + "_elbow")].joint + wrist) / 2);
            insert_bone(full, at(side + "_index1"), side + "_index0", 0.7 * wrist + 0.3 * knuckle);
        }
        const int head = at("head");
        const Vec3 eye = full.skeleton[head].joint + Vec3(0.03, 0.07, 0.09);
        aim_bone(full.skeleton[head], eye);
        full.skeleton.push_back({.name = "left_eye", .parent = head, .joint = eye, .id = unused_id(full.skeleton)});
        for (Key& key : full.clips[0].keys)
            key.pose.emplace_back();
        VERIFY_BELOW(slip(plain, full), 0.02);
    }

    void a_head_does_not_point_at_what_grows_on_it() {
        const Skeleton& plain = rigged_person().skeleton;
        const int head = find_role(plain, {BodyPart::Head});
        for (const BodyPart part : {BodyPart::Hair, BodyPart::Ear, BodyPart::Eye}) {
            Skeleton full = plain;
            const Vec3 root = plain[head].joint + Vec3(0.15, 0.25, 0);
            aim_bone(full[head], root);
            full.push_back({.name = "grown", .parent = head, .joint = root, .id = unused_id(full)});
            full.back().role = {part, Side::Left};
            const Vec3 tip = body_joints_of(full, BodyKind::Humanoid)->at(BodyJoint::HeadTip);
            VERIFY_BELOW(std::abs(tip.x() - plain[head].joint.x()), 0.01);
        }
    }

    void a_pelvis_beside_the_spine_leads_the_hips() {
        MotionSource source = renamed(human_motion("walk"), conventions[0]);
        insert_bone(source, 0, "センター", source.skeleton[0].joint);
        source.skeleton[find_bone(source.skeleton, "上半身1")].parent = 0;
        QCOMPARE(suggest_bone_map(rigged_person(), source).at("hips"), "下半身");
    }

    void a_collapsed_rest_pose_keeps_a_held_fist() {
        const MotionSource run = human_motion("run");
        // Each limb is laid along +X, and its top bone turns it back in every key.
        MotionSource flat = run;
        for (const Role& top : {Role{Thigh, Side::Left}, Role{Thigh, Side::Right}}) {
            const int thigh = find_role(flat.skeleton, top);
            const Quat laid = turn_between(-Vec3::UnitY(), Vec3::UnitX());
            for (int bone = thigh; bone < thigh + 4; ++bone) {
                flat.skeleton[bone].joint =
                    run.skeleton[thigh].joint + laid * (run.skeleton[bone].joint - run.skeleton[thigh].joint);
                for (Key& key : flat.clips[0].keys)
                    key.pose[bone].rotation =
                        (bone == thigh ? Quat::Identity() : laid) * key.pose[bone].rotation * laid.conjugate();
            }
        }
        QVERIFY(!reference_pose(flat, flat.clips[0]).is_rest);
        const Rig rig = with_motion(person_with_hands(), flat, flat.clips[0]);
        const int finger = find_role(rig.skeleton, {MiddleFinger, Side::Left, 1});
        VERIFY_BELOW(0.7, rotation_vector(rig.clips[0].keys[5].pose[finger].rotation).norm());
    }

    void a_vrm_animation_is_read_by_its_roles() {
        const Scratch scratch;
        // One second in which the right upper arm turns by a quarter about Z: two times, and two quaternions.
        const std::array<float, 10> keys{0, 1, 0, 0, 0, 1, 0, 0, 0.70710678F, 0.70710678F};
        const std::string bytes(reinterpret_cast<const char*>(keys.data()), sizeof keys);
        const Skeleton skeleton = human_motion("idle").skeleton;
        const std::map<BodyPart, std::string> words{{Hips, "hips"},         {Spine, "spine"},      {Head, "head"},
                                                    {UpperArm, "UpperArm"}, {Forearm, "LowerArm"}, {Hand, "Hand"},
                                                    {Thigh, "UpperLeg"},    {Shin, "LowerLeg"},    {Foot, "Foot"}};
        QStringList nodes;
        QStringList roles;
        for (int bone = 0; bone < count_of(skeleton); ++bone) {
            const Bone& own = skeleton[bone];
            const Vec3 offset = own.joint - (own.parent < 0 ? Vec3::Zero() : skeleton[own.parent].joint);
            QStringList children;
            for (int child = 0; child < count_of(skeleton); ++child) {
                if (skeleton[child].parent == bone)
                    children << QString::number(child);
            }
            nodes << QString(R"({"translation":[%1,%2,%3],"children":[%4]})")
                         .arg(offset.x())
                         .arg(offset.y())
                         .arg(offset.z())
                         .arg(children.join(","));
            const QString side = own.role.side == Side::Left ? "left" : own.role.side == Side::Right ? "right" : "";
            if (words.contains(own.role.part) && own.role.segment == 0)
                roles << QString(R"("%1%2":{"node":%3})").arg(side, words.at(own.role.part).c_str()).arg(bone);
        }
        const QString json =
            QString(R"({"asset":{"version":"2.0"},"scenes":[{"nodes":[0]}],"nodes":[%1],"buffers":[{"byteLength":40}],)"
                    R"("bufferViews":[{"buffer":0,"byteLength":40}],"accessors":[)"
                    R"({"bufferView":0,"componentType":5126,"count":2,"type":"SCALAR"},)"
                    R"({"bufferView":0,"byteOffset":8,"componentType":5126,"count":2,"type":"VEC4"}],)"
                    R"("animations":[{"samplers":[{"input":0,"output":1}],)"
                    R"("channels":[{"sampler":0,"target":{"node":%2,"path":"rotation"}}]}],)"
                    R"("extensions":{"VRMC_vrm_animation":{"humanoid":{"humanBones":{%3}}}}})")
                .arg(nodes.join(","))
                .arg(find_role(skeleton, {UpperArm, Side::Right}))
                .arg(roles.join(","));
        write_file(scratch / "bow.vrma", Glb{nlohmann::json::parse(json.toStdString()), bytes}.to_glb());
        Warnings warnings;
        const MotionSource source = load_motion(scratch / "bow.vrma", {}, warnings);
        const Rig rig = with_motion(rigged_person(), source, source.clips[0]);
        const int arm = find_role(rig.skeleton, {UpperArm, Side::Right});
        VERIFY_BELOW(
            1.3, rig.clips[0].keys.back().pose[arm].rotation.angularDistance(rig.clips[0].keys[0].pose[arm].rotation));
    }

    void a_bvh_row_of_the_wrong_length_is_refused_by_its_line() {
        const MotionSource wave = human_motion("wave");
        const QStringList lines = QString::fromStdString(bvh_text(wave.skeleton, wave.clips[0])).trimmed().split('\n');
        const auto read = [](const QStringList& text) {
            Warnings warnings;
            return parse_bvh(text.join('\n').toStdString(), "wave.bvh", "wave", warnings);
        };
        Dice dice(2);
        for (int trial = 0; trial < 12; ++trial) {
            QStringList damaged = lines;
            const int line = count_of(lines) - count_of(wave.clips[0].keys) + (trial < 2 ? 0 : dice.below(80));
            const QString row = lines[line].trimmed();
            damaged[line] = trial % 2 == 0 ? row + " 1.5" : row.left(row.lastIndexOf(' '));
            VERIFY_MENTIONS(refusal([&] { read(damaged); }), QString("line %1:").arg(line + 1));
        }
        QStringList wrapped = lines;
        for (QString& row : std::span(wrapped.data(), wrapped.size()).last(50))
            row[row.indexOf(' ', row.size() / 2)] = '\n';
        QCOMPARE(read(wrapped).clips[0].keys.size(), wave.clips[0].keys.size());
    }
};

MARROW_TEST_CLASS(ForeignSkeletonsTest);
#include "foreign_skeletons_test.moc"
