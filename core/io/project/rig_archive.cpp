#include "core/io/project/rig_archive.h"

#include "core/animate/built_in_motions.h"
#include "core/animate/clip_origin.h"
#include "core/base/limits.h"
#include "core/io/project/migration.h"
#include "core/io/project/rule_archive.h"
#include "core/io/project/surface_archive.h"

namespace marrow {

NLOHMANN_JSON_SERIALIZE_ENUM(ClipKind,
                             {{ClipKind::Motion, "motion"}, {ClipKind::Body, "body"}, {ClipKind::Pose, "pose"}})

namespace {

using Json = nlohmann::json;

/// Rotation as x, y, z, w; translation; scale.
using PackedPose = Eigen::Matrix<double, 10, 1, Eigen::DontAlign>;

Json put_bone(const Bone& b) {
    return {{"name", b.name},
            {"parent", b.parent},
            {"joint", to_list(b.joint)},
            {"axes", to_list(b.axes.coeffs())},
            {"length", b.length},
            {"id", b.id},
            {"twin", b.twin},
            {"translates", b.translates},
            {"shapes", b.shapes},
            {"role", to_text(b.role)},
            {"typed_name", b.has_typed_name},
            {"added", b.is_added},
            {"chosen_kind", b.has_chosen_kind},
            {"locks",
             {{"joint", b.locks.joint},
              {"weights", b.locks.weights},
              {"structure", b.locks.structure},
              {"name", b.locks.name}}}};
}

Json put_clip(const Clip& clip, ArchiveWriter& archive) {
    std::vector<double> times;
    std::vector<PackedPose> poses;
    std::vector<int> lost;
    std::vector<float> morph_weights;
    for (const Key& key : clip.keys) {
        if (key.lost)
            lost.push_back(count_of(times));
        times.push_back(key.time);
        morph_weights.insert(morph_weights.end(), key.morph_weights.begin(), key.morph_weights.end());
        for (const BonePose& bone : key.pose)
            poses.emplace_back() << bone.rotation.coeffs(), bone.translation, bone.scale;
    }
    return {{"name", clip.name},
            {"kind", clip.kind},
            {"times", archive.put(times)},
            {"poses", archive.put(poses)},
            {"morph_weights", archive.put(morph_weights)},
            {"exported", clip.is_exported},
            {"lost", lost}};
}

Json put_origin(const ClipOrigin& origin, ArchiveWriter& archive) {
    if (!origin.built_in.empty())
        return {{"built_in", origin.built_in}, {"speed", origin.style.speed}, {"stride", origin.style.stride}};
    Json json{{"file", Example{origin.source.name, {}}.short_name()},
              {"knows_up", origin.source.knows_up},
              {"clip", put_clip(origin.source.clips.at(0), archive)}};
    for (const Bone& bone : origin.source.skeleton)
        json["bones"].push_back(put_bone(bone));
    if (origin.followed)
        json["bone_map"] = *origin.followed;
    return json;
}

/// With its settings, and all that is needed to change them.
Json put_whole_clip(const Clip& clip, ArchiveWriter& archive) {
    Json json = put_clip(clip, archive);
    const ClipSettings& settings = clip.settings;
    json["in_place"] = settings.in_place;
    json["mirrored"] = settings.mirrors;
    if (settings.loops)
        json["loops"] = *settings.loops;
    if (settings.root_motion)
        json["root_motion"] = *settings.root_motion;
    if (settings.trim)
        json["trim"] = *settings.trim;
    if (!clip.uncut_keys.empty())
        json["uncut"] = put_clip({"", clip.uncut_keys}, archive);
    if (clip.origin)
        json["origin"] = put_origin(*clip.origin, archive);
    return json;
}

template <class Value>
std::optional<Value> value_if_any(const Json& json, const char* key) {
    return json.contains(key) ? std::optional(json[key].get<Value>()) : std::nullopt;
}

} // namespace

Json RigWriter::put(const Points& points) {
    return archive_.put(std::span<const double>(points.data(), points.size()));
}

Json RigWriter::put(const Mesh& mesh) {
    const auto index = std::ranges::find(surfaces_, mesh.surface) - surfaces_.begin();
    if (index == count_of(surfaces_))
        surfaces_.push_back(mesh.surface);
    return {{"surface", index},
            {"positions", put(mesh.positions)},
            {"normals", archive_.put(mesh.normals)},
            {"tangents", archive_.put(mesh.tangents)},
            {"morphs", put_morphs(*mesh.morphs, archive_)}};
}

Json RigWriter::put(const SkinWeights& weights) {
    std::vector<Influence> slots;
    for (int vertex = 0; vertex < weights.vertex_count(); ++vertex) {
        slots.insert(slots.end(), weights[vertex].begin(), weights[vertex].end());
        slots.resize((vertex + std::size_t{1}) * weights.limit());
    }
    return {{"limit", weights.limit()}, {"slots", archive_.put(slots)}};
}

Json RigWriter::put(const Rig& rig) {
    Json json{{"mesh", put(rig.mesh)},
              {"weights", put(rig.weights)},
              {"bones", Json::array()},
              {"clips", Json::array()},
              {"painted", archive_.put(std::vector<char>(rig.painted.begin(), rig.painted.end()))}};
    json["skinning"] = rig.skinning;
    json["body"] = rig.body;
    if (!rig.saved_pose.empty())
        json["saved_pose"] = put_clip({"", {{0, rig.saved_pose}}}, archive_);
    if (rig.swing_twist)
        json["swing_twist"] = {{"swing", put(rig.swing_twist->swing)}, {"twist", put(rig.swing_twist->twist)}};
    for (const Bone& bone : rig.skeleton)
        json["bones"].push_back(put_bone(bone));
    for (const Clip& clip : rig.clips)
        json["clips"].push_back(put_whole_clip(clip, archive_));
    put_rules(rig, json);
    return json;
}

Json RigWriter::surfaces() {
    Json list = Json::array();
    std::vector<SharedBytes> images;
    for (const auto& s : surfaces_) {
        Json more_uvs = Json::array();
        for (const Uvs& uvs : s->more_uvs)
            more_uvs.push_back(archive_.put(uvs));
        Json materials = Json::array();
        for (const Material& material : s->materials)
            materials.push_back(put_material(material, images, archive_));
        list.push_back({{"face_starts", archive_.put(s->face_starts)},
                        {"corners", archive_.put(s->corners)},
                        {"triangle_corners", archive_.put(s->triangle_corners)},
                        {"uvs", archive_.put(s->uvs)},
                        {"colours", archive_.put(s->colours)},
                        {"materials", materials},
                        {"face_materials", archive_.put(s->face_materials)},
                        {"parts", s->parts},
                        {"more_uvs", more_uvs},
                        {"uv_names", s->uv_names},
                        {"still_parts", s->still_parts},
                        {"face_parts", archive_.put(s->face_parts)}});
        if (s->metadata != Metadata())
            list.back()["metadata"] = put_metadata(s->metadata, images, archive_);
    }
    return list;
}

RigReader::RigReader(ArchiveReader& archive, const Json& surfaces) : archive_(archive) {
    for (const Json& json : surfaces)
        surfaces_.push_back(surface(json));
}

int RigReader::integer(const Json& json, int low, int high) const {
    archive_.require(json.is_number_integer() && json.get<double>() >= low && json.get<double>() <= high,
                     "a number is out of range");
    return json;
}

std::shared_ptr<const Surface> RigReader::surface(const Json& json) {
    auto s = std::make_shared<Surface>();
    s->face_starts = archive_.get<int>(json.at("face_starts"));
    s->corners = archive_.get<int>(json.at("corners"));
    s->triangle_corners = archive_.get<Triangle>(json.at("triangle_corners"));
    s->uvs = archive_.get<Eigen::Vector2f>(json.at("uvs"));
    s->colours = archive_.get<Colour>(json.at("colours"));
    s->face_materials = archive_.get<int>(json.at("face_materials"));
    s->face_parts = archive_.get<int>(json.at("face_parts"));
    s->parts = json.at("parts");
    s->uv_names = json.value("uv_names", s->uv_names);
    s->still_parts = json.value("still_parts", s->still_parts);
    for (const Json& set : json.value("more_uvs", Json::array())) {
        const Uvs& uvs = s->more_uvs.emplace_back(archive_.get<Eigen::Vector2f>(set));
        archive_.require(uvs.size() == s->corners.size() && all_finite(uvs) && count_of(s->more_uvs) < max_uv_sets,
                         "its UVs do not fit its faces");
    }
    for (const Json& material : json.at("materials"))
        s->materials.push_back(get_material(material, images_, archive_));
    if (json.contains("metadata"))
        s->metadata = get_metadata(json["metadata"], images_, archive_);

    const auto too_close = [](std::int64_t start, std::int64_t next) { return next - start < 3; };
    archive_.require(!s->face_starts.empty() && s->face_starts.front() == 0 &&
                         s->face_starts.back() == count_of(s->corners) &&
                         std::ranges::adjacent_find(s->face_starts, too_close) == s->face_starts.end() &&
                         count_of(s->triangle_corners) == s->first_triangle(s->face_count()),
                     "its faces do not add up");
    const auto labels_faces = [&](const std::vector<int>& labels, int count) {
        return labels.empty() || (count_of(labels) == s->face_count() && all_within(labels, 0, count));
    };
    archive_.require(
        labels_faces(s->face_materials, count_of(s->materials)) && labels_faces(s->face_parts, count_of(s->parts)) &&
            (s->uvs.empty() || s->uvs.size() == s->corners.size()) && all_finite(s->uvs) && all_finite(s->colours),
        "its materials or UVs do not fit its faces");
    for (int face = 0; face < s->face_count(); ++face) {
        for (int t = s->first_triangle(face); t < s->first_triangle(face + 1); ++t) {
            const Triangle& corners = s->triangle_corners[t];
            if (!all_within(corners, s->face_starts[face], s->face_starts[face + 1]))
                archive_.require(false, "a triangle is out of range");
            s->triangles.push_back({s->corners[corners[0]], s->corners[corners[1]], s->corners[corners[2]]});
        }
    }
    return s;
}

Points RigReader::points(const Json& json) {
    const std::vector<Vec3> list = archive_.get<Vec3>(json);
    require_at_most(list.size(), max_vertices, "vertices", archive_.subject());
    archive_.require(all_finite(list), "a vertex is not a finite number");
    return list.empty() ? Points() : Points(Points::Map(list[0].data(), 3, count_of(list)));
}

Mesh RigReader::mesh(const Json& json) {
    Mesh result{points(json.at("positions")), surfaces_[integer(json.at("surface"), 0, count_of(surfaces_) - 1)],
                archive_.get<Vec3f>(json.at("normals"))};
    const Surface& s = *result.surface;
    if (json.contains("morphs")) {
        result.tangents = archive_.get<Eigen::Vector4f>(json.at("tangents"));
        result.morphs = std::make_shared<const MorphTargets>(get_morphs(json["morphs"], result, archive_));
    }
    archive_.require(all_within(s.corners, 0, result.vertex_count()) &&
                         (s.colours.empty() || count_of(s.colours) == result.vertex_count()) &&
                         (result.normals.empty() || result.normals.size() == s.corners.size()) &&
                         (result.tangents.empty() || result.tangents.size() == s.corners.size()) &&
                         all_finite(result.tangents) && all_finite(result.normals),
                     "its faces do not fit its vertices");
    return result;
}

SkinWeights RigReader::weights(const Json& json) {
    const int limit = integer(json.at("limit"), 1, max_influences);
    std::vector<Influence> slots = archive_.get<Influence>(json.at("slots"));
    std::optional<SkinWeights> result = SkinWeights::from_slots(std::move(slots), limit);
    archive_.require(result.has_value(), "some weights do not add up to one");
    return std::move(*result);
}

Bone RigReader::bone(const Json& json) const {
    const Json& locks = json.at("locks");
    const std::optional<Role> role = parse_role(json.value("role", ""));
    archive_.require(role.has_value(), "a bone has an unknown role");
    return {.name = json.at("name"),
            .parent = integer(json.at("parent"), -1, max_bones),
            .joint = from_list<Vec3>(json.at("joint")),
            .axes = Quat(from_list<Eigen::Vector4d>(json.at("axes"))),
            .length = json.at("length"),
            .id = integer(json.at("id"), 0, max_bone_id),
            .twin = integer(json.at("twin"), -1, max_bones),
            .translates = json.at("translates"),
            .locks = {locks.at("joint"), locks.at("weights"), locks.at("structure"), locks.at("name")},
            .shapes = json.at("shapes"),
            .role = *role,
            .has_typed_name = json.value("typed_name", false),
            .is_added = json.value("added", false),
            .has_chosen_kind = json.value("chosen_kind", false)};
}

Clip RigReader::clip(const Json& json, std::size_t bones) {
    const std::vector<double> times = archive_.get<double>(json.at("times"));
    const std::vector<PackedPose> poses = archive_.get<PackedPose>(json.at("poses"));
    archive_.require(poses.size() == times.size() * bones, "a clip does not fit the skeleton");
    Clip result{.name = json.at("name"),
                .kind = json.value("kind", ClipKind::Motion),
                .is_exported = json.value("exported", true)};
    const std::vector<float> weights =
        json.contains("morph_weights") ? archive_.get<float>(json["morph_weights"]) : std::vector<float>();
    for (std::size_t key = 0; key < times.size(); ++key) {
        Pose pose;
        for (const PackedPose& packed : std::span(poses).subspan(key * bones, bones))
            pose.push_back({Quat(packed.head<4>()), packed.segment<3>(4), packed.tail<3>()});
        const std::span own =
            std::span(weights).subspan(key * (weights.size() / times.size()), weights.size() / times.size());
        result.keys.push_back({times[key], std::move(pose), false, {own.begin(), own.end()}});
    }
    for (const Json& key : json.at("lost"))
        result.keys[integer(key, 0, count_of(times) - 1)].lost = true;
    return result;
}

ClipOrigin RigReader::origin(const Json& json) {
    if (json.contains("built_in")) {
        archive_.require(is_built_in_motion(json["built_in"]), "a clip comes from an unknown motion");
        return {json["built_in"],
                {std::clamp(json.at("speed").get<double>(), slowest_motion, fastest_motion),
                 std::clamp(json.at("stride").get<double>(), shortest_stride, longest_stride)}};
    }
    Rig motion{{}, {}, {}};
    for (const Json& entry : json.at("bones"))
        motion.skeleton.push_back(bone(entry));
    motion.clips.push_back(clip(json.at("clip"), motion.skeleton.size()));
    for (Key& key : motion.clips[0].keys)
        key.morph_weights.clear();
    validate(motion, archive_.subject());
    return {.source = {json.at("file"), std::move(motion.skeleton), std::move(motion.clips), json.at("knows_up")},
            .followed = value_if_any<std::map<int, std::string>>(json, "bone_map")};
}

Clip RigReader::whole_clip(const Json& json, std::size_t bones) {
    Clip result = clip(json, bones);
    result.settings = {json.value("in_place", false), json.value("mirrored", false), value_if_any<bool>(json, "loops"),
                       value_if_any<bool>(json, "root_motion"), value_if_any<std::pair<double, double>>(json, "trim")};
    if (json.contains("uncut"))
        result.uncut_keys = clip(json["uncut"], bones).keys;
    if (json.contains("origin"))
        result.origin = std::make_shared<const ClipOrigin>(origin(json["origin"]));
    return result;
}

Rig RigReader::rig(const Json& json) {
    Rig result{mesh(json.at("mesh")), {}, weights(json.at("weights"))};
    for (const Json& entry : json.at("bones"))
        result.skeleton.push_back(bone(entry));
    for (const Json& entry : json.at("clips"))
        result.clips.push_back(whole_clip(entry, result.skeleton.size()));
    const std::vector<char> painted = archive_.get<char>(json.at("painted"));
    result.painted.assign(painted.begin(), painted.end());
    result.skinning = json.at("skinning");
    if (const auto sets = json.find("swing_twist"); sets != json.end())
        result.swing_twist = std::make_shared<const SwingTwistWeights>(
            SwingTwistWeights{weights(sets->at("swing")), weights(sets->at("twist"))});
    if (json.contains("saved_pose")) {
        for (const Key& key : clip(json["saved_pose"], result.skeleton.size()).keys)
            result.saved_pose = key.pose;
    }
    result.body = json.value("body", BodyKind::Free);
    get_rules(json, *this, result);
    migrate_rig(result, archive_.version());
    validate(result, archive_.subject());
    return result;
}

} // namespace marrow
