#include "core/learn/prepare/prepared_examples.h"

#include "core/base/error.h"
#include "core/base/parallel.h"
#include "core/learn/prepare/example_checks.h"
#include "core/learn/prepare/mean_shape.h"
#include "core/learn/prepare/mirror_cache.h"
#include "core/learn/prepare/placement.h"
#include "core/learn/prepare/pose_variety.h"
#include "core/mesh/objects.h"
#include "core/mesh/symmetry/mirror_plane.h"
#include "core/mesh/symmetry/symmetry.h"

#include <algorithm>

namespace marrow {
namespace {

/// More do not improve the skeleton that the search finds.
constexpr int proxy_vertices = 800;
constexpr int proxy_vertices_per_bone = 20;
constexpr int most_proxy_frames = 24;
constexpr int most_proxy_frames_of_a_subject = 16; ///< Where there are several.
constexpr int most_frames_in_mean = 48;

class Preparation {
public:
    Preparation(std::span<const ExampleSet> subjects, const PrepareOptions& options)
        : subjects_(subjects), options_(options) {}

    PreparedExamples run() {
        weld_and_scale();
        require_movement();
        const std::vector<const Points*> poses = pointers_to(poses_[0]);
        prepared_.whole.graph = connected_graph(poses, prepared_.triangles);
        if (options_.symmetry != Symmetry::Off)
            add_mirrored_poses();
        const int seeds = std::max(proxy_vertices, proxy_vertices_per_bone * options_.bones);
        if (prepared_.patches.seeds.empty() || seeds != proxy_vertices)
            divide_into_patches(seeds);
        describe_levels();
        for (int subject = 0; subject < count_of(subjects_); ++subject)
            add_subject(subject);
        return std::move(prepared_);
    }

private:
    void weld_and_scale() {
        std::vector<std::vector<int>> orders;
        std::vector<const Points*> all;
        for (const ExampleSet& examples : subjects_) {
            for (const int example : orders.emplace_back(canonical_order(examples)))
                all.push_back(&examples.positions(example));
        }
        if (options_.bind != nullptr)
            all.push_back(&options_.bind->positions);
        Mesh mesh = options_.bind != nullptr ? *options_.bind : subjects_[0].mesh();
        if (mesh.triangles().empty())
            mesh = {mesh.positions, subjects_[0].mesh().surface};
        prepared_.welding = weld(all, moving_triangles(mesh));
        prepared_.nearest_welded = prepared_.welding.nearest_welded(*all[0]);
        prepared_.triangles = prepared_.welding.apply(moving_triangles(mesh));
        prepared_.size = diagonal(gather(*all[0], prepared_.welding.sources));
        for (int index = 0; index < count_of(subjects_); ++index) {
            const ExampleSet& examples = subjects_[index];
            PreparedExamples::Subject subject{examples[0].name,
                                              index == 0 ? mesh : examples.mesh(),
                                              examples.positions(0),
                                              std::vector<int>(examples.size()),
                                              std::vector<Vec3>(examples.size()),
                                              Transform::Identity()};
            std::vector<Points>& poses = poses_.emplace_back(examples.size());
            std::vector<Eigen::VectorXf>& confidences = confidences_.emplace_back(examples.size());
            parallel_for(examples.size(), 1, [&](int frame) {
                const int example = orders[index][frame];
                if (examples[example].confidence)
                    confidences[frame] = (*examples[example].confidence)(prepared_.welding.sources);
                subject.frames[example] = frame;
                poses[frame] = to_unit(examples.positions(example), subject.centres[example]);
            });
            prepared_.subjects.push_back(std::move(subject));
        }
    }

    Points to_unit(const Points& pose, Vec3& centre) const {
        Points welded = gather(pose, prepared_.welding.sources);
        centre = welded.rowwise().mean();
        for (auto point : welded.colwise())
            point = (point - centre) / prepared_.size;
        return welded;
    }

    void divide_into_patches(int seeds) {
        // Midway between even by area and even by vertex: the error counts vertices, but a limb needs rings of seeds.
        prepared_.patches = make_patches(prepared_.whole.graph, poses_[0][0], seeds, 0.6);
    }

