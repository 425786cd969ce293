#include "core/io/assimp/assimp_export.h"
#include "core/io/gltf/gltf_writing.h"
#include "core/rig/shape_space.h"

namespace marrow {

void append_clip(Glb& glb, const Skeleton& skeleton, const MorphTargets& morphs, const Clip& clip,
                 const GltfNodes& nodes) {
    if (clip.keys.empty() || skeleton.empty())
        return;
    std::vector<float> times;
    for (const Key& key : clip.keys)
        times.push_back(
            std::max(static_cast<float>(key.time), times.empty() ? 0 : std::nextafter(times.back(), INFINITY)));
    const std::size_t input = append_accessor(glb, times, 1);
    glb.document["accessors"][input].update(
        {{"min", nlohmann::json::array({times.front()})}, {"max", nlohmann::json::array({times.back()})}});
    nlohmann::json animation{{"name", clip.name}};
    if (clip.kind != ClipKind::Motion)
        animation["extras"]["marrow_kind"] = clip.kind == ClipKind::Body ? "body" : "pose";
    const auto add_channel = [&](int node, const char* path, const std::vector<float>& values, std::size_t width) {
        const std::size_t sampler =
            append_entry(animation["samplers"], {{"input", input}, {"output", append_accessor(glb, values, width)}});
        animation["channels"].push_back({{"sampler", sampler}, {"target", {{"node", node}, {"path", path}}}});
    };
    for (const int bone : bones_keyed_by(clip, skeleton)) {
        const std::vector<LocalTransform> keys = continuous_keys(skeleton, bone, clip);
        const auto add_part = [&](const char* path, const auto& part) {
            std::vector<float> values;
            for (const LocalTransform& key : keys) {
                for (const double value : part(key))
                    values.push_back(static_cast<float>(value));
            }
            add_channel(nodes.of_bones[bone], path, values, values.size() / keys.size());
        };
        add_part("translation", [&](const LocalTransform& key) -> Vec3 { return key.translation / nodes.bone_unit; });
        add_part("rotation", [](const LocalTransform& key) { return Eigen::Vector4d(key.rotation.coeffs()); });
        add_part("scale", [](const LocalTransform& key) { return key.scale; });
    }
    for (int part = 0; part < count_of(nodes.of_parts); ++part) {
        std::vector<float> weights;
        for (const Key& key : clip.keys) {
            for (int morph = 0; morph < count_of(key.morph_weights); ++morph) {
                if (is_morph_of(morphs[morph], part))
                    weights.push_back(key.morph_weights[morph]);
            }
        }
        if (!weights.empty() && nodes.of_parts[part] >= 0)
            add_channel(nodes.of_parts[part], "weights", weights, 1);
    }
    glb.document["animations"].push_back(std::move(animation));
}

} // namespace marrow
