#include "tests/support/check.h"
#include "tests/ui/artist.h"
#include "ui/tools/pose_tool.h"

#include <QAction>
#include <QApplication>

using namespace marrow;
using namespace marrow::testing;
using namespace marrow::ui;

namespace {

bool undoes_and_redoes(Artist& artist, const std::shared_ptr<const Rig>& before) {
    const auto after = artist.rig();
    artist.press(Qt::Key_Z, Qt::ControlModifier);
    const bool undone = artist.rig() == before;
    artist.press(Qt::Key_Z, Qt::ControlModifier | Qt::ShiftModifier);
    return after != before && undone && artist.rig() == after;
}

} // namespace

class WindowEditTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void keys_add_split_merge_and_delete_bones() {
        for (const auto& [key, change] :
             {std::pair(Qt::Key_A, 1), {Qt::Key_S, 1}, {Qt::Key_M, -1}, {Qt::Key_Delete, -1}}) {
            Artist artist(false);
            const auto before = artist.rig();
            const int bone = artist.select_a_joint();
            QCOMPARE(artist.bench.selected_bone(), bone);
            artist.press(key);
            QVERIFY((artist.rig()->bone_count() - before->bone_count()) * change > 0);
            QVERIFY(undoes_and_redoes(artist, before));
        }
    }

    void a_dragged_joint_stays_where_it_was_put_when_the_solver_refines() {
        Artist artist(true);
        const auto before = artist.rig();
        artist.press(Qt::Key_W);
        const Bone bone = before->skeleton[artist.select_a_joint()];
        const QPoint goal = artist.pixel_of(bone.joint) + QPoint(0, 12);
        artist.drag(artist.pixel_of(bone.joint), goal);
        const Bone moved = artist.rig()->skeleton.at(find_bone_id(artist.rig()->skeleton, bone.id));
        VERIFY_BELOW(pixel_distance(artist.pixel_of(moved.joint), goal), 2);
        QVERIFY(undoes_and_redoes(artist, before));
    }

    void a_bone_is_renamed() {
        Artist artist(false);
        const auto before = artist.rig();
        const int bone = artist.select_a_joint();
        artist.press(Qt::Key_F2);
        QTest::keyClicks(QApplication::focusWidget(), "wishbone");
        QTest::keyClick(QApplication::focusWidget(), Qt::Key_Return);
        artist.settle();
        VERIFY_MENTIONS(artist.rig()->skeleton[bone].name.c_str(), "wishbone");
        QVERIFY(undoes_and_redoes(artist, before));
    }

    void another_bone_becomes_the_root() {
        Artist artist(false);
        const auto before = artist.rig();
        const int id = before->skeleton[artist.select_a_joint()].id;
        artist.window.findChild<QAction*>("make_root")->trigger();
        QCOMPARE(artist.rig()->skeleton[0].id, id);
        QVERIFY(undoes_and_redoes(artist, before));
    }

    void a_bone_dragged_onto_another_becomes_its_child() {
        Artist artist(false);
        const auto before = artist.rig();
        const QTreeWidgetItem* root = artist.find<QTreeWidget>("bones")->topLevelItem(0);
        const QTreeWidgetItem* row = root->child(0)->child(0);
        const std::string name = row->text(0).toStdString();
        artist.drag_row(row, root);
        QCOMPARE(artist.rig()->skeleton.at(find_bone(artist.rig()->skeleton, name)).parent, 0);
        QVERIFY(undoes_and_redoes(artist, before));
    }

    void a_pulled_limb_follows_the_mouse() {
        Artist artist(false);
        const Skeleton skeleton = artist.rig()->skeleton;
        const int foot =
            std::ranges::min(all_indices(count_of(skeleton)), {}, [&](int bone) { return skeleton[bone].tail().y(); });
        artist.press(Qt::Key_E);
        const QPoint goal = artist.pixel_of(skeleton[foot].tail()) + QPoint(10, -25);
        artist.drag(artist.pixel_of(skeleton[foot].tail()), goal);
        const Vec3 tip = skinning_transforms(skeleton, artist.bench.pose())[foot] * skeleton[foot].tail();
        VERIFY_BELOW(pixel_distance(artist.pixel_of(tip), goal), 4);
        artist.press(Qt::Key_Z, Qt::ControlModifier);
        QVERIFY(!artist.bench.view->pose);
    }

    void a_stroke_adds_weight_and_keeps_the_rig_valid() {
        Artist artist(false);
        const auto before = artist.rig();
        const int bone = artist.select_a_joint();
        artist.press(Qt::Key_B);
        const QPoint back = artist.pixel_of(before->skeleton[0].joint);
        artist.drag(back, back + QPoint(-40, 5));
        double gain = 0;
        for (int vertex = 0; vertex < before->mesh.vertex_count(); ++vertex)
            gain += artist.rig()->weights.weight(vertex, bone) - before->weights.weight(vertex, bone);
        VERIFY_BELOW(0.2, gain);
        QCOMPARE(refusal([&] { validate(*artist.rig(), "painted"); }), "");
        QVERIFY(undoes_and_redoes(artist, before));
    }

    void shortcuts_wait_for_the_end_of_a_stroke() {
        Artist artist(false);
        const auto before = artist.rig();
        artist.select_a_joint();
        artist.press(Qt::Key_B);
        const QPoint back = artist.pixel_of(before->skeleton[0].joint);
        QTest::mousePress(artist.viewport(), Qt::LeftButton, {}, back);
        for (const Qt::Key key : {Qt::Key_S, Qt::Key_Delete, Qt::Key_K})
            artist.press(key);
        QTest::mouseRelease(artist.viewport(), Qt::LeftButton, {}, back);
        QCOMPARE(artist.bench.document.history().count(), 1);
        QVERIFY(undoes_and_redoes(artist, before));
    }

    void posing_and_orbiting_upload_no_vertices_and_a_pose_is_keyed() {
        Artist artist(false);
        const auto before = artist.rig();
        const int bone = artist.select_a_joint();
        artist.press(Qt::Key_E);
        const int uploads = artist.viewport()->vertex_uploads();
        const QPolygonF ring = PoseTool::ring(*artist.viewport(), 3);
        artist.drag(ring[0].toPoint(), ring[ring.size() / 8].toPoint());
        VERIFY_BELOW(0.2, artist.bench.pose()[bone].rotation.angularDistance(Quat::Identity()));
        const double yaw = artist.viewport()->camera().yaw;
        artist.drag({20, 120}, {90, 120});
        QVERIFY(artist.viewport()->camera().yaw != yaw);
        QCOMPARE(artist.viewport()->vertex_uploads(), uploads);

        artist.press(Qt::Key_K);
        QCOMPARE(artist.rig()->clips.size(), before->clips.size() + 1);
        QVERIFY(undoes_and_redoes(artist, before));
    }

    void the_slider_changes_the_bone_count() {
        Artist artist(false);
        const auto before = artist.rig();
        QTest::keyClick(artist.find("bone_count"), Qt::Key_Left);
        QTRY_VERIFY_WITH_TIMEOUT(artist.bench.document.project().rig != before, 600'000);
        artist.settle();
        QCOMPARE(artist.rig()->bone_count(), before->bone_count() - 1);
        QVERIFY(undoes_and_redoes(artist, before));
    }
};

MARROW_TEST_CLASS(WindowEditTest);
#include "edit_test.moc"
