#include "core/rig/skinning/skinning.h"
#include "tests/support/people.h"
#include "tests/ui/artist.h"
#include "ui/tools/weight_tool.h"

#include <QDoubleSpinBox>

using namespace marrow;
using namespace marrow::testing;
using namespace marrow::ui;

namespace {

void lasso(Artist& artist, const Vec3& low, const Vec3& high) {
    QTest::mousePress(artist.viewport(), Qt::LeftButton, {}, artist.pixel_of(low));
    for (const Vec3& corner : {Vec3(high.x(), low.y(), 0), high, Vec3(low.x(), high.y(), 0)})
        QTest::mouseMove(artist.viewport(), artist.pixel_of(corner));
    QTest::mouseRelease(artist.viewport(), Qt::LeftButton, {}, artist.pixel_of({low.x(), high.y(), 0}));
    artist.settle();
}

std::vector<int> selected(const Artist& artist) {
    std::vector<int> vertices = all_indices(artist.rig()->mesh.vertex_count());
    std::erase_if(vertices, [&](int vertex) { return !has_vertex(artist.bench.view->selection, vertex); });
    return vertices;
}

float weight(const Artist& artist, int vertex, BodyPart part, Side side) {
    return artist.rig()->weights.weight(vertex, find_role(artist.rig()->skeleton, {part, side}));
}

} // namespace

class WindowWeightsTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void a_selection_is_flooded_set_smoothed_pruned_and_mirrored() {
        Artist artist(outfitted_project());
        artist.press(Qt::Key_G);
        artist.press(Qt::Key_X);
        artist.bench.view.set(&View::selected_id, artist.bone(BodyPart::Foot, Side::Left).id);
        lasso(artist, {0.02, 0.25, 0}, {0.3, 0.35, 0});
        const std::vector<int> calf = selected(artist);
        QVERIFY(calf.size() > 30);
        const Box box = bounds(gather(artist.rig()->mesh.positions, calf));
        QVERIFY(box.min().y() > 0.24 && box.max().y() < 0.36 && box.min().x() > 0 && box.sizes().z() > 0.08);
        const auto least = [&](Side side) {
            float found = 1;
            for (int vertex = 0; vertex < artist.rig()->mesh.vertex_count(); ++vertex) {
                const Vec3 place = artist.rig()->mesh.positions.col(vertex);
                if ((place.x() > 0) == (side == Side::Left) && std::abs(place.y() - 0.3) < 0.03)
                    found = std::min(found, weight(artist, vertex, BodyPart::Foot, side));
            }
            return found;
        };
        artist.click(artist.find("flood"));
        QVERIFY(least(Side::Left) == 1 && least(Side::Right) == 0);
        artist.click(artist.find("mirror_weights"));
        QCOMPARE(least(Side::Right), 1.0F);
        artist.click(artist.find("smooth"));
        VERIFY_BELOW(least(Side::Left), 0.99);
        artist.find<QDoubleSpinBox>("weight_value")->setValue(0.1);
        artist.click(artist.find("set_weight"));
        QCOMPARE(least(Side::Left), 0.1F);
        artist.find<QDoubleSpinBox>("prune_value")->setValue(0.2);
        artist.click(artist.find("prune"));
        QCOMPARE(least(Side::Left), 0.0F);
        QCOMPARE(least(Side::Right), 1.0F);
    }

    void a_click_selects_a_piece_an_object_or_a_bones_skin() {
        Artist artist(outfitted_project());
        const std::vector<int> sash = vertices_named(artist.rig()->mesh, "Sash");
        const std::vector<int> long_piece(sash.begin(), sash.begin() + count_of(sash) / 2);
        const QPoint on_sash = artist.pixel_of(gather(artist.rig()->mesh.positions, long_piece).rowwise().mean());
        artist.press(Qt::Key_G);
        artist.click(artist.viewport(), on_sash);
        QCOMPARE(selected(artist), long_piece);
        artist.choose("skin_unit", "Click an object");
        artist.click(artist.viewport(), on_sash);
        QCOMPARE(selected(artist), sash);
        artist.bench.view.set(&View::selected_id, artist.bone(BodyPart::Head).id);
        artist.click(artist.find("flood"));
        artist.click(artist.find("from_beneath"));
        for (const int vertex : sash)
            VERIFY_BELOW(weight(artist, vertex, BodyPart::Head, Side::Centre), 0.01);
        artist.choose("skin_unit", "Click a bone's skin");
        const Bone shin = artist.bone(BodyPart::Shin, Side::Right);
        artist.click(artist.viewport(), artist.pixel_of((shin.joint + shin.tail()) / 2));
        QCOMPARE(selected(artist), vertices_of_bone(*artist.rig(), find_bone_id(artist.rig()->skeleton, shin.id)));
    }

    void hovering_shows_a_vertexs_weights() {
        Artist artist(outfitted_project());
        Weighting weighting(artist.bench);
        WeightTool tool(artist.bench, weighting);
        const QPoint knee = artist.pixel_of(artist.bone(BodyPart::Shin, Side::Left).joint);
        QVERIFY(artist.viewport()->pick(knee));
        tool.hover(*artist.viewport(), knee);
        VERIFY_MENTIONS(tool.hovered_weights(*artist.viewport()), "thigh.L");
        VERIFY_MENTIONS(tool.hovered_weights(*artist.viewport()), "shin.L");
    }

    void a_mirrored_stroke_on_posed_hair_stays_on_the_hair() {
        Artist artist(outfitted_project());
        const std::vector<int> plait = vertices_named(artist.rig()->mesh, "Plait");
        Pose pose(artist.rig()->skeleton.size());
        pose[0].rotation = Eigen::AngleAxisd(3, Vec3::UnitY());
        artist.bench.set_pose("Pose", pose);
        artist.bench.view.set(&View::selected_id, artist.bone(BodyPart::Head).id);
        artist.press(Qt::Key_B);
        const QPoint middle = artist.pixel_of(gather(skin(*artist.rig(), pose), plait).rowwise().mean());
        artist.drag(middle, middle + QPoint(0, 8));
        QVERIFY(std::ranges::count(artist.rig()->painted, true) > 10);
        for (int vertex = 0; vertex < artist.rig()->mesh.vertex_count(); ++vertex)
            QVERIFY(!artist.rig()->painted[vertex] || std::ranges::binary_search(plait, vertex));
    }
};

MARROW_TEST_CLASS(WindowWeightsTest);
#include "weights_test.moc"
