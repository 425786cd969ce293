#include "core/bake/lightening.h"

#include "core/bake/baking.h"
#include "core/bake/chart_packing.h"
#include "core/bake/levels.h"
#include "core/bake/reduction.h"
#include "core/base/assertion.h"
#include "core/io/files.h"
#include "core/io/text.h"

namespace marrow {
namespace {

/// UVs are made anew if keeping their seams makes the error this many times as large,
constexpr double costly_seams = 3;

/// and larger than this part of the size, which shows in a silhouette.
constexpr double visible_error = 0.003;

/// A level with more than this part of the last one's triangles is hardly worth having.
constexpr double worthwhile_level = 0.7;

class Lightener {
public:
    Lightener(const Rig& rig, const LightOptions& options, const std::string& subject)
        : dense_(rig), options_(options), subject_(subject),
          limit_(options.triangles > 0 ? options.triangles : count_of(rig.mesh.triangles())) {}

    void reduce_mesh() {
        keeps_uvs_ = options_.bake_pixels == 0 || pages_of_uvs(*dense_.mesh.surface);
        reduced_ = reduce(dense_, limit_, keeps_uvs_ ? UvSeams::Keep : UvSeams::Drop);
        if (!keeps_uvs_ && !dense_.mesh.surface->uvs.empty())
            warn("Its UVs overlap or leave their square, so it was given new ones to bake on.");
        if (keeps_uvs_ && options_.bake_pixels > 0 && (is_over_limit() || reduced_.error > visible_error)) {
            ReducedRig seamless = reduce(dense_, limit_, UvSeams::Drop);
            if (is_over_limit() || reduced_.error > costly_seams * seamless.error) {
                keeps_uvs_ = false;
                reduced_ = std::move(seamless);
                warn("Its UVs have too many seams for so few triangles, so it was given new ones.");
            }
        }
        if (reduced_.rig.mesh.triangles().empty())
            throw InputError(subject_, "nothing is left of it at " + std::to_string(limit_) + " triangles",
                             "Keep more.");
        if (is_over_limit())
            warn("It keeps " + std::to_string(reduced_.rig.mesh.triangles().size()) +
                     " triangles, since its seams and borders allow no fewer.",
                 keeps_uvs_ && !dense_.mesh.surface->uvs.empty() ? "Bake it, which may give it new UVs." : "");
        warn_of_lost_objects();
    }

    void bake(std::span<const BakeSource> scans) {
        Mesh& mesh = reduced_.rig.mesh;
        std::optional<std::vector<Page>> pages = keeps_uvs_ ? pages_of_uvs(*mesh.surface) : std::nullopt;
        if (keeps_uvs_ && !pages)
            warn("Its UVs overlap once it is reduced, so it was given new ones to bake on.");
        if (!pages)
            unwrap(mesh);
        BakeJob job{.own = {std::make_shared<const Mesh>(dense_.mesh), mesh.positions},
                    .scans = {},
                    .pages = pages.value_or(std::vector<Page>{all_indices(count_of(mesh.triangles()))}),
                    .has_new_uvs = !pages,
                    .pixels = options_.bake_pixels,
                    .name = to_text(to_path(subject_).stem())};
        warn_of_unread_maps(dense_.mesh);
        for (const BakeSource& scan : scans) {
            job.scans.push_back(
                {scan.dense, gather(scan.fitted, reduced_.sources),
                 scan.confidence.size() > 0 ? Eigen::VectorXf(scan.confidence(reduced_.sources)) : Eigen::VectorXf()});
            warn_of_unread_maps(*scan.dense);
        }
        mesh = with_baked_maps(std::move(mesh), job);
    }

