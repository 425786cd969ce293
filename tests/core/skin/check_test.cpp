#include "core/anatomy/standard_skeleton.h"
#include "core/autorig/marker_doubts.h"
#include "core/skin/check.h"
#include "core/skin/skin_probe.h"
#include "tests/support/check.h"
#include "tests/support/people.h"

#include <random>

using namespace marrow;
using namespace marrow::testing;

namespace {

int bone_of(BodyPart part, Side side = Side::Centre) {
    return find_role(rigged_person().skeleton, {part, side});
}

/// With no cause if there is none such.
Warning finding_in(const Rig& rig, WarningKind kind) {
    const std::vector<Warning> findings = check_rig(rig).findings;
    const auto found = std::ranges::find(findings, kind, &Warning::kind);
    return found == findings.end() ? Warning() : *found;
}

/// With all the skin that one bone leads given to another.
Rig rebound(int from, int to) {
    Rig rig = rigged_person();
    for (int vertex = 0; vertex < rig.mesh.vertex_count(); ++vertex) {
        if (rig.weights.leading_bone(vertex) == from)
            rig.weights.set_rigid(vertex, to);
    }
    return rig;
}

} // namespace

class CheckTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void a_sound_rig_has_no_findings_wherever_it_stands() {
        const RigCheck check = check_rig(rigged_person());
        QVERIFY(check.findings.empty());
        const Rig moved =
            transformed(rigged_person(), Eigen::Translation3d(5, 1, 2) *
                                             Eigen::AngleAxisd(1, Vec3(1, 2, 3).normalized()) * Eigen::Scaling(100.0));
        QVERIFY(check_rig(moved).findings.empty());
        VERIFY_BELOW(std::abs(check_rig(moved).torn_percent - check.torn_percent), 0.2);
        QVERIFY(check_rig(tube(3)).findings.empty());
        QVERIFY(check_rig(small_fox()).findings.empty());
    }

    void skin_that_follows_a_far_bone_is_named_and_mended() {
        for (const auto& [part, name] : {std::pair{BodyPart::Foot, "left foot"}, {BodyPart::Shin, "left shin"}}) {
            Rig rig = rebound(bone_of(part, Side::Left), bone_of(BodyPart::Hand, Side::Right));
            const Warning finding = finding_in(rig, WarningKind::StraySkin);
            VERIFY_MENTIONS(finding.cause.c_str(), name);
            VERIFY_MENTIONS(finding.cause.c_str(), "follows the right hand");
            QVERIFY(!finding.vertices.empty() && !finding.pose.empty());
            mend_strays(rig);
            QVERIFY(finding_in(rig, WarningKind::StraySkin).cause.empty());
        }
        Rig sound = rigged_person();
        mend_strays(sound);
        QVERIFY(sound.weights == rigged_person().weights);
    }

    void noisy_weights_tear() {
        for (const unsigned seed : {1U, 2U}) {
            Rig rig = rigged_person();
            std::mt19937 random(seed);
            const int thigh = bone_of(BodyPart::Thigh, Side::Left);
            for (int vertex = 0; vertex < rig.mesh.vertex_count(); ++vertex) {
                if (rig.weights.leading_bone(vertex) == thigh && random() % 2 == 0)
                    rig.weights.set_rigid(vertex, bone_of(BodyPart::Hips));
            }
            VERIFY_MENTIONS(finding_in(rig, WarningKind::TornSkin).cause.c_str(), "left thigh");
        }
    }

    void a_layer_with_other_weights_parts() {
        const Rig& body = rigged_person();
        const Points suit = body.mesh.positions +
                            0.01 * area_vectors(body.mesh.positions, body.mesh.triangles()).colwise().normalized();
        Rig rig = body;
        rig.mesh = joined(body.mesh, reposed(body.mesh, suit));
        std::vector<int> sources = all_indices(2 * body.mesh.vertex_count());
        for (int& source : sources)
            source %= body.mesh.vertex_count();
        rig.weights = body.weights.gathered(sources);
        QVERIFY(finding_in(rig, WarningKind::PartedLayers).cause.empty());
        for (int vertex = body.mesh.vertex_count(); vertex < rig.mesh.vertex_count(); ++vertex) {
            if (rig.weights.leading_bone(vertex) == bone_of(BodyPart::Shin, Side::Left))
                rig.weights.set_rigid(vertex, bone_of(BodyPart::Thigh, Side::Left));
        }
        VERIFY_MENTIONS(finding_in(rig, WarningKind::PartedLayers).cause.c_str(), "left thigh");
    }

    void a_piece_that_comes_off_is_found() {
        // A pad that is sunk into the forearm, and stays with the arm's upper bone.
        const Rig& body = rigged_person();
        const Bone& forearm = body.skeleton[bone_of(BodyPart::Forearm, Side::Left)];
        const Mesh pad = transformed(tube(2, 6).mesh, Eigen::Translation3d(forearm.tail() + Vec3(-0.07, 0.01, 0)) *
                                                          Eigen::Scaling(0.2, 0.15, 0.2));
        Rig rig = body;
        rig.mesh = joined(body.mesh, pad);
        std::vector<int> sources = all_indices(body.mesh.vertex_count());
        sources.resize(rig.mesh.vertex_count());
        rig.weights = body.weights.gathered(sources);
        for (const BodyPart part : {BodyPart::Forearm, BodyPart::UpperArm}) {
            for (int vertex = body.mesh.vertex_count(); vertex < rig.mesh.vertex_count(); ++vertex)
                rig.weights.set_rigid(vertex, bone_of(part, Side::Left));
            QCOMPARE(finding_in(rig, WarningKind::PartedLayers).cause.starts_with("A piece comes off"),
                     part == BodyPart::UpperArm);
        }
    }

    void misplaced_joints_are_named() {
        Rig rig = rigged_person();
        rig.skeleton[bone_of(BodyPart::Forearm, Side::Right)].joint.z() += 0.3;
        VERIFY_MENTIONS(finding_in(rig, WarningKind::JointOutside).cause.c_str(), "right forearm");
        QVERIFY(std::ranges::count(check_rig(rig, SkinCovers::PartOfIt).findings, WarningKind::JointOutside,
                                   &Warning::kind) == 0);
        rig = rigged_person();
        for (const BodyPart part : {BodyPart::Shin, BodyPart::Foot})
            rig.skeleton[bone_of(part, Side::Right)].joint = rig.skeleton[bone_of(part, Side::Left)].joint;
        VERIFY_MENTIONS(finding_in(rig, WarningKind::SharedLimb).cause.c_str(), "left shin and the right shin");
        rig = rigged_person();
        for (Bone& bone : rig.skeleton)
            bone.role = bone.role.mirrored();
        QVERIFY(!finding_in(rig, WarningKind::SwappedSides).cause.empty());
    }

    void each_marker_is_named_if_it_is_outside_or_on_the_wrong_side() {
        const Rig& rig = rigged_person();
        const FoundBody found = find_body(rig.mesh, "hero", body_network(), {});
        const std::vector<BodyMarker> markers = markers_of(found.joints);
        QVERIFY(doubts_about_markers(markers, found, rig.mesh).warnings.empty());
        for (const BodyMarker& marker : markers) {
            const auto doubts_at = [&](const Vec3& place) {
                return doubts_about_markers(std::vector<BodyMarker>{{marker.name, place}}, found, rig.mesh).warnings;
            };
            VERIFY_MENTIONS(doubts_at(marker.place + Vec3(0, 0, 0.5)).at(0).cause.c_str(),
                            (marker.name + " lies outside").c_str());
            if (marker.name.find('_') != std::string::npos)
                QCOMPARE(doubts_at(marker.place.cwiseProduct(Vec3(-1, 1, 1))).at(0).kind, WarningKind::SwappedSides);
        }
    }

    void markers_raise_the_confidence_only_if_they_were_moved_and_are_not_in_doubt() {
        const auto rig_with = [](const std::vector<BodyMarker>& markers) {
            return rig_mesh(small_person().mesh, {.stance = Stance::Keep, .markers = markers});
        };
        const RiggedCharacter unaided = rig_with({});
        const std::vector<BodyMarker> own = unaided.markers;
        const RiggedCharacter same = rig_with(own);
        QCOMPARE(same.warnings.size(), unaided.warnings.size());
        VERIFY_BELOW(std::abs(same.evidence.worst_spread - unaided.evidence.worst_spread), 1e-5);

        std::vector<BodyMarker> exchanged = own;
        std::swap(std::ranges::find(exchanged, "left_knee", &BodyMarker::name)->place,
                  std::ranges::find(exchanged, "left_ankle", &BodyMarker::name)->place);
        const RiggedCharacter mangled = rig_with(exchanged);
        VERIFY_MENTIONS(mangled.warnings.at(0).cause.c_str(), "at each other's joints");
        VERIFY_BELOW(0.1, mangled.evidence.worst_spread);

        std::vector<BodyMarker> in_centimetres = own;
        for (BodyMarker& marker : in_centimetres)
            marker.place *= 100;
        const RiggedCharacter adrift = rig_with(in_centimetres);
        VERIFY_BELOW(chance_of_sound(adrift.evidence, BodyKind::Humanoid), 0.05);
        QCOMPARE(std::ranges::count(adrift.warnings, WarningKind::Unit, &Warning::kind), 0);
    }
};

MARROW_TEST_CLASS(CheckTest);
#include "check_test.moc"
