#include "core/learn/segment/hierarchy.h"

#include "core/base/disjoint_sets.h"
#include "core/learn/segment/pairing.h"

#include <Eigen/LU>

#include <algorithm>
#include <map>

namespace marrow {
namespace {

struct Boundary {
    std::vector<Vec3> sums; ///< For each body.
    double weight = 0;
    double overlap = 0;
};

std::map<Edge, Boundary> find_boundaries(const Model& model, const Level& level) {
    std::map<Edge, Boundary> boundaries;
    const auto add = [&](Boundary& boundary, int vertex, double weight) {
        boundary.sums.resize(model.bodies.size(), Vec3::Zero());
        for (std::size_t body = 0; body < model.bodies.size(); ++body)
            boundary.sums[body] += weight * model.bodies[body].bind[vertex].cast<double>();
        boundary.weight += weight;
    };
    for (int vertex = 0; vertex < level.size(); ++vertex) {
        const int leader = model.weights.leading_bone(vertex);
        for (const int other : level.graph[vertex]) {
            if (const int bone = model.weights.leading_bone(other); bone != leader)
                add(boundaries[std::minmax(leader, bone)], vertex, 0.1);
        }
        for (const auto& [bone, weight] : model.weights[vertex].subspan(1)) {
            if (weight > 0.15F) {
                Boundary& boundary = boundaries[std::minmax(leader, bone)];
                add(boundary, vertex, weight);
                boundary.overlap += weight;
            }
        }
    }
    return boundaries;
}

/// Returns the residual.
double fit_joint(const Body& body, int a, int b, const Interior& interior, Vec3& point) {
    const auto mean = [&](const auto& of_gap) {
        decltype(of_gap(LaneAffine{}, Lanes{})) sum;
        for (int block = 0; block < body.motion.blocks(); ++block)
            sum += of_gap(body.motion(a, block) - body.motion(b, block), body.frames->presence(block));
        return sum * (1 / static_cast<float>(body.frames->count()));
    };
    const Vec3f start = point.cast<float>();
    const Mat3 normal = mean([](const LaneAffine& gap, const Lanes& present) {
                            return gap.linear.transposed_times(gap.linear) * present;
                        })
                            .sum()
                            .cast<double>();
    const Vec3 slope = mean([&](const LaneAffine& gap, const Lanes& present) {
                           return gap.linear.transposed_times(gap(start)) * present;
                       })
                           .sum()
                           .cast<double>();
    const double pull = 0.02 * normal.trace() + 1e-4;
    point = interior.nearest(point - (normal + pull * Mat3::Identity()).inverse() * slope);
    const Vec3f joint = point.cast<float>();
    return mean([&](const LaneAffine& gap, const Lanes& present) { return gap(joint).dot(gap(joint)) * present; })
        .sum();
}

int bone_nearest_centre_of_mass(const Model& model, const Level& level) {
    const std::vector<Vec3f>& bind = model.bodies[0].bind;
    std::vector<Eigen::Vector4f> sums(model.bones(), Eigen::Vector4f(0, 0, 0, 1e-20F));
    Vec3f centre = Vec3f::Zero();
    for (int vertex = 0; vertex < level.size(); ++vertex) {
        centre += level.masses[vertex] * bind[vertex];
        for (const auto& [bone, weight] : model.weights[vertex])
            sums[bone] += weight * level.masses[vertex] * bind[vertex].homogeneous();
    }
    const auto distance = [&](const Eigen::Vector4f& sum) { return (sum.hnormalized() - centre).norm(); };
    return static_cast<int>(std::ranges::min_element(sums, {}, distance) - sums.begin());
}

} // namespace

std::vector<JointFit> fit_joints(const Model& model, const Level& level) {
    std::vector<JointFit> fits;
    for (const auto& [bones, boundary] : find_boundaries(model, level)) {
        JointFit fit{bones.first, bones.second, {}, 0, boundary.overlap + 0.1 * boundary.weight};
        for (int body = 0; body < count_of(model.bodies); ++body) {
            Vec3& point = fit.points.emplace_back(boundary.sums[body] / boundary.weight);
            fit.residual += fit_joint(model.bodies[body], fit.a, fit.b, *level.subjects[body].interior, point) /
                            count_of(model.bodies);
        }
        fits.push_back(std::move(fit));
    }
    return fits;
}

std::vector<int> span_tree(const Model& model, const Level& level, std::span<const JointFit> fits, Method method,
                           int root) {
    std::vector<Link> links;
    for (const JointFit& fit : fits)
        links.push_back(
            {fit.a, fit.b,
             method == Method::Hasler ? (fit.residual + 0.1 * model.error) / std::sqrt(fit.overlap) : 1 / fit.overlap});
    // A bone that touches no other keeps its parent.
    for (int bone = 0; bone < model.bones(); ++bone) {
        if (model.parents[bone] >= 0)
            links.push_back({bone, model.parents[bone], 1e9});
    }
    return level.symmetric() ? symmetric_spanning_tree(model, level, links, root)
                             : minimum_spanning_tree(model.bones(), links, root);
}

void adopt_tree(Model& model, std::span<const int> parents, std::span<const JointFit> fits) {
    for (int body = 0; body < count_of(model.bodies); ++body) {
        std::vector<Vec3> joints = model.bodies[body].joints;
        for (int bone = 0; bone < model.bones(); ++bone) {
            const int parent = parents[bone];
            const auto fit = std::ranges::find_if(
                fits, [&](const JointFit& f) { return Edge(f.a, f.b) == Edge(std::minmax(bone, parent)); });
            const bool linked = parent >= 0 && (model.parents[bone] == parent || model.parents[parent] == bone);
            if (linked && model.traits[bone].mode != BoneMode::Free)
                joints[bone] = model.joint_between(bone, parent, body);
            else if (fit != fits.end() && !model.traits[bone].locks.joint)
                joints[bone] = fit->points[body];
        }
        model.bodies[body].joints = std::move(joints);
    }
    model.parents.assign(parents.begin(), parents.end());
}

void build_hierarchy(Model& model, const Level& level, Method method) {
    const std::vector<JointFit> fits = fit_joints(model, level);
    const int root = method == Method::Hasler ? tree_centre(span_tree(model, level, fits, method, 0))
                                              : bone_nearest_centre_of_mass(model, level);
    adopt_tree(model, span_tree(model, level, fits, method, root), fits);
}

} // namespace marrow
