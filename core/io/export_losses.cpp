#include "core/io/export_losses.h"

#include "core/base/error.h"
#include "core/io/text.h"
#include "core/io/vrm/avatar.h"

#include <nlohmann/json.hpp>

#include <algorithm>

namespace marrow {
namespace {

/// One bit for each format.
enum Format : unsigned { Gltf = 1, Fbx = 2, Collada = 4, Maya = 8, Obj = 16, NotGltf = Fbx | Collada | Maya | Obj };

/// The things that one format lacks, each named once.
class LossList {
public:
    explicit LossList(Format format) : format_(format) {}

    void note(bool is_there, unsigned lacking_formats, const std::string& thing) {
        if (is_there && (lacking_formats & format_) != 0 && std::ranges::count(things, thing) == 0)
            things.push_back(thing);
    }

    std::vector<std::string> things;

private:
    Format format_;
};

void note_material(const Material& material, const Surface& surface, LossList& losses) {
    using enum TextureSlot;
    const auto has = [&](TextureSlot slot) { return !material.texture(slot).empty(); };
    losses.note(has(Height), Gltf | Maya, "bump maps");
    losses.note(has(Occlusion), Collada | Maya | Obj, "occlusion maps");
    losses.note(has(MetallicRoughness) || has(Roughness) || has(Metallic), Collada, "maps of roughness and metal");
    losses.note(material.metallic > 0, Collada, "metal");
    losses.note(material.alpha_mode == "MASK", NotGltf, "alpha cutoffs");
    losses.note(material.unlit, NotGltf, "unlit shading");
    losses.note(material.double_sided, Obj, "double-sidedness");
    const Texture* first = nullptr;
    for (const Texture& texture : material.textures) {
        if (texture.empty())
            continue;
        first = first == nullptr ? &texture : first;
        losses.note(surface.uvs.empty(), Gltf | NotGltf, "maps without UVs to place them");
        losses.note(texture.transform != first->transform && texture.uv_set == first->uv_set, Collada | Maya | Obj,
                    "texture transforms that differ within a material");
        losses.note(texture.uv_set > 0, Collada | Maya | Obj, "which UV set a map uses");
        losses.note(std::ranges::count(texture.wrap, Wrap::Mirror) > 0, NotGltf, "mirrored wrapping");
        losses.note(std::ranges::count(texture.wrap, Wrap::Clamp) > 0, Collada | Maya, "clamped wrapping");
    }
    for (const auto& [a, b] : {std::pair{BaseColour, Opacity}, {Roughness, Metallic}})
        losses.note(has(a) && has(b) &&
                        (material.texture(a).uv_set != material.texture(b).uv_set ||
                         material.texture(a).transform != material.texture(b).transform),
                    Gltf, "different places for maps that share an image");
    const nlohmann::json kept = nlohmann::json::parse(material.extensions.json, nullptr, false);
    const nlohmann::json extensions =
        kept.is_object() ? kept.value("extensions", nlohmann::json::object()) : nlohmann::json::object();
    for (const auto& [name, content] : extensions.items())
        losses.note(true, NotGltf, "the material extension " + quote(name));
}

Warnings doubts_about_vrm(const Metadata& metadata, const ExportOptions& options, const std::string& subject) {
    Warnings doubts;
    const std::vector<std::string> authors = avatar_authors(metadata);
    if (authors.empty() && options.author.empty())
        doubts.push_back(subject + ": a VRM names its author and what others may do with it, and no author was given.");
    if (!authors.empty() && options.terms != AvatarTerms())
        doubts.push_back(subject + ": keeps the terms that " + list_in_words(authors) + " gave it.");
    if (options.stance == Stance::A)
        doubts.push_back(subject + ": a VRM stands in a T-pose, so it was written so.");
    return doubts;
}

} // namespace

Warnings export_losses(const Rig& rig, const Path& path, const ExportOptions& options) {
    const std::string extension = extension_of(path);
    if (extension == ".bvh")
        return {to_text(path) + ": BVH holds a skeleton and one clip" +
                (options.clip.empty() && rig.clips.size() > 1 ? ", here the last" : "") + ", and no mesh."};
    const auto [format, name] = extension == ".fbx"   ? std::pair{Fbx, "FBX"}
                                : extension == ".dae" ? std::pair{Collada, "Collada"}
                                : extension == ".py"  ? std::pair{Maya, "the Maya script"}
                                : extension == ".obj" ? std::pair{Obj, "OBJ"}
                                                      : std::pair{Gltf, "glTF"};
    const Surface& surface = *rig.mesh.surface;
    LossList losses(format);
    losses.note(!rig.skeleton.empty(), Obj, "the skinned skeleton");
    losses.note(!rig.mesh.morphs->empty(), Collada | Maya | Obj, "morph targets");
    losses.note(!rig.mesh.tangents.empty(), Collada | Maya | Obj, "tangents");
    losses.note(!rig.mesh.normals.empty(), Maya, "the file's own normals");
    losses.note(!surface.more_uvs.empty(), Obj, "UV sets beyond the first");
    losses.note(!rig.saved_pose.empty(), Maya, "the pose that the character was saved in");
    losses.note(std::ranges::any_of(surface.colours, [](const Colour& colour) { return colour.w() < 1; }), Obj,
                "the alpha of vertex colours");
    const bool is_vrm = extension == ".vrm";
    losses.note(!surface.metadata.avatar.empty(), NotGltf, "the avatar's terms, expressions and gaze");
    losses.note(!credit_line(surface.metadata, options.author).empty(), Collada | Maya | Obj, "the author");
    losses.note(!rig.colliders.empty() && !is_vrm, Gltf | NotGltf, "springs but as keys in the clips");
    losses.note(!rig.constraints.empty() && !is_vrm, Gltf | NotGltf, "constraints");
    for (const Material& material : surface.materials)
        note_material(material, surface, losses);

    const std::string subject = to_text(path);
    Warnings warnings = is_vrm ? doubts_about_vrm(surface.metadata, options, subject) : Warnings();
    if (!losses.things.empty())
        warnings.push_back(subject + ": " + name + " does not hold " + list_in_words(losses.things, 20) + "." +
                           (format == Gltf ? "" : " A GLB holds the most."));
    const auto clips = std::ranges::count_if(rig.clips, [&](const Clip& clip) {
        return options.clip.empty() ? clip.is_exported : clip.name == options.clip;
    });
    if (clips > 1 && (format == Collada || format == Maya))
        warnings.push_back(subject + ": " + name + " holds one clip, so the " + std::to_string(clips) +
                           " clips follow one another on one timeline.");
    for (int vertex = 0; options.influences > 0 && vertex < rig.weights.vertex_count(); ++vertex) {
        if (count_of(rig.weights[vertex]) > options.influences) {
            warnings.push_back(subject + ": some vertices have more than " + std::to_string(options.influences) +
                               " weights, and lose their lightest.");
            break;
        }
    }
    return warnings;
}

} // namespace marrow
