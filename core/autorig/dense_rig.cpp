#include "core/autorig/dense_rig.h"

#include "core/base/parallel.h"
#include "core/mesh/proxy.h"
#include "core/rig/part_of_job.h"
#include "core/skin/scenery.h"

#include <utility>

namespace marrow {
namespace {

/// On an adult they are 7 mm apart, which gives a finger seven or so around it.
constexpr int proxy_vertex_count = 50'000;

/// A snapshot of the proxy would not go with the examples that a window holds.
class WithoutSnapshots : public PartOfJob {
public:
    using PartOfJob::PartOfJob;
    bool wants_snapshot() override { return false; }
};

/// Sets aside the faces that lie on the objects that rigging added to the proxy, which are a base and specks.
/// @param of_vertex gains the vertices that this doubles.
Mesh with_scenery_of(const Proxy& proxy, const Surface& rigged, Mesh dense, std::vector<int>& of_vertex) {
    const Surface& given = *proxy.mesh.surface;
    for (const int part : std::span(rigged.still_parts).subspan(given.still_parts.size())) {
        std::vector<bool> is_on_it(proxy.mesh.vertex_count());
        for (int face = 0; face < given.face_count(); ++face) {
            for (const int vertex : given.triangles[face])
                is_on_it[vertex] = is_on_it[vertex] || rigged.face_parts[face] == part;
        }
        const std::shared_ptr<const Surface> before = dense.surface;
        std::vector<int> faces = all_indices(before->face_count());
        std::erase_if(faces, [&](int face) {
            return std::ranges::any_of(
                std::span(before->corners).subspan(before->face_starts[face], before->face_size(face)),
                [&](int vertex) { return !is_on_it[of_vertex[vertex]]; });
        });
        dense = set_aside(dense, faces, rigged.parts[part]).mesh;
        of_vertex.resize(dense.vertex_count());
        for (int corner = 0; corner < count_of(before->corners); ++corner)
            of_vertex[dense.surface->corners[corner]] = of_vertex[before->corners[corner]];
    }
    return dense;
}

SkinWeights carried_weights(const SkinWeights& light, std::span<const ProxyPlace> places) {
    SkinWeights weights(count_of(places), light.limit());
    parallel_chunks(count_of(places), 8192, [&](Chunk chunk) {
        WeightMixer mixer;
        for (int vertex = chunk.begin; vertex < chunk.end; ++vertex) {
            for (int k = 0; k < 3; ++k)
                mixer.add(light[places[vertex].corners[k]], places[vertex].shares[k]);
            mixer.pour(weights, vertex);
        }
    });
    return weights;
}

void carry_places(std::span<Warning> warnings, int light_count, std::span<const ProxyPlace> places) {
    for (Warning& warning : warnings) {
        if (warning.vertices.empty())
            continue;
        std::vector<bool> is_meant(light_count);
        for (const int vertex : std::exchange(warning.vertices, {}))
            is_meant[vertex] = true;
        for (int vertex = 0; vertex < count_of(places); ++vertex) {
            int nearest = 0;
            places[vertex].shares.maxCoeff(&nearest);
            if (is_meant[places[vertex].corners[nearest]])
                warning.vertices.push_back(vertex);
        }
    }
}

ExampleSet on_proxy(const ExampleSet& dense, const Proxy& proxy) {
    ExampleSet light(proxy.mesh);
    for (Example example : dense) {
        example.positions = std::make_shared<const Points>(gather(*example.positions, proxy.sources));
        if (example.confidence)
            example.confidence = std::make_shared<const Eigen::VectorXf>((*example.confidence)(proxy.sources));
        light.add(std::move(example));
    }
    return light;
}

} // namespace

bool is_worth_a_proxy(const ExampleSet& examples, const RiggingOptions& options) {
    const Mesh& mesh = examples.mesh();
    const bool are_scans = std::ranges::all_of(examples, [](const Example& own) { return own.confidence != nullptr; });
    return (examples.size() == 1 || are_scans) && mesh.vertex_count() > 2 * proxy_vertex_count &&
           !options.separates_limbs && std::ranges::any_of(mesh.triangles(), [&](const Triangle& corners) {
               const Mat3 at = mesh.positions(Eigen::all, corners);
               return (at.col(1) - at.col(0)).cross(at.col(2) - at.col(0)).norm() > 0;
           });
}

RiggedCharacter rig_through_proxy(const ExampleSet& examples, RiggingOptions options, RigObserver* observer,
                                  const LightRigger& rig_light) {
    report_stage(observer, "Making a light copy", 0);
    // The template of scans has its detail as it was scanned.
    const Mesh dense = examples.size() == 1 ? reposed(examples.mesh(), examples.positions(0)) : examples.mesh();
    Proxy proxy = make_proxy(dense, proxy_vertex_count);
    for (ObjectRule& rule : options.ignored) {
        if (rule.piece_vertex >= 0 && rule.piece_vertex < dense.vertex_count())
            rule.piece_vertex = proxy.of_vertex[rule.piece_vertex];
    }
    constexpr double rigging_starts = 0.15;
    constexpr double carrying_starts = 0.85;
    WithoutSnapshots rigging(observer, rigging_starts, carrying_starts);
    RiggedCharacter result = rig_light(on_proxy(examples, proxy), options, &rigging);
    Rig& rig = result.rig;
    if (examples.size() == 1)
        result.check = check_rig(rig);

    report_stage(observer, "Carrying the weights over", carrying_starts);
    const Mesh sorted = with_scenery_of(proxy, *rig.mesh.surface, dense, proxy.of_vertex);
    if (result.remeshed)
        proxy.mesh = std::move(*std::exchange(result.remeshed, std::nullopt));
    proxy.mesh.surface = rig.mesh.surface;
    if (sorted.vertex_count() != dense.vertex_count())
        result.remeshed = sorted;
    const std::vector<ProxyPlace> places = places_on(proxy, sorted);
    rig.weights = carried_weights(rig.weights, places);
    carry_places(result.warnings, proxy.mesh.vertex_count(), places);
    if (result.check)
        carry_places(result.check->findings, proxy.mesh.vertex_count(), places);

    constexpr double rounding = 1e-9; // Of its size.
    const bool keeps_shape = (rig.mesh.positions - result.moved * proxy.mesh.positions).cwiseAbs().maxCoeff() <=
                             rounding * diagonal(proxy.mesh.positions);
    rig.mesh = keeps_shape ? transformed(sorted, result.moved)
                           : reposed(sorted, carried_shape(proxy.mesh, rig.mesh.positions, sorted.positions, places));
    return result;
}

} // namespace marrow