    void require_movement() const {
        // Files hold six or seven digits, so a rigid move far from the origin still leaves this much.
        const double rounding = 2e-6 + 2e-7 * prepared_.subjects[0].centres[0].norm() / prepared_.size;
        for (const std::vector<Points>& poses : poses_) {
            if (std::ranges::any_of(
                    poses, [&](const Points& pose) { return pose_distance(poses_[0][0], pose) > rounding * rounding; }))
                return;
        }
        throw InputError(subjects_[0][0].name, "the examples do not move: all have this same shape",
                         "Give poses in which the character's joints bend.");
    }

    int proxy_frames() const { return count_of(subjects_) > 1 ? most_proxy_frames_of_a_subject : most_proxy_frames; }

    /// Mirrored poses count for the stance, but their detail is only as good as the map.
    Points mean_of(int subject) const {
        const int real = subjects_[subject].size();
        std::vector<const Points*> poses =
            varied_poses(std::span(poses_[subject]).first(real), prepared_.patches.seeds, most_frames_in_mean);
        const int detailed = count_of(poses);
        if (count_of(poses_[subject]) > real) {
            for (int i = 0; i < detailed; ++i)
                poses.push_back(poses[i] + real);
        }
        return mean_shape(prepared_.patches, prepared_.whole.graph, poses, detailed);
    }

    /// The map is sharpest in the pose that stands most symmetrically, which may be the mean.
    Points most_symmetric_pose() const {
        const Points mean = mean_of(0);
        std::vector<const Points*> poses = varied_poses(poses_[0], prepared_.patches.seeds, 32);
        poses.push_back(&mean);
        const auto keep_best = [&](int count, const auto& mismatch_of) {
            std::vector<std::pair<double, const Points*>> ranked(poses.size());
            parallel_for(count_of(poses), 1, [&](int i) { ranked[i] = {mismatch_of(*poses[i]), poses[i]}; });
            std::ranges::stable_sort(ranked, {}, [](const auto& entry) { return entry.first; });
            poses.resize(std::min(count, count_of(poses)));
            for (int i = 0; i < count_of(poses); ++i)
                poses[i] = ranked[i].second;
        };
        keep_best(4, [&](const Points& pose) { return rough_mirror_mismatch(gather(pose, prepared_.patches.seeds)); });
        keep_best(1, [&](const Points& pose) { return mirror_planes(pose, prepared_.triangles)[0].mismatch; });
        return *poses[0];
    }

    void add_mirrored_poses() {
        const auto find = [&] {
            divide_into_patches(proxy_vertices); // Whatever the number of bones, so that one mirror serves them all.
            Mesh mesh = prepared_.welding.apply(prepared_.subjects[0].mesh);
            mesh.positions = most_symmetric_pose();
            return find_mirror(mesh, prepared_.whole.graph);
        };
        mirror_ = options_.mirrors == nullptr
                      ? find()
                      : options_.mirrors->mirror_of(subjects_[0], prepared_.welding.sources, prepared_.triangles, find);
        if (options_.symmetry == Symmetry::Auto && !mirror_->is_convincing()) {
            mirror_.reset();
            return;
        }
        for (std::vector<Points>& poses : poses_) {
            const int count = count_of(poses);
            poses.resize(std::size_t{2} * count);
            parallel_for(count, 1, [&](int frame) { poses[count + frame] = mirror_->mirrored(poses[frame]); });
        }
        for (std::vector<Eigen::VectorXf>& confidences : confidences_) {
            for (const Eigen::VectorXf& own : std::vector(confidences))
                confidences.push_back(own.size() == 0 ? own : Eigen::VectorXf(own(mirror_->twins)));
        }
    }

    void describe_levels() {
        Level& whole = prepared_.whole;
        Level& proxy = prepared_.proxy;
        whole.keeps_bind = proxy.keeps_bind = options_.keeps_bind;
        whole.masses.assign(whole.size(), 1 / static_cast<float>(whole.size()));
        whole.samples = prepared_.patches.seeds;
        proxy.samples = all_indices(prepared_.patches.count());
        proxy.graph = prepared_.patches.graph;
        for (const int size : prepared_.patches.sizes)
            proxy.masses.push_back(static_cast<float>(size) / static_cast<float>(whole.size()));
        if (mirror_) {
            const Points& mean = symmetric_mean_ = mean_of(0);
            const Plane plane = fit_mirror_plane(mean, mirror_->images(mean));
            whole.mirror = mirror_->twins;
            for (int vertex = 0; vertex < whole.size(); ++vertex)
                whole.laterality.push_back(static_cast<float>(plane.height(mean.col(vertex))));
            for (const int seed : prepared_.patches.seeds) {
                proxy.mirror.push_back(prepared_.patches.of_vertex[whole.mirror[seed]]);
                proxy.laterality.push_back(whole.laterality[seed]);
            }
        }
        prepared_.sparse = proxy;
    }

