#include "core/predict/joint_evidence.h"

#include "core/base/error.h"
#include "core/base/parallel.h"
#include "core/rig/regions.h"

namespace marrow {

void require_inside(const Mesh& mesh, const std::string& subject) {
    if (mesh.triangles().empty())
        throw InputError(subject, "has no faces, and a skeleton is predicted from the inside of a surface",
                         "Mesh the points first, or transfer a rig to them.");
    constexpr double least_girth = 1e-3; // In diagonals; far less than a cell of the volume.
    const Region whole = bone_regions({mesh, Skeleton(1), SkinWeights(mesh.vertex_count(), 1)})[0];
    if (!(whole.girth() > least_girth * diagonal(mesh.positions)) ||
        area_vectors(mesh.positions, mesh.triangles()).isZero(0))
        throw InputError(subject, "is flat, so it has no inside for a skeleton",
                         "Use a mesh of a whole, solid character.");
}

Probabilities infer_with_reflections(const Network& network, const Volume& volume, double detail) {
    const Grid& grid = volume.grid;
    constexpr int views = 4;
    constexpr float trained_distance = 2; // In cells from the shape. The network was never trained further out.
    std::vector<Probabilities> outputs(views);
    parallel_for(views, 1, [&](int view) {
        std::vector<int> reflected(grid.count());
        for (int index = 0; index < grid.count(); ++index) {
            const Cell cell = grid.cell(index);
            reflected[index] = grid.index({view % 2 == 0 ? cell.x() : grid.size.x() - 1 - cell.x(), cell.y(),
                                           view < 2 ? cell.z() : grid.size.z() - 1 - cell.z()});
        }
        const auto reflect = [&](const Field& fields) {
            Field result(fields.size());
            for (std::size_t first = 0; first < fields.size(); first += reflected.size()) {
                for (std::size_t index = 0; index < reflected.size(); ++index)
                    result[first + index] = fields[first + reflected[index]];
            }
            return result;
        };
        const Probabilities inferred = network.infer(grid, reflect(volume.channels), detail);
        outputs[view] = {grid, reflect(inferred.joints), reflect(inferred.bones)};
    });
    Probabilities mean{grid, Field(grid.count()), Field(grid.count())};
    for (const Probabilities& output : outputs) {
        for (int cell = 0; cell < grid.count(); ++cell) {
            const float weight = volume.distance[cell] < trained_distance ? 1.0F / views : 0;
            mean.joints[cell] += weight * output.joints[cell];
            mean.bones[cell] += weight * output.bones[cell];
        }
    }
    return mean;
}

} // namespace marrow
