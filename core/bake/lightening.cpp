#include "core/bake/lightening.h"

#include "core/bake/baking.h"
#include "core/bake/chart_packing.h"
#include "core/bake/levels.h"
#include "core/base/assertion.h"
#include "core/io/files.h"
#include "core/io/text.h"

namespace marrow {
namespace {

/// A level with more than this part of the last one's triangles is hardly worth having.
constexpr double worthwhile_level = 0.7;

/// In the size: a surface that moves further than this may have lost an arm or a leg, which are about as thick.
constexpr double ruinous_error = 0.03;

/// The names of the objects that had faces and have none, in words; or nothing.
std::string lost_objects(const Surface& before, const Surface& after) {
    std::vector<bool> is_lost(before.parts.size());
    for (const int part : before.face_parts)
        is_lost[part] = true;
    for (const int part : after.face_parts)
        is_lost[part] = false;
    std::vector<std::string> names;
    for (int part = 0; part < count_of(is_lost); ++part) {
        if (is_lost[part])
            names.push_back(quote(before.parts[part]));
    }
    return names.empty() ? "" : list_in_words(names);
}

class Lightener {
public:
    Lightener(const Rig& rig, const LightOptions& options, const std::string& subject)
        : finest_(finest_level(rig)), options_(options), subject_(subject),
          limit_(options.triangles > 0 ? options.triangles : count_of(dense().triangles())) {
        if (has_coarser_levels(*rig.mesh.surface))
            warn("It has levels of detail already, of which only the finest is used.",
                 options.added_levels > 0 ? "" : "Add levels to have the others made anew.");
    }

    void reduce_mesh() {
        const bool may_unwrap = options_.bake_pixels > 0;
        const bool has_uvs = !dense().surface->uvs.empty();
        if (may_unwrap && !pages_of_uvs(*dense().surface)) {
            reduced_ = reduce(finest_.rig, limit_, UvSeams::Drop);
            keeps_uvs_ = false;
            if (has_uvs)
                warn("Its UVs overlap or leave their square, so it was given new ones to bake on.");
        } else {
            reduced_ = may_unwrap ? reduce_sparing_seams(finest_.rig, limit_, UvSeams::Drop)
                                  : reduce(finest_.rig, limit_, UvSeams::Keep);
            keeps_uvs_ = reduced_.seams == UvSeams::Keep;
            if (!keeps_uvs_)
                warn("Its UVs have too many seams for so few triangles, so it was given new ones.");
        }
        if (reduced_.rig.mesh.triangles().empty())
            throw InputError(subject_, "nothing is left of it at " + std::to_string(limit_) + " triangles",
                             "Keep more.");
        if (count_of(reduced_.rig.mesh.triangles()) > limit_)
            warn("It keeps " + std::to_string(reduced_.rig.mesh.triangles().size()) +
                     " triangles, since its seams and borders hold it there.",
                 !may_unwrap && has_uvs ? "Bake it, which may give it new UVs." : "");
        if (const std::string lost = lost_objects(*dense().surface, *reduced_.rig.mesh.surface); !lost.empty())
            warn("Nothing is left of " + lost + " at so few triangles.", "Keep more.");
        if (reduced_.error > ruinous_error)
            warn("It has too few triangles to keep its shape, so thin parts may be gone.", "Keep more.");
    }

    void bake(std::span<const BakeSource> scans) {
        Mesh& mesh = reduced_.rig.mesh;
        std::optional<std::vector<Page>> pages = keeps_uvs_ ? pages_of_uvs(*mesh.surface) : std::nullopt;
        if (keeps_uvs_ && !pages)
            warn("Its UVs overlap once it is reduced, so it was given new ones to bake on.");
        if (!pages)
            unwrap(mesh);
        BakeJob job{.own = {std::make_shared<const Mesh>(dense()), mesh.positions},
                    .scans = {},
                    .pages = pages.value_or(std::vector<Page>{all_indices(count_of(mesh.triangles()))}),
                    .has_new_uvs = !pages,
                    .pixels = options_.bake_pixels,
                    .name = to_text(to_path(subject_).stem())};
        warn_of_unread_maps(dense());
        std::vector<int> sources;
        for (const int source : reduced_.sources)
            sources.push_back(finest_.sources[source]);
        for (const BakeSource& scan : scans) {
            job.scans.push_back(
                {scan.dense, gather(scan.fitted, sources),
                 scan.confidence.size() > 0 ? Eigen::VectorXf(scan.confidence(sources)) : Eigen::VectorXf()});
            warn_of_unread_maps(*scan.dense);
        }
        mesh = with_baked_maps(std::move(mesh), job);
    }

    LightRig finished() {
        LightRig result{std::move(reduced_.rig)};
        result.triangles = {count_of(result.rig.mesh.triangles())};
        if (options_.added_levels > 0) {
            std::vector<ReducedRig> levels{{result.rig, all_indices(result.rig.mesh.vertex_count())}};
            for (int level = 1; level <= options_.added_levels; ++level) {
                levels.push_back(
                    reduce_sparing_seams(result.rig, std::max(1, result.triangles[0] >> level), UvSeams::Cross));
                result.triangles.push_back(count_of(levels.back().rig.mesh.triangles()));
            }
            warn_of_poor_levels(levels);
            result.rig = with_levels_of_detail(result.rig, levels);
        }
        result.warnings = std::move(warnings_);
        return result;
    }

private:
    const Mesh& dense() const { return finest_.rig.mesh; }

    void warn(const std::string& cause, const std::string& remedy = {}) {
        if (std::ranges::count(warnings_, cause, &Warning::cause) == 0)
            warnings_.push_back({.subject = subject_, .cause = cause, .remedy = remedy});
    }

    void warn_of_poor_levels(std::span<const ReducedRig> levels) {
        const std::string remedy = "If that shows, ask for fewer levels or keep more triangles.";
        const auto crossing = std::ranges::find(levels, UvSeams::Cross, &ReducedRig::seams);
        if (crossing != levels.end())
            warn("From level " + std::to_string(crossing - levels.begin()) +
                     " on it has too few triangles for its seams, so its colours slip a little at those.",
                 remedy);
        const auto ruined =
            std::ranges::find_if(levels, [](const ReducedRig& own) { return own.error > ruinous_error; });
        if (ruined != levels.end())
            warn("From level " + std::to_string(ruined - levels.begin()) +
                     " on it has too few triangles to keep its shape, so thin parts may be gone.",
                 remedy);
        for (int level = 1; level < count_of(levels); ++level) {
            const Surface& last = *levels[level - 1].rig.mesh.surface;
            const Surface& own = *levels[level].rig.mesh.surface;
            const std::string name = "Level " + std::to_string(level);
            if (const std::string lost = lost_objects(last, own); !lost.empty())
                warn(name + " has nothing left of " + lost + ".", remedy);
            if (count_of(own.triangles) > worthwhile_level * count_of(last.triangles))
                warn(name + " keeps " + std::to_string(own.triangles.size()) +
                         " triangles, since the borders of its pieces and materials hold it there.",
                     "Ask for fewer levels.");
        }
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

    ReducedRig finest_;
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