    /// Also notes where the bind shape goes, and its mirror plane.
    Points reference_of(int index) {
        PreparedExamples::Subject& subject = prepared_.subjects[index];
        Vec3 centre = subject.centres[0];
        Points reference = options_.bind != nullptr ? to_unit(options_.bind->positions, centre)
                           : mirror_ && index == 0  ? std::move(symmetric_mean_)
                                                    : mean_of(index);
        Transform placing = options_.bind != nullptr ? Transform::Identity()
                                                     : align_bodies(reference, poses_[index][subject.frames[0]],
                                                                    prepared_.patches, prepared_.triangles);
        if (mirror_ && index == 0) {
            const Points images = mirror_->images(reference);
            const Plane plane = fit_mirror_plane(reference, images);
            double apart = 0;
            for (int vertex = 0; vertex < count_of(reference); ++vertex)
                apart += (plane.reflect(reference.col(vertex)) - images.col(vertex)).norm() / count_of(reference);
            if (apart < 0.01)
                prepared_.whole.mirror_plane = prepared_.proxy.mirror_plane = prepared_.sparse.mirror_plane = plane;
            if (options_.bind == nullptr)
                placing = square_up(placing.linear() * plane.normal) * placing;
        }
        subject.reference_to_mesh = UnitSpace{centre, prepared_.size}.to_mesh() * placing;
        return reference;
    }

    std::shared_ptr<const Frames> pack(int subject, std::span<const Points* const> poses,
                                       std::span<const int> vertices) const {
        std::vector<const Eigen::VectorXf*> confidences;
        for (const Points* pose : poses)
            confidences.push_back(&confidences_[subject][pose - poses_[subject].data()]);
        return std::make_shared<const Frames>(poses, vertices, confidences);
    }

    void add_subject(int index) {
        const std::vector<int>& seeds = prepared_.patches.seeds;
        const std::vector<const Points*> poses = pointers_to(poses_[index]);
        Points reference;
        std::shared_ptr<const Interior> interior;
        std::shared_ptr<const Frames> whole;
        parallel_for(2, 1, [&](int task) { // On a huge mesh, much of each is serial.
            if (task == 0) {
                reference = reference_of(index);
                interior = std::make_shared<const Interior>(reference, prepared_.triangles, seeds);
            } else {
                whole = pack(index, poses, all_indices(prepared_.whole.size()));
            }
        });
        const std::vector<Vec3f> at_seeds = to_floats(gather(reference, seeds));
        const auto sparse = pack(index, poses, seeds);
        const auto varied = count_of(poses) <= proxy_frames()
                                ? sparse
                                : pack(index, varied_poses(poses_[index], seeds, proxy_frames()), seeds);
        prepared_.proxy.subjects.push_back({varied, at_seeds, interior});
        prepared_.sparse.subjects.push_back({sparse, at_seeds, interior});
        prepared_.whole.subjects.push_back({whole, to_floats(reference), interior});
        poses_[index] = {};
    }

    std::span<const ExampleSet> subjects_;
    PrepareOptions options_;
    PreparedExamples prepared_;
    std::vector<std::vector<Points>> poses_;                ///< For each subject and frame: welded, in unit space.
    std::vector<std::vector<Eigen::VectorXf>> confidences_; ///< Likewise; empty where an example has none.
    std::optional<Mirror> mirror_;
    Points symmetric_mean_; ///< The first subject's, if there is a mirror.
};

} // namespace

PreparedExamples prepare_examples(std::span<const ExampleSet> subjects, const PrepareOptions& options) {
    check_examples(subjects, options);
    return Preparation(subjects, options).run();
}

Mesh reference_shape(const ExampleSet& examples) {
    const PreparedExamples prepared = prepare_examples({&examples, 1}, {});
    const Points welded = prepared.subjects[0].reference_to_mesh * to_points(prepared.whole.subjects[0].reference);
    return reposed(examples.mesh(), gather(welded, prepared.nearest_welded));
}

} // namespace marrow
