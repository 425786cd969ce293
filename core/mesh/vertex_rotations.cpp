#include "core/mesh/vertex_rotations.h"

#include "core/base/rotation.h"
#include "core/mesh/weld.h"

namespace marrow {

std::vector<Mat3> vertex_rotations(const Points& from, const Points& to, std::span<const Triangle> triangles) {
    // Gathered on welded vertices, so that both sides of a UV seam turn alike.
    const Welding welding = weld(std::array{&from, &to});
    std::vector<Mat3> covariances(welding.count(), Mat3::Zero());
    for (const Triangle& t : triangles) {
        Mat3 covariance = Mat3::Zero();
        for (int k = 0; k < 3; ++k) {
            const int next = t[(k + 1) % 3];
            covariance += (to.col(next) - to.col(t[k])) * (from.col(next) - from.col(t[k])).transpose();
        }
        for (const int vertex : t)
            covariances[welding.of_vertex[vertex]] += covariance;
    }
    std::vector<Mat3> rotations;
    for (const int welded : welding.of_vertex)
        rotations.push_back(nearest_rotation(covariances[welded]));
    return rotations;
}

} // namespace marrow
