#include "core/io/load/load_asset.h"
#include "core/rig/skinning/skinning.h"
#include "tests/support/people.h"
#include "tests/ui/artist.h"

#include <QCheckBox>
#include <QTabWidget>

using namespace marrow;
using namespace marrow::testing;
using namespace marrow::ui;

namespace {

QTreeWidgetItem* choose_object(Artist& artist, const QString& name) {
    artist.find<QTabWidget>("lists")->setCurrentIndex(1);
    auto* list = artist.find<QTreeWidget>("objects");
    QTreeWidgetItem* row = list->findItems(name, Qt::MatchExactly).at(0);
    artist.click(list->viewport(), list->visualItemRect(row).center());
    return row;
}

} // namespace

class WindowObjectsTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void objects_are_hidden_isolated_attached_and_ignored() {
        Artist artist(outfitted_project());
        const std::vector<int> plait = vertices_named(artist.rig()->mesh, "Plait");
        const QPoint chest = artist.pixel_of(gather(artist.rig()->mesh.positions, plait).rowwise().mean());
        QVERIFY(!std::ranges::binary_search(plait, artist.viewport()->pick(chest)->vertex));
        choose_object(artist, "Plait");
        artist.click(artist.find("isolate"));
        QVERIFY(std::ranges::binary_search(plait, artist.viewport()->pick(chest)->vertex));
        const QImage isolated = artist.viewport()->grabFramebuffer();
        artist.click(artist.find("show_all"));
        QVERIFY(artist.viewport()->grabFramebuffer() != isolated);
        choose_object(artist, "Plait")->setCheckState(0, Qt::Unchecked);
        QVERIFY(has_vertex(artist.viewport()->scene().hidden, plait[0]) &&
                !has_vertex(artist.viewport()->scene().hidden, 0));

        artist.choose("object_motion", "Attached to foot.R");
        artist.click(artist.find("ignore_object"), {8, 8});
        QCOMPARE(artist.bench.document.project().rigging->ignored.at(0).object, "Plait");
        QCOMPARE(artist.rig()->skeleton[artist.rig()->weights.leading_bone(plait[0])].name, "foot.R");
        artist.choose("object_motion", "Follows the skin beneath");
        const int lowest =
            std::ranges::min(plait, {}, [&](int vertex) { return artist.rig()->mesh.positions(1, vertex); });
        const BodyPart leader = artist.rig()->skeleton[artist.rig()->weights.leading_bone(lowest)].role.part;
        QVERIFY(leader == BodyPart::Spine || leader == BodyPart::Shoulder); // The back that it hangs over.

        QTreeWidgetItem* sash = choose_object(artist, "Sash");
        sash->setExpanded(true);
        QCOMPARE(sash->childCount(), 2);
        sash->treeWidget()->setCurrentItem(sash->child(1));
        artist.choose("object_motion", "Attached to head");
        const std::vector<int> pieces = vertices_named(artist.rig()->mesh, "Sash");
        QCOMPARE(2 * std::ranges::count_if(
                         pieces,
                         [&](int vertex) {
                             return artist.rig()->skeleton[artist.rig()->weights.leading_bone(vertex)].name == "head";
                         }),
                 count_of(pieces));
    }

    void a_chain_is_drawn_skinned_and_springy() {
        Artist artist(outfitted_project());
        const std::vector<int> plait = vertices_named(artist.rig()->mesh, "Plait");
        const Points hair = gather(artist.rig()->mesh.positions, plait);
        const Vec3 root = hair.leftCols(12).rowwise().mean();
        const Vec3 tip = hair.middleCols(count_of(hair) - 24, 12).rowwise().mean();
        artist.viewport()->look_along(3.14, 0);
        artist.press(Qt::Key_C);
        artist.click(artist.find("chain_swings"), {8, 8});
        for (const double along : {0.03, 0.35, 0.65, 0.97})
            artist.click(artist.viewport(), artist.pixel_of(root + along * (tip - root)));
        artist.press(Qt::Key_Return);
        const auto rig = artist.rig();
        QCOMPARE(std::ranges::count(rig->skeleton, true, &Bone::is_added), 3);
        QCOMPARE(rig->springs.size(), 3U);
        const Bone& last = rig->skeleton[rig->weights.leading_bone(plait[count_of(plait) - 20])];
        QVERIFY(last.is_added && last.role.part == BodyPart::Hair);
        VERIFY_BELOW(distance_to_segment(last.joint, root, tip), 0.01);
        for (int vertex = 0; vertex < plait[0]; ++vertex)
            QVERIFY(!rig->skeleton[rig->weights.leading_bone(vertex)].is_added);
    }

    void a_garment_shows_its_body_and_where_that_pokes_through() {
        Project project;
        project.transfer_source = std::make_shared<const Rig>(rigged_person());
        project.examples = one_example(skirt(), "skirt");
        Artist artist(project);
        artist.press(Qt::Key_2, Qt::ControlModifier);
        artist.click(artist.find("garment"));
        QCOMPARE(artist.viewport()->scene().comparison, Comparison::Beneath);
        const auto red_vertices = [&] {
            return std::ranges::count_if(*artist.viewport()->scene().example_tints,
                                         [](const Vec3f& tint) { return tint.x() > 0.9F; });
        };
        const auto at_rest = red_vertices();
        QVERIFY(artist.bench.edit_rig("Stiffen", [](Rig rig) {
            rig.weights = SkinWeights(rig.mesh.vertex_count(), 4);
            return rig;
        }));
        artist.click(artist.find("run"));
        QTRY_VERIFY(red_vertices() > at_rest + 10);
        const Scene& scene = artist.viewport()->scene();
        VERIFY_BELOW(gap(scene.example->positions, skin(rigged_person(), scene.pose)), 1e-9);
        VERIFY_MENTIONS(scene.caption, "pokes through");
    }
};

MARROW_TEST_CLASS(WindowObjectsTest);
#include "objects_test.moc"
