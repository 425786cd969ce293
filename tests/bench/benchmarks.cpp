/// Times the stages on generated data: `marrow_benchmarks [NAME [POSES]]`. Name one to see its own peak memory.
/// `window` and `swing-twist` use the folder POSES if it is given.

#include "core/animate/animate.h"
#include "core/animate/gaits.h"
#include "core/autorig/autorig.h"
#include "core/base/system/system.h"
#include "core/fit/fit_motion.h"
#include "core/io/export.h"
#include "core/io/load/load_examples.h"
#include "core/io/model_file.h"
#include "core/jobs/lightening.h"
#include "core/jobs/rigging.h"
#include "core/learn/learn.h"
#include "core/rig/edit/joint_sliding.h"
#include "core/rig/skinning/skinning.h"
#include "core/scan/registration.h"
#include "core/transfer/character_transfer.h"
#include "core/transfer/transfer.h"
#include "resources/creatures/person.h"
#include "resources/creatures/samples.h"

#include <chrono>
#include <iostream>

using namespace marrow;

namespace {

using Clock = std::chrono::steady_clock;

constexpr const char* body_network_file = MARROW_SOURCE_DIR "/resources/network/body/body.net";

void measure(const std::string& what, const std::function<void()>& work) {
    const auto start = Clock::now();
    work();
    const std::chrono::duration<double> taken = Clock::now() - start;
    std::cout << what << ": " << taken.count() << " s, " << std::lround(os::peak_memory() / (1 << 20)) << " MB"
              << std::endl;
}

/// The count grows with the square of the resolution.
Rig fox_with(int vertices) {
    return creatures::fox(
        static_cast<int>(std::ceil(100 * std::sqrt(1.0 * vertices / creatures::fox(100).mesh.vertex_count()))));
}

std::string size_of(const Rig& rig) {
    return std::to_string(rig.mesh.vertex_count()) + " vertices";
}

/// Each joint sways at its own pace.
ExampleSet sway(const Rig& rig, int frames, double pace) {
    ExampleSet examples(rig.mesh);
    for (int frame = 0; frame < frames; ++frame) {
        Pose pose(rig.bone_count());
        for (int bone = 1; bone < rig.bone_count(); ++bone) {
            const double phase = pace * frame * (1 + 0.13 * bone);
            pose[bone].rotation =
                Eigen::AngleAxisd(0.35 * std::sin(phase), Vec3(1, 0.3, 0.4 * std::cos(0.7 * phase)).normalized());
        }
        examples.add({std::to_string(frame), std::make_shared<const Points>(skin(rig, pose))});
    }
    return examples;
}

BodyNetwork body_network() {
    return load_body_network(body_network_file);
}

void people() {
    const BodyNetwork network = body_network();
    const Rig person = creatures::person(290);
    Rig rig;
    measure("rig, " + size_of(person), [&] {
        rig = rig_character(one_example(person.mesh, "a"), std::nullopt, {network}, {.fingers = Fingers::On}).rig;
    });
    const Rig other = creatures::person(225);
    std::optional<CharacterTransfer> transfer;
    measure("transfer by body, " + size_of(other), [&] {
        transfer.emplace(std::make_shared<const Rig>(rig), other.mesh, "b", network)
            .run({.route = TransferRoute::Body});
    });
    measure("again", [&] { transfer->run({.route = TransferRoute::Body}); });
    measure("the skin follows a marker or a landmark", [&] {
        Rig slid = rig;
        Skeleton moved = rig.skeleton;
        for (const Side side : both_sides)
            moved[find_role(moved, {BodyPart::Shin, side})].joint.y() -= 0.06;
        slide_weights(slid, moved);
    });
    const MotionSource walk = human_motion("walk");
    for (const int frames : {3'000, 30'000}) {
        Clip clip{"long"};
        for (int frame = 0; frame < frames; ++frame)
            clip.append(walk.clips[0].keys[frame % walk.clips[0].keys.size()].pose);
        measure("animate, " + std::to_string(frames) + " frames", [&] { with_motion(rig, walk, clip); });
    }
}

/// Twelve scans: the six poses, twice.
void scans(int resolution) {
    std::vector<RawScan> all = creatures::person_scans(resolution);
    std::ranges::copy(std::vector(all), std::back_inserter(all));
    measure("register, " + std::to_string(all[0].mesh->vertex_count()) + " vertices x 12",
            [&] { register_scans(all, body_network(), nullptr); });
}

/// From four scans of half a million vertices to a character for a game.
void ship_scans() {
    Project project;
    project.scans = creatures::person_scans(800);
    project.scans.resize(4);
    measure("rig, reduce and bake, " + std::to_string(project.scans[0].mesh->vertex_count()) + " vertices x 4", [&] {
        lighten_project(rig_project(project, {body_network_file, {}}).project,
                        {.triangles = 20'000, .bake_pixels = 2048});
    });
}

void learn(int vertices, int frames) {
    const Rig fox = fox_with(vertices);
    const ExampleSet examples = sway(fox, frames, 1);
    measure("learn, " + size_of(fox) + " x " + std::to_string(frames), [&] { learn_rig(examples, {.bones = 24}); });
}

void learn_from(const Path& folder, const std::string& what, const LearnOptions& options) {
    Warnings warnings;
    const ExampleSet examples =
        folder.empty() ? sway(fox_with(10'000), 11, 1) : load_examples({&folder, 1}, {}, warnings);
    for (int run = 0; run < 5; ++run)
        measure(what, [&] { learn_rig(examples, options); });
}

/// Cancels once it has been shown a rig with so many bones, or any rig for zero.
class FirstSight : public RigObserver {
public:
    explicit FirstSight(int bones) : bones_(bones) {}
    void report(const Progress& /*progress*/) override {}
    bool wants_snapshot() override { return true; }
    void show(const std::shared_ptr<const Rig>& rig) override { seen_ = bones_ == 0 || rig->bone_count() == bones_; }
    bool cancelled() const override { return seen_; }

private:
    int bones_;
    bool seen_ = false;
};

void latency() {
    const ExampleSet examples = sway(fox_with(10'000), 11, 1);
    const Rig rig = learn_rig(examples, {.bones = 20});
    for (const int bones : {0, 22}) {
        measure(bones == 0 ? "first segmentation" : "from 20 to 22 bones", [&] {
            try {
                FirstSight observer(bones);
                bones == 0 ? learn_rig(examples, {}, &observer)
                           : refine_rig(rig, examples, {.bones = bones}, &observer);
            } catch (const Cancelled&) {
                return;
            }
        });
    }
}

void fit() {
    const Rig fox = fox_with(10'000);
    for (const bool corresponds : {true, false}) {
        std::vector<MotionFrame> frames;
        for (const Example& example : sway(fox, 100, 0.05))
            frames.push_back({example.name, corresponds
                                                ? Mesh{*example.positions, fox.mesh.surface}
                                                : Mesh{example.positions->rightCols(fox.mesh.vertex_count() - 1)}});
        measure(std::string("fit 100 ") + (corresponds ? "meshes, " : "clouds, ") + size_of(fox),
                [&] { fit_motion(fox, frames); });
    }
}

void transfer() {
    const auto source = std::make_shared<const Rig>(fox_with(7'000));
    for (const int vertices : {5'000, 30'000, 500'000}) {
        const Rig target = fox_with(vertices);
        std::optional<RigTransfer> prepared;
        std::vector<Landmark> landmarks;
        measure("transfer unaided, " + size_of(target),
                [&] { landmarks = prepared.emplace(source, target.mesh).run().landmarks; });
        measure("  again after a landmark edit", [&] { prepared->run({landmarks}); });
    }
}

void write_files(const Rig& rig, const std::string& what) {
    for (const std::string extension : {".glb", ".fbx"}) {
        const Path path = std::filesystem::temp_directory_path() / ("marrow-benchmark" + extension);
        measure("export " + extension + ", " + what, [&] { export_rig(rig, path); });
        std::cout << "  " << std::filesystem::file_size(path) / 1000 << " kB" << std::endl;
        std::filesystem::remove(path);
    }
}

/// As many small skinned objects as a head of hair cards has.
void many_objects() {
    Rig fox = fox_with(30'000);
    for (const int objects : {1'000, 2'000, 4'000}) {
        Surface split = *fox.mesh.surface;
        split.parts.assign(objects, "card");
        split.face_parts = all_indices(split.face_count());
        for (int& part : split.face_parts)
            part = part * objects / split.face_count();
        fox.mesh.surface = std::make_shared<const Surface>(std::move(split));
        write_files(fox, std::to_string(objects) + " objects");
    }
}

/// One person, from light to dense, rigged and checked as `marrow rig` does it.
void dense_meshes() {
    for (const int resolution : {130, 520, 1060}) {
        Project project;
        project.examples = one_example(creatures::person(resolution).mesh, "a");
        measure("rig, " + std::to_string(project.examples.mesh().vertex_count()) + " vertices", [&] {
            rig_project(project, {body_network_file, {}});
        });
    }
}

} // namespace

int main(int argc, char** argv) {
    const Path poses = argc > 2 ? to_path(argv[2]) : Path();
    const std::vector<std::pair<std::string, std::function<void()>>> benchmarks{
        {"window", [&] { learn_from(poses, "automatic count and symmetry", {.symmetry = Symmetry::Auto}); }},
        {"swing-twist", [&] { learn_from(poses, "swing-twist", {.bones = 20, .skinning = Skinning::SwingTwist}); }},
        {"latency", latency},
        {"people", people},
        {"scans", [] { scans(96); }},
        {"ship-scans", ship_scans},
        {"large-scans", [] { scans(650); }},
        {"fit", fit},
        {"export", [] { write_files(fox_with(100'000), "100,000 vertices"); }},
        {"objects", many_objects},
        {"dense", dense_meshes},
        {"transfer", transfer},
        {"frames", [] { learn(10'000, 1'000); }},
        {"vertices", [] { learn(500'000, 20); }}};
    for (const auto& [name, run] : benchmarks) {
        if (argc < 2 || name == argv[1])
            run();
    }
}
