#include "core/io/assimp/fbx_motion.h"

#include "core/io/assimp/fbx_curve.h"

#include <algorithm>
#include <numbers>

namespace marrow {
namespace {

enum class Inheritance { ScaleAfterTurn, Matrix, NoParentScale };

/// The properties that clips key, in the order of `Placing::keyed`.
const std::array<std::string, 3> keyed_properties{"Lcl Translation", "Lcl Rotation", "Lcl Scaling"};

/// A model within its parent.
struct Placing {
    int parent = -1;
    std::array<Vec3, 3> keyed;
    int order = 0;
    Mat3 before = Mat3::Identity(); ///< The pre-rotation.
    Mat3 after = Mat3::Identity();  ///< The inverse of the post-rotation.
    Vec3 rotation_offset;
    Vec3 rotation_pivot;
    Vec3 scaling_offset;
    Vec3 scaling_pivot;
    Inheritance inheritance = Inheritance::Matrix;
};

/// @param order FBX's number for XYZ, XZY, YZX, YXZ, ZXY or ZYX; the first axis turns first.
Mat3 euler_rotation(const Vec3& degrees, int order = 0) {
    constexpr std::array<std::array<int, 3>, 6> orders{
        {{0, 1, 2}, {0, 2, 1}, {1, 2, 0}, {1, 0, 2}, {2, 0, 1}, {2, 1, 0}}};
    Quat rotation = Quat::Identity();
    for (const int axis : orders[order])
        rotation = Eigen::AngleAxisd(degrees[axis] * std::numbers::pi / 180, Vec3::Unit(axis)) * rotation;
    return rotation.toRotationMatrix();
}

Placing placing_of(const FbxObject& model, int parent) {
    const auto vector = [&](const std::string& key) { return model.vector(key, Vec3::Zero()); };
    Placing placing{.parent = parent,
                    .keyed = {vector(keyed_properties[0]), vector(keyed_properties[1]),
                              model.vector(keyed_properties[2], Vec3::Ones())},
                    .rotation_offset = vector("RotationOffset"),
                    .rotation_pivot = vector("RotationPivot"),
                    .scaling_offset = vector("ScalingOffset"),
                    .scaling_pivot = vector("ScalingPivot"),
                    .inheritance = static_cast<Inheritance>(
                        static_cast<int>(std::clamp(model.number("InheritType", 0), 0.0, 2.0)))};
    if (model.number("RotationActive", 0) != 0 && model.number("RotationSpaceForLimitOnly", 0) == 0) {
        const double order = model.number("RotationOrder", 0);
        placing.order = order >= 0 && order < 6 ? static_cast<int>(order) : 0;
        placing.before = euler_rotation(vector("PreRotation"));
        placing.after = euler_rotation(vector("PostRotation")).transpose();
    }
    return placing;
}

std::vector<Transform> to_world(std::span<const Placing> placings, const Transform& to_standard) {
    std::vector<Transform> world;
    std::vector<Mat3> turns; // Each model's rotation in the world, without any scale.
    for (const Placing& own : placings) {
        const auto& [translation, degrees, scale] = own.keyed;
        const Mat3 turn = own.before * euler_rotation(degrees, own.order) * own.after;
        Transform local(Mat3(turn * scale.asDiagonal()));
        local.translation() = translation + own.rotation_offset + own.rotation_pivot +
                              turn * (own.scaling_offset + own.scaling_pivot - scale.cwiseProduct(own.scaling_pivot) -
                                      own.rotation_pivot);
        turns.emplace_back(own.parent < 0 ? turn : Mat3(turns[own.parent] * turn));
        world.push_back(own.parent < 0 ? local : world[own.parent] * local);
        if (own.parent < 0 || own.inheritance == Inheritance::Matrix)
            continue;
        Mat3 inherited = turns[own.parent].transpose() * world[own.parent].linear();
        if (const Vec3& above = placings[own.parent].keyed[2];
            own.inheritance == Inheritance::NoParentScale && above.cwiseAbs().minCoeff() > 0)
            inherited *= above.cwiseInverse().asDiagonal();
        world.back().linear() = turns.back() * inherited * scale.asDiagonal();
    }
    for (Transform& transform : world)
        transform = to_standard * transform;
    return world;
}

/// A curve and the number that it drives: a morph channel's weight if `property` is -1.
struct Track {
    int target;
    int property;
    int axis;
    FbxCurve curve;
};

/// What stays the same from clip to clip.
struct Rest {
    std::vector<Placing> placings;
    std::vector<float> morph_weights;
    Transform to_standard;

