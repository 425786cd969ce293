#include "core/fit/fit_motion.h"
#include "core/io/model_file.h"
#include "core/learn/learn.h"
#include "core/learn/subjects/bodies.h"
#include "core/predict/body/find_body.h"
#include "core/predict/diffusion_weights.h"
#include "core/predict/predict.h"
#include "core/transfer/transfer.h"
#include "tests/support/builds.h"
#include "tests/support/check.h"
#include "tests/support/people.h"

#include <map>

using namespace marrow;
using namespace marrow::testing;

namespace {

/// Notes the number of the report with which each stage begins.
class StageCounter : public RigObserver {
public:
    void report(const Progress& progress) override {
        ++reports_;
        if (progress.fraction < 1)
            firsts.try_emplace(progress.stage, reports_);
    }

    std::map<std::string, int> firsts;

private:
    int reports_ = 0;
};

void cancel_in_every_stage(const std::function<void(RigObserver*)>& solve) {
    StageCounter counter;
    solve(&counter);
    QVERIFY(!counter.firsts.empty());
    for (const auto& [stage, report] : counter.firsts) {
        CancelAt observer(report);
        QVERIFY_THROWS_EXCEPTION(Cancelled, solve(&observer));
    }
}

ExampleSet bent_tube() {
    return examples_of(with_random_clip(tube(3, 6, 8), 5, 0.7));
}

} // namespace

class CancelTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void learning() {
        cancel_in_every_stage([](RigObserver* observer) { learn_rig(bent_tube(), {}, observer); });
        cancel_in_every_stage([](RigObserver* observer) {
            learn_rig(bent_tube(), {.bones = 3, .skinning = Skinning::SwingTwist}, observer);
        });
    }

    void learning_from_a_rig() {
        const Rig given = tube(3, 6, 8);
        cancel_in_every_stage([&](RigObserver* observer) { refine_rig(given, bent_tube(), {.bones = 4}, observer); });
        cancel_in_every_stage([&](RigObserver* observer) { learn_with_skeleton(given, bent_tube(), {}, observer); });
    }

    void learning_bodies() {
        const std::vector<ExampleSet> subjects = subjects_of(posed_bodies());
        cancel_in_every_stage([&](RigObserver* observer) { learn_subjects(subjects, {.bones = 3}, observer); });
        cancel_in_every_stage([&](RigObserver* observer) { learn_combined_rig(subjects, {.bones = 3}, 2, observer); });
        cancel_in_every_stage(
            [](RigObserver* observer) { learn_shape_rig(bent_tube(), {.bones = 3}, true, observer); });
    }

    void fitting() {
        const ExampleSet examples = bent_tube();
        for (const int points : {examples.mesh().vertex_count(), 100}) {
            const std::vector<MotionFrame> frames(2, {"frame", {examples.positions(1).leftCols(points)}});
            cancel_in_every_stage([&](RigObserver* observer) { fit_motion(tube(3, 6, 8), frames, {}, observer); });
        }
    }

    void transfer() {
        const auto source = std::make_shared<const Rig>(small_fox());
        cancel_in_every_stage(
            [&](RigObserver* observer) { RigTransfer(source, small_fox().mesh, "fox", observer).run({}, observer); });
    }

    void finding_a_body() {
        const Mesh& person = small_person().mesh;
        CancelAt at_once(0);
        const CancellationScope scope(&at_once);
        QVERIFY_THROWS_EXCEPTION(Cancelled, find_body(person, "person", body_network()));
    }

    void prediction() {
        const Network network = load_network(MARROW_SOURCE_DIR "/resources/network/skeleton.net");
        cancel_in_every_stage(
            [&](RigObserver* observer) { predict_rig(small_fox().mesh, "fox", &network, {}, observer); });
        CancelAt at_once(0);
        QVERIFY_THROWS_EXCEPTION(Cancelled, with_diffused_weights(tube(3), &at_once));
    }
};

MARROW_TEST_CLASS(CancelTest);
#include "cancel_test.moc"
