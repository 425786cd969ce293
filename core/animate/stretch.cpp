#include "core/animate/stretch.h"

#include "core/base/assertion.h"
#include "core/base/parallel.h"
#include "core/rig/skinning/skinning.h"

namespace marrow {

Eigen::VectorXd skin_stretch(const Rig& rig, const Pose& pose) {
    const Points posed = skin(rig, pose);
    constexpr double sliver_length = 1e-3; // In diagonals; added so that a tiny edge does not stand for its vertex.
    const double sliver = sliver_length * diagonal(rig.mesh.positions);
    Eigen::VectorXd stretch = Eigen::VectorXd::Zero(rig.mesh.vertex_count());
    for (const Triangle& triangle : rig.mesh.triangles()) {
        for (int corner = 0; corner < 3; ++corner) {
            const int a = triangle[corner];
            const int b = triangle[(corner + 1) % 3];
            const double log_ratio =
                std::log(((posed.col(a) - posed.col(b)).norm() + sliver) /
                         ((rig.mesh.positions.col(a) - rig.mesh.positions.col(b)).norm() + sliver));
            for (const int vertex : {a, b})
                stretch[vertex] = std::abs(log_ratio) > std::abs(stretch[vertex]) ? log_ratio : stretch[vertex];
        }
    }
    return stretch;
}

int most_stretched_key(const Rig& rig, const Clip& clip) {
    MARROW_ASSERT(!clip.keys.empty());
    constexpr int most_tried = 300;
    const int step = chunk_count(count_of(clip.keys), most_tried);
    std::vector<double> costs(chunk_count(count_of(clip.keys), step));
    parallel_for(count_of(costs), 1,
                 [&](int i) { costs[i] = skin_stretch(rig, clip.keys[1L * i * step].pose).array().pow(4).sum(); });
    return step * static_cast<int>(std::ranges::max_element(costs) - costs.begin());
}

} // namespace marrow
