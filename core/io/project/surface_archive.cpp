#include "core/io/project/surface_archive.h"

#include "core/base/limits.h"
#include "core/io/gltf/glb.h"

namespace marrow {

NLOHMANN_JSON_SERIALIZE_ENUM(Wrap, {{Wrap::Repeat, "repeat"}, {Wrap::Clamp, "clamp"}, {Wrap::Mirror, "mirror"}})

namespace {

using Json = nlohmann::json;

float number_in(const Json& json, const char* key, double otherwise, double low = -1e30, double high = 1e30) {
    return static_cast<float>(std::clamp(json.value(key, otherwise), low, high));
}

Json put_texture(const Texture& t, std::vector<SharedBytes>& images, ArchiveWriter& archive) {
    if (t.empty())
        return nullptr;
    Json json{{"format", t.format},
              {"name", t.name},
              {"uv_set", t.uv_set},
              {"wrap", t.wrap},
              {"offset", to_list(t.transform.offset)},
              {"scale", to_list(t.transform.scale)},
              {"rotation", t.transform.rotation},
              {"strength", t.strength},
              {"filters", t.filters}};
    if (const auto same = std::ranges::find(images, t.bytes); same != images.end())
        json["same_image"] = same - images.begin();
    else
        json["image"] = archive.put(images.emplace_back(t.bytes).str());
    return json;
}

Texture get_texture(const Json& json, std::vector<SharedBytes>& images, ArchiveReader& archive) {
    if (json.is_null())
        return {};
    Texture texture{
        json.at("format"), {}, json.value("name", ""), std::clamp(json.value("uv_set", 0), 0, max_uv_sets - 1)};
    if (json.contains("same_image")) {
        archive.require(json["same_image"].get<std::size_t>() < images.size(), "an image is missing");
        texture.bytes = images[json["same_image"].get<std::size_t>()];
    } else {
        const std::vector<char> image = archive.get<char>(json.at("image"));
        texture.bytes = images.emplace_back(image.begin(), image.end());
    }
    texture.wrap = json.value("wrap", texture.wrap);
    texture.filters = json.value("filters", texture.filters);
    texture.strength = number_in(json, "strength", 1);
    if (json.contains("offset"))
        texture.transform = {from_list<Eigen::Vector2f>(json["offset"]), from_list<Eigen::Vector2f>(json.at("scale")),
                             number_in(json, "rotation", 0)};
    return texture;
}

} // namespace

Json put_material(const Material& m, std::vector<SharedBytes>& images, ArchiveWriter& archive) {
    Json json{{"name", m.name},
              {"colour", to_list(m.colour)},
              {"emissive", to_list(m.emissive)},
              {"metallic", m.metallic},
              {"roughness", m.roughness},
              {"double_sided", m.double_sided},
              {"alpha_mode", m.alpha_mode},
              {"alpha_cutoff", m.alpha_cutoff},
              {"unlit", m.unlit},
              {"extensions", m.extensions.json}};
    for (const Texture& texture : m.textures)
        json["textures"].push_back(put_texture(texture, images, archive));
    for (const Texture& texture : m.extensions.textures)
        json["extension_textures"].push_back(put_texture(texture, images, archive));
    return json;
}

Material get_material(const Json& json, std::vector<SharedBytes>& images, ArchiveReader& archive) {
    Material material{.name = json.at("name"),
                      .colour = from_list<Colour>(json.at("colour")),
                      .emissive = from_list<Vec3f>(json.at("emissive")),
                      .metallic = number_in(json, "metallic", 0, 0, 1),
                      .roughness = number_in(json, "roughness", 1, 0, 1),
                      .double_sided = json.at("double_sided"),
                      .alpha_mode = json.at("alpha_mode"),
                      .alpha_cutoff = number_in(json, "alpha_cutoff", 0.5),
                      .unlit = json.value("unlit", false),
                      .extensions = {json.value("extensions", "")}};
    if (!material.extensions.json.empty())
        archive.require(
            parse_json(material.extensions.json, archive.subject()).value("extensions", Json::object()).is_object(),
            "a material's extensions are damaged");
    for (int slot = 0; slot < std::min(texture_slot_count, count_of(json.at("textures"))); ++slot)
        material.textures[slot] = get_texture(json["textures"].at(slot), images, archive);
    for (const Json& texture : json.value("extension_textures", Json::array()))
        material.extensions.textures.push_back(get_texture(texture, images, archive));
    return material;
}

Json put_metadata(const Metadata& metadata, std::vector<SharedBytes>& images, ArchiveWriter& archive) {
    return {{"copyright", metadata.copyright},
            {"avatar", metadata.avatar},
            {"thumbnail", put_texture(metadata.thumbnail, images, archive)}};
}

Metadata get_metadata(const Json& json, std::vector<SharedBytes>& images, ArchiveReader& archive) {
    Metadata metadata{json.at("copyright"), json.at("avatar"), get_texture(json.at("thumbnail"), images, archive)};
    if (!metadata.avatar.empty())
        parse_json(metadata.avatar, archive.subject()); // Which refuses it if it is damaged.
    return metadata;
}

Json put_morphs(const MorphTargets& morphs, ArchiveWriter& archive) {
    Json list = Json::array();
    for (const MorphTarget& m : morphs)
        list.push_back({{"name", m.name},
                        {"parts", m.parts},
                        {"weight", m.weight},
                        {"vertices", archive.put(m.vertices)},
                        {"offsets", archive.put(m.offsets)},
                        {"normal_offsets", archive.put(m.normal_offsets)}});
    return list;
}

MorphTargets get_morphs(const Json& json, const Mesh& mesh, ArchiveReader& archive) {
    require_at_most(json.size(), max_morph_targets, "morph targets", archive.subject());
    MorphTargets morphs;
    for (const Json& entry : json) {
        const MorphTarget& m = morphs.emplace_back(
            MorphTarget{entry.at("name"), entry.at("parts"), archive.get<int>(entry.at("vertices")),
                        archive.get<Vec3f>(entry.at("offsets")), archive.get<Vec3f>(entry.at("normal_offsets")),
                        number_in(entry, "weight", 0)});
        archive.require(all_within(m.vertices, 0, mesh.vertex_count()) && m.offsets.size() == m.vertices.size() &&
                            (m.normal_offsets.empty() || m.normal_offsets.size() == m.vertices.size()) &&
                            all_finite(m.offsets) && all_finite(m.normal_offsets),
                        "a morph target does not fit its mesh");
    }
    return morphs;
}

} // namespace marrow
