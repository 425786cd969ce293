#include "ui/scene_maker.h"

#include "core/animate/stretch.h"
#include "core/rig/skinning/skinning.h"
#include "ui/style/controls.h"
#include "ui/style/theme.h"

#include <algorithm>

namespace marrow::ui {
namespace {

/// A colour for each place on the source. It changes quickly enough that a slip of a hand's width shows.
std::shared_ptr<const Tints> place_colours(const Points& places, const Box& source) {
    auto tints = std::make_shared<Tints>();
    for (const auto& place : places.colwise()) {
        const Vec3 unit = (place - source.center()).cwiseQuotient(source.sizes().cwiseMax(1e-300));
        tints->emplace_back((0.66 + 0.3 * (unit.array() * Eigen::Array3d(3.4, 7, 9)).sin()).pow(2.2).cast<float>());
    }
    return tints;
}

/// The least of 1, 2 and 5 times a power of ten that is at least `value`.
double round_up(double value) {
    const double decade = std::pow(10, std::floor(std::log10(value)));
    return decade * (value <= 2 * decade ? 2 : value <= 5 * decade ? 5 : 10);
}

Scene scene_of(const std::shared_ptr<const Rig>& rig, const View& view) {
    Scene scene;
    scene.mode = view.mode;
    scene.shows_skeleton = view.shows_skeleton;
    scene.shows_wireframe = view.shows_wireframe;
    if (rig) {
        scene.rig = rig;
        scene.skeleton = rig->skeleton;
        scene.pose.resize(rig->skeleton.size());
        scene.skinning = view.skinning.value_or(rig->skinning);
        scene.selected_bone = find_bone_id(rig->skeleton, view.selected_id);
    } else if (view.mode != ViewMode::Plain) {
        scene.mode = ViewMode::Textured;
    }
    return scene;
}

} // namespace

Scene SceneMaker::main_scene() {
    const View& view = *bench_.view;
    const bool in_transfer = view.workspace == Workspace::Transfer;
    if (in_transfer && !transferring_.has_target() && transferring_.source())
        return {.caption = QObject::tr("Drop the mesh that should get this rig here.")};
    if (std::optional<Scene> special = rigging_scene())
        return *std::move(special);
    Scene scene = scene_of(bench_.document.rig(), view);
    if (scene.rig) {
        scene.rig_revision = bench_.document.rig_revision();
        scene.skeleton = view.draft && view.draft->size() == scene.skeleton.size() ? *view.draft : scene.skeleton;
        scene.pose = bench_.pose();
        scene.is_being_painted = bench_.document.is_being_painted();
    }
    add_example(scene);
    if (scene.mesh() != nullptr) {
        scene.selection = view.selection;
        scene.hidden = view.hidden;
    }
    if (scene.rig && view.mode == ViewMode::Tinted && view.shows_stretch)
        add_stretch(scene);
    if (scene.mesh() != nullptr && !scene.mesh()->morphs->empty())
        scene.morph_weights = bench_.morph_weights();
    if (scene.selected_bone >= 0)
        scene.caption += (scene.caption.isEmpty() ? "" : "  ·  ") + to_qt(scene.skeleton[scene.selected_bone].name);
    if (scene.mode == ViewMode::OneBone && scene.selected_bone >= 0) {
        scene.legend_title = QObject::tr("Weight");
        scene.legend_top = "1";
    }
    if (view.workspace == Workspace::Predict && view.shows_probabilities && view.tool == ToolKind::Select &&
        !view.pose && bench_.clip() == nullptr)
        scene.glow = predicting_.glow();
    if (in_transfer) {
        add_markers(scene, &Landmark::target);
        add_matching(scene);
        if (view.shows_body && transferring_.has_target())
            garment_.add_body(scene, transferring_.source());
    }
    if (scene.rig && !bench_.document.is_forming())
        add_flags(scene);
    if (scene.mesh() == nullptr)
        scene.caption = QObject::tr("Drop a mesh here.");
    return scene;
}

void SceneMaker::add_example(Scene& scene) {
    const View& view = *bench_.view;
    const ExampleSet& all = bench_.document.project().examples;
    const bool plays_examples = view.clip == examples_clip && !view.pose && view.tool != ToolKind::Joints &&
                                view.tool != ToolKind::Chain && view.body_shares.empty();
    const ExampleSet played = plays_examples ? bench_.document.played_examples() : ExampleSet();
    const Example* example = !played.empty()              ? &played[bench_.key()]
                             : !scene.rig && !all.empty() ? &all[std::clamp(view.example, 0, all.size() - 1)]
                                                          : nullptr;
    if (example == nullptr)
        return;
    scene.caption = to_qt(example->short_name());
    if (!played.empty() && view.mode == ViewMode::Tinted && !view.shows_stretch)
        add_errors(scene, played);
    if (scene.rig && view.comparison == Comparison::None)
        return;
    scene.example = mesh_of(*example);
    for (const RawScan& scan : bench_.document.project().scans) // The rig is to be judged against what was scanned.
        scene.example = scan.name == example->name ? scan.mesh : scene.example;
    scene.comparison = view.comparison;
}

std::shared_ptr<const Mesh> SceneMaker::mesh_of(const Example& example) {
    const ExampleSet& all = bench_.document.project().examples;
    if (std::exchange(example_for_, example.positions) != example.positions)
        example_ = std::make_shared<const Mesh>(all.size() == 1 ? reposed(all.mesh(), *example.positions)
                                                                : Mesh{*example.positions, all.mesh().surface});
    return example_;
}

std::optional<Scene> SceneMaker::rigging_scene() {
    const Project& project = bench_.document.project();
    if (const auto& live = rigging_.live_scan())
        return Scene{.rig = live->fitted,
                     .skeleton = live->fitted->skeleton,
                     .pose = Pose(1),
                     .example = live->scan.mesh,
                     .comparison = Comparison::Ghost,
                     .shows_skeleton = false,
                     .caption = to_qt(to_path(live->scan.name).filename())};
    if (project.examples.empty() && !project.scans.empty() && !bench_.document.rig())
        return Scene{.example = project.scans[0].mesh, .mode = ViewMode::Textured};
    if (bench_.view->tool == ToolKind::Markers && marked_example(project) < project.examples.size())
        return marker_scene();
    return std::nullopt;
}

Scene SceneMaker::marker_scene() {
    const Project& project = bench_.document.project();
    Scene scene = scene_of(marking_.rig(), *bench_.view);
    if (!scene.rig)
        scene.example = mesh_of(project.examples[marked_example(project)]);
    scene.mode = scene.rig && scene.rig->weights.limit() > 1 ? ViewMode::Segments : ViewMode::Plain;
    scene.shows_skeleton = true;
    scene.is_x_ray = true;
    scene.hidden = bench_.view->hidden;
    scene.caption = QObject::tr("Markers");
    return scene;
}

void SceneMaker::add_stretch(Scene& scene) {
    constexpr double hottest = 2; // Times as long, or as short.
    std::vector<Transform> moves = skinning_transforms(scene.skeleton, scene.pose);
    const auto is_same = [](const Transform& a, const Transform& b) { return a.matrix() == b.matrix(); };
    if (!stretch_ || stretch_for_.first != scene.rig_revision ||
        !std::ranges::equal(stretch_for_.second, moves, is_same)) {
        auto tints = std::make_shared<Tints>();
        for (const double stretch : skin_stretch(*scene.rig, scene.pose))
            tints->push_back(to_linear(heat_colour(std::min(1.0, std::abs(stretch) / std::log(hottest)))));
        stretch_ = std::move(tints);
        stretch_for_ = {scene.rig_revision, std::move(moves)};
    }
    scene.tints = stretch_;
    scene.legend_title = QObject::tr("Skin pulled or crushed");
    scene.legend_top = QString::number(hottest) + "×";
}

void SceneMaker::add_errors(Scene& scene, const ExampleSet& played) {
    const std::tuple wanted(scene.rig_revision, bench_.key(), scene.skinning);
    if (const auto before = std::exchange(errors_for_, wanted); before != wanted) {
        const Eigen::VectorXd errors =
            (skin(*scene.rig, bench_.clip()->keys[bench_.key()].pose, scene.skinning) - played.positions(bench_.key()))
                .colwise()
                .norm() *
            100 / diagonal(played.positions(0));
        // One scale for all of a rig's examples, so that they can be compared.
        if (std::get<0>(before) != scene.rig_revision)
            hottest_percent_ = round_up(std::max(0.05, 2.5 * std::sqrt(errors.squaredNorm() / count_of(errors))));
        std::array<Vec3f, 256> ramp;
        for (int k = 0; k < count_of(ramp); ++k)
            ramp[k] = to_linear(heat_colour(k / 255.0));
        auto tints = std::make_shared<Tints>();
        for (const double error : errors)
            tints->push_back(ramp[static_cast<int>(255 * std::min(1.0, error / hottest_percent_))]);
        errors_ = std::move(tints);
    }
    scene.tints = errors_;
    scene.legend_title = QObject::tr("Error, of the character's size");
    scene.legend_top = QString::number(hottest_percent_) + "%";
}

void SceneMaker::add_markers(Scene& scene, Transferring::Side side) const {
    if (bench_.view->tool != ToolKind::Landmarks || !transferring_.has_target() || scene.mesh() == nullptr)
        return;
    const auto add = [&](int vertex, int number) {
        std::erase_if(scene.markers, [&](const Marker& marker) { return marker.number == number; });
        if (vertex < scene.mesh()->vertex_count())
            scene.markers.push_back({scene.mesh()->positions.col(vertex), number});
    };
    for (int index = 0; index < count_of(transferring_.landmarks()); ++index)
        add(transferring_.landmarks()[index].*side, index + 1);
    if (const auto& half = transferring_.pending(); half && half->side == side)
        add(half->vertex, half->number);
}

void SceneMaker::add_flags(Scene& scene) const {
    constexpr int most_on_skin = 3; // For one warning; more would hide what they point at.
    if (bench_.view->flagged.empty())
        return;
    const std::vector<Transform> moves = skinning_transforms(scene.skeleton, scene.pose);
    for (const Warning& warning : bench_.view->flagged) {
        if (bench_.view->shown_flag >= 0 && &warning != &bench_.view->flagged[bench_.view->shown_flag])
            continue;

        for (const int id : warning.bone_ids) {
            if (const int bone = find_bone_id(scene.skeleton, id); bone >= 0)
                scene.markers.push_back({moves[bone] * scene.skeleton[bone].joint, 0});
        }
        const std::size_t shown = std::min<std::size_t>(most_on_skin, warning.vertices.size());
        for (std::size_t i = 0; i < shown; ++i) {
            if (const int vertex = warning.vertices[i * warning.vertices.size() / shown];
                vertex < scene.rig->mesh.vertex_count())
                scene.markers.push_back(
                    {moves[scene.rig->weights.leading_bone(vertex)] * Vec3(scene.rig->mesh.positions.col(vertex)), 0});
        }
    }
}

void SceneMaker::add_matching(Scene& scene) {
    scene.caption = QObject::tr("Target") + (scene.caption.isEmpty() ? "" : "  ·  ") + scene.caption;
    const std::shared_ptr<const TransferResult> result = transferring_.result();
    if (scene.mode != ViewMode::Tinted || bench_.view->shows_stretch || !result || result->origins.size() == 0)
        return;
    if (std::exchange(target_tints_for_, result) != result)
        target_tints_ = place_colours(result->origins, bounds(transferring_.source()->mesh.positions));
    scene.tints = target_tints_;
}

Scene SceneMaker::source_scene() {
    const std::shared_ptr<const Rig> source =
        bench_.view->workspace == Workspace::Transfer ? transferring_.source() : nullptr;
    if (!source)
        return {.caption = QObject::tr("Drop a rigged character here.")};
    Scene scene = scene_of(source, *bench_.view);
    scene.caption = QObject::tr("Source");
    if (const Clip* clip = source->find_clip(bench_.view->clip);
        clip != nullptr && bench_.view->tool != ToolKind::Landmarks)
        scene.pose = clip->sample(bench_.view->time);
    if (scene.mode == ViewMode::Tinted) {
        if (std::exchange(source_tints_for_, source) != source)
            source_tints_ = place_colours(source->mesh.positions, bounds(source->mesh.positions));
        scene.tints = source_tints_;
    }
    add_markers(scene, &Landmark::source);
    return scene;
}

} // namespace marrow::ui