    LightRig finished() {
        LightRig result{std::move(reduced_.rig)};
        if (options_.added_levels == 0)
            result.triangles = {count_of(result.rig.mesh.triangles())};
        else
            result.rig = with_levels_of_detail(result.rig, options_.added_levels, result.triangles);
        const auto stuck = std::ranges::adjacent_find(
            result.triangles, [](int last, int next) { return next > worthwhile_level * last; });
        if (stuck != result.triangles.end())
            warn("Level " + std::to_string(stuck - result.triangles.begin() + 1) + " keeps " +
                     std::to_string(stuck[1]) + " triangles, since its seams allow no fewer.",
                 "Ask for fewer levels.");
        result.warnings = std::move(warnings_);
        return result;
    }

private:
    bool is_over_limit() const { return count_of(reduced_.rig.mesh.triangles()) > limit_; }

    void warn(const std::string& cause, const std::string& remedy = {}) {
        if (std::ranges::count(warnings_, cause, &Warning::cause) == 0)
            warnings_.push_back({.subject = subject_, .cause = cause, .remedy = remedy});
    }

    void warn_of_lost_objects() {
        const Surface& before = *dense_.mesh.surface;
        std::vector<bool> is_lost(before.parts.size());
        for (const int part : before.face_parts)
            is_lost[part] = true;
        for (const int part : reduced_.rig.mesh.surface->face_parts)
            is_lost[part] = false;
        std::vector<std::string> names;
        for (int part = 0; part < count_of(is_lost); ++part) {
            if (is_lost[part])
                names.push_back(quote(before.parts[part]));
        }
        if (!names.empty())
            warn("Nothing is left of " + list_in_words(names) + " at so few triangles.", "Keep more.");
    }

    void warn_of_unread_maps(const Mesh& mesh) {
        for (const Material& material : mesh.surface->materials) {
            for (const Texture& texture : material.textures) {
                if (!texture.empty() && !can_decode(texture))
                    warn("The image " + quote(texture.name + "." + texture.format) +
                             " cannot be read, so it is not in the baked maps.",
                         "Save it as PNG or JPEG.");
            }
        }
    }

    void unwrap(Mesh& mesh) {
        std::optional<Uvs> uvs = pack_charts(cut_into_charts(mesh), options_.bake_pixels);
        if (!uvs)
            throw InputError(subject_,
                             "has more pieces than a map of " + std::to_string(options_.bake_pixels) +
                                 " pixels has room for",
                             "Bake a larger map, or keep fewer triangles.");
        Surface surface = *mesh.surface;
        surface.uvs = std::move(*uvs);
        surface.more_uvs.clear();
        surface.uv_names.clear();
        for (Material& material : surface.materials) {
            if (material.extensions.textures.empty())
                continue;
            material.extensions = {};
            warn("The material " + quote(material.name) + " loses its glTF extensions, whose maps lay on the old UVs.");
        }
        mesh.surface = std::make_shared<const Surface>(std::move(surface));
    }

    const Rig& dense_;
    const LightOptions& options_;
    const std::string& subject_;
    int limit_;
    bool keeps_uvs_ = true;
    ReducedRig reduced_;
    std::vector<Warning> warnings_;
};

} // namespace

LightRig lighten(const Rig& rig, std::span<const BakeSource> scans, const LightOptions& options,
                 const std::string& subject, Monitor* monitor) {
    MARROW_ASSERT(options.bake_pixels == 0 ||
                  (options.bake_pixels >= smallest_map && options.bake_pixels <= largest_map));
    MARROW_ASSERT(options.added_levels >= 0 && options.added_levels <= most_added_levels);
    if (rig.mesh.triangles().empty())
        throw InputError(subject, "is a point cloud, which has no triangles to reduce or to bake on",
                         "Give a mesh of the character as the rest pose.");
    const CancellationScope scope(monitor != nullptr ? monitor : CancellationScope::current());
    constexpr double share_of_reducing = 0.25; // Of the time.
    Lightener lightener(rig, options, subject);
    report_stage(monitor, "Reducing the mesh", 0);
    lightener.reduce_mesh();
    if (options.bake_pixels > 0) {
        report_stage(monitor, "Baking the maps", share_of_reducing);
        lightener.bake(scans);
    }
    return lightener.finished();
}

} // namespace marrow