    SceneState play(std::span<const Track> tracks, double time) const {
        std::vector<Placing> posed = placings;
        std::vector<float> weights = morph_weights;
        for (const auto& [target, property, axis, curve] : tracks) {
            if (property < 0)
                weights[target] = static_cast<float>(std::clamp(curve.at(time) / 100, -1e9, 1e9));
            else
                posed[target].keyed[property][axis] = curve.at(time);
        }
        return {to_world(posed, to_standard), std::move(weights)};
    }
};

/// The nodes and morph channels that each object's property drives.
using Targets = std::multimap<std::pair<const FbxObject*, std::string>, int>;

std::vector<Track> tracks_of(const FbxObjects& file, const FbxObject& layer, const Targets& targets,
                             std::vector<std::string>& left_out) {
    std::vector<Track> tracks;
    for (const FbxObject* group : layer.children_of_kind("AnimationCurveNode")) {
        for (const auto& [driven, property] : group->parents) {
            if (property.empty())
                continue;
            const auto keyed = std::ranges::find(keyed_properties, property);
            for (const auto& [source, component] : group->children) {
                FbxCurve curve(file, *source);
                const int axis = component.empty() ? -1 : component.back() - 'X';
                const bool is_placing = driven->kind() == "Model" && keyed != keyed_properties.end();
                const bool is_known = targets.contains({driven, property}) && (!is_placing || (axis >= 0 && axis < 3));
                if (!is_known && curve.varies() && (driven->kind() == "Material" || property == "Visibility"))
                    left_out.emplace_back(property == "Visibility" ? "keys for visibility" : "keys for materials");
                if (!is_known || curve.times().empty())
                    continue;
                for (auto [target, end] = targets.equal_range({driven, property}); target != end; ++target)
                    tracks.push_back({target->second,
                                      is_placing ? static_cast<int>(keyed - keyed_properties.begin()) : -1, axis,
                                      curve});
            }
        }
    }
    return tracks;
}

} // namespace

void read_fbx_motion(const FbxObjects& file, std::span<const FbxObject* const> models,
                     std::span<const FbxMorphChannel> channels, Scene& scene, Warnings& warnings) {
    auto rest = std::make_shared<Rest>(Rest{{}, {}, fbx_to_standard(file)});
    Targets targets;
    for (int node = 0; node < count_of(models); ++node) {
        rest->placings.push_back(placing_of(*models[node], scene.nodes[node].parent));
        for (const std::string& property : keyed_properties)
            targets.insert({{models[node], property}, node});
    }
    for (const auto& [owner, property] : channels) {
        targets.insert({{owner, property}, count_of(rest->morph_weights)});
        const double percent = owner->number(property, owner->record->find("DeformPercent").at(0).as_number());
        rest->morph_weights.push_back(static_cast<float>(std::clamp(percent / 100, -1e9, 1e9)));
    }
    scene.resting = rest->play({}, 0);
    std::vector<std::string> left_out;
    const std::vector<const FbxObject*> stacks = file.of_kind("AnimationStack");
    for (const FbxObject* stack : stacks) {
        std::vector<Track> tracks;
        for (const FbxObject* layer : stack->children_of_kind("AnimationLayer")) {
            std::vector<Track> own = tracks_of(file, *layer, targets, left_out);
            if (tracks.empty())
                tracks = std::move(own);
            else if (!own.empty())
                left_out.emplace_back("further animation layers");
        }
        const std::string kind = stack->text("marrow_kind");
        SceneClip clip{.name = stack->name(),
                       .kind = kind.empty()     ? ClipKind::Motion
                               : kind == "body" ? ClipKind::Body
                                                : ClipKind::Pose,
                       .starts_at_first_key = true};
        const double start = stack->number("LocalStart", 0) / file.ticks_per_second();
        const double stop = stack->number("LocalStop", 0) / file.ticks_per_second();
        for (const Track& track : tracks) {
            std::vector<double> jumps = track.curve.jumps();
            if (track.curve.goes_on() && stop > start) { // It fills the take.
                std::ranges::copy(track.curve.repeated(track.curve.times(), start, stop),
                                  std::back_inserter(clip.times));
                clip.times.insert(clip.times.end(), {start, stop});
                jumps = track.curve.repeated(jumps, start, stop);
            } else if (&track == tracks.data() || track.curve.times() != (&track - 1)->curve.times()) {
                clip.times.insert(clip.times.end(), track.curve.times().begin(), track.curve.times().end());
            }
            clip.jumps.insert(clip.jumps.end(), jumps.begin(), jumps.end());
            clip.is_curved = clip.is_curved || track.curve.is_curved();
            if (track.property < 0)
                clip.keys_morphs = true;
            else if (track.curve.varies())
                scene.nodes[track.target].moves = true;
        }
        // Takes that are cut from one timeline may each carry all of its keys.
        for (double& time : clip.times)
            time = stacks.size() > 1 && stop > start ? std::clamp(time, start, stop) : time;
        clip.at = [rest, tracks = std::move(tracks)](double time) { return rest->play(tracks, time); };
        scene.clips.push_back(std::move(clip));
    }
    warn_of_left_out(left_out, file.subject(), warnings);
}

Transform geometric_transform(const FbxObject& model) {
    Transform transform(Mat3(euler_rotation(model.vector("GeometricRotation", Vec3::Zero())) *
                             model.vector("GeometricScaling", Vec3::Ones()).asDiagonal()));
    transform.translation() = model.vector("GeometricTranslation", Vec3::Zero());
    return transform;
}

Transform fbx_to_standard(const FbxObjects& file) {
    const FbxObject settings = file.settings();
    Mat3 axes = Mat3::Zero();
    int row = 0;
    for (const std::string name : {"CoordAxis", "UpAxis", "FrontAxis"}) {
        axes(row, static_cast<int>(std::clamp(settings.number(name, row), 0.0, 2.0))) =
            settings.number(name + "Sign", 1) < 0 ? -1 : 1;
        ++row;
    }
    const double centimetres = settings.number("UnitScaleFactor", 1);
    return Transform(
        Mat3((centimetres > 0 ? centimetres : 1) / 100 * (axes.determinant() > 0 ? axes : Mat3::Identity())));
}

} // namespace marrow
