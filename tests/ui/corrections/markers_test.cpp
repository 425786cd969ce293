#include "core/io/load/load_asset.h"
#include "core/jobs/rigging.h"
#include "tests/support/animals.h"
#include "tests/support/people.h"
#include "tests/ui/artist.h"

#include <QMouseEvent>

using namespace marrow;
using namespace marrow::testing;
using namespace marrow::ui;

namespace {

Vec3 marker(Artist& artist, const std::string& name) {
    const std::vector<BodyMarker>& markers = artist.window.marking().markers();
    const auto found = std::ranges::find(markers, name, &BodyMarker::name);
    if (found == markers.end())
        qFatal("There is no marker %s.", name.c_str());
    return found->place;
}

void move_mouse(Artist& artist, const QPointF& pixel, Qt::KeyboardModifiers modifiers = {}) {
    QMouseEvent move(QEvent::MouseMove, pixel, artist.viewport()->mapToGlobal(pixel), Qt::NoButton, Qt::LeftButton,
                     modifiers);
    QCoreApplication::sendEvent(artist.viewport(), &move);
}

Project rigged(const Mesh& mesh) {
    Project project;
    project.examples = one_example(mesh, "hero.obj");
    return rig_project(project, source_models()).project;
}

} // namespace

class WindowMarkersTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void the_rig_follows_a_marker_on_both_sides_during_the_drag() {
        Artist artist(outfitted_project());
        artist.click(artist.find("markers"));
        QVERIFY(artist.viewport()->scene().is_x_ray);
        QCOMPARE(artist.window.marking().markers().size(), 18U);
        const Vec3 knee = marker(artist, "left_knee");
        const QPoint goal = artist.pixel_of(knee - Vec3(0, 0.1, 0));
        QTest::mousePress(artist.viewport(), Qt::LeftButton, {}, artist.pixel_of(knee));
        move_mouse(artist, goal);
        const Rig during = *artist.viewport()->scene().rig;
        for (const Side side : both_sides) {
            const int shin = find_role(during.skeleton, {BodyPart::Shin, side});
            VERIFY_BELOW(std::abs(during.skeleton[shin].joint.y() - knee.y() + 0.1), 0.01);
            for (int vertex = 0; vertex < during.mesh.vertex_count(); ++vertex) {
                if (std::abs(during.mesh.positions(1, vertex) - knee.y() + 0.04) < 0.02)
                    VERIFY_BELOW(during.weights.weight(vertex, shin), 0.5);
            }
        }
        QTest::mouseRelease(artist.viewport(), Qt::LeftButton, {}, goal);
        artist.settle();
        VERIFY_BELOW(artist.bone(BodyPart::Shin, Side::Right).joint.y(), knee.y() - 0.07);

        artist.press(Qt::Key_X);
        const double toes = artist.bone(BodyPart::Toes, Side::Left).joint.y();
        const Vec3 ankle = marker(artist, "left_ankle");
        artist.drag(artist.pixel_of(ankle), artist.pixel_of(ankle + Vec3(0, 0.09, 0)));
        VERIFY_BELOW(artist.bone(BodyPart::Foot, Side::Right).joint.y() + 0.06,
                     artist.bone(BodyPart::Foot, Side::Left).joint.y());
        VERIFY_BELOW(std::abs(artist.bone(BodyPart::Toes, Side::Left).joint.y() - toes), 0.015);
    }

    void a_marker_lands_in_the_arm_within_its_sleeve_and_moves_in_depth() {
        const Vec3 elbow = small_person().skeleton[find_bone(small_person().skeleton, "arm_02.L")].joint;
        const Vec3 wrist = small_person().skeleton[find_bone(small_person().skeleton, "arm_03.L")].joint;
        const Vec3 forward(0, 0, 0.04);
        Artist artist(rigged(with_object(small_person().mesh, rod(elbow + forward, wrist + forward, 0.11), "Sleeve")));
        artist.click(artist.find("markers"));
        const Vec3 goal = artist.bench.document.project().standing * Vec3((elbow + wrist) / 2);
        QTest::mousePress(artist.viewport(), Qt::LeftButton, {}, artist.pixel_of(marker(artist, "left_elbow")));
        move_mouse(artist, artist.pixel_of(goal));
        VERIFY_BELOW((marker(artist, "left_elbow") - goal).norm(), 0.012);
        move_mouse(artist, artist.pixel_of(goal) - QPoint(0, 10), Qt::ShiftModifier);
        const Vec3 moved = marker(artist, "left_elbow") - goal;
        QVERIFY(moved.z() < -0.015 && moved.head<2>().norm() < 0.01);
        QTest::keyClick(artist.viewport(), Qt::Key_Escape);
        QVERIFY(artist.bench.document.project().rigging->markers.empty());
    }

    void a_creatures_limbs_have_markers() {
        Artist artist(rigged(bird().mesh));
        artist.click(artist.find("markers"));
        const Bone knee = artist.bone(BodyPart::Shin, Side::Left);
        const Vec3 goal = (2 * knee.joint + knee.tail()) / 3;
        artist.drag(artist.pixel_of(marker(artist, knee.name)), artist.pixel_of(goal));
        QCOMPARE(artist.rig()->body, BodyKind::Free);
        for (const Side side : both_sides)
            VERIFY_BELOW(std::abs(artist.bone(BodyPart::Shin, side).joint.y() - goal.y()),
                         0.2 * (knee.joint - goal).norm());
    }

    void a_landmark_is_mirrored_and_answered_before_the_transfer_ends() {
        Project project;
        project.transfer_source = std::make_shared<const Rig>(rigged_person());
        project.examples = one_example(rigged_person().mesh, "target");
        Artist artist(project);
        artist.press(Qt::Key_2, Qt::ControlModifier);
        artist.choose("route", "Joints");
        artist.press(Qt::Key_7);
        const Vec3 knee =
            rigged_person().skeleton[find_role(rigged_person().skeleton, {BodyPart::Shin, Side::Left})].joint;
        auto* source = artist.find<Viewport>("source_viewport");
        artist.click(source, source->camera().to_pixel(knee).toPoint());
        QTest::mouseClick(artist.viewport(), Qt::LeftButton, {}, artist.pixel_of(knee - Vec3(0, 0.07, 0)));
        QVERIFY(artist.bench.solver.is_running());
        QCOMPARE(artist.bench.document.project().landmarks.size(), 2U);
        for (int answer = 0; answer < 2; ++answer, artist.settle()) {
            for (const Side side : both_sides)
                VERIFY_BELOW(std::abs(artist.bone(BodyPart::Shin, side).joint.y() - knee.y() + 0.07), 0.025);
        }
        artist.window.transferring().remove_landmark(0);
        QVERIFY(artist.bench.document.project().landmarks.empty());
    }
};

MARROW_TEST_CLASS(WindowMarkersTest);
#include "markers_test.moc"
