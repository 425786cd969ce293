#include "tests/support/shapes.h"

#include "core/io/export.h"
#include "core/learn/learn.h"
#include "core/mesh/query/point_search.h"
#include "core/rig/skinning/skinning.h"

#include <QBuffer>
#include <QImage>

#include "core/base/rotation.h"
#include <algorithm>
#include <numbers>

namespace marrow::testing {

Rig tube(int bones, int rings_per_bone, int around) {
    const int rings = bones * rings_per_bone + 1;
    Points positions(3, rings * around);
    Surface surface;
    SkinWeights weights(count_of(positions), 4);
    for (int vertex = 0; vertex < count_of(positions); ++vertex) {
        const int ring = vertex / around;
        const int next = ring * around + (vertex + 1) % around;
        const double angle = 2 * std::numbers::pi * (vertex % around) / around;
        const double height = 1.0 * ring / rings_per_bone;
        positions.col(vertex) = Vec3(0.25 * std::sin(angle), height, 0.25 * std::cos(angle));
        if (ring + 1 < rings)
            surface.add_face(std::array{vertex, next, next + around, vertex + around});
        const int joint = std::clamp(static_cast<int>(std::lround(height)), std::min(1, bones - 1), bones - 1);
        const auto t = static_cast<float>(std::clamp(0.5 + (height - joint) / 0.5, 0.0, 1.0));
        std::array influences{Influence{joint, t * t * (3 - 2 * t)},
                              Influence{joint - 1, joint > 0 ? 1 - t * t * (3 - 2 * t) : 0}};
        weights.set(vertex, influences);
    }
    std::vector<int> cap = all_indices(around);
    std::ranges::reverse(cap);
    surface.add_face(cap);
    for (int& vertex : cap)
        vertex = count_of(positions) - 1 - vertex;
    surface.add_face(cap);

    Rig rig{make_mesh(std::move(positions), std::move(surface)), {}, std::move(weights)};
    for (int bone = 0; bone < bones; ++bone)
        rig.skeleton.push_back({.name = "part" + std::to_string(bone),
                                .parent = bone - 1,
                                .joint = {0, bone == 0 ? 0.3 : bone, 0},
                                .length = bone == 0 ? 0.7 : 1,
                                .id = bone});
    return rig;
}

Mesh rod(const Vec3& from, const Vec3& to, double radius) {
    return transformed(tube(2, 6).mesh, Eigen::Translation3d(from) * turn_between(Vec3::UnitY(), to - from) *
                                            Eigen::Scaling(4 * radius, (to - from).norm() / 2, 4 * radius));
}

Mesh sheet(const std::function<Vec3(double, double)>& place) {
    constexpr int side = 17;
    Points points(3, side * side);
    Surface surface;
    for (int row = 0; row < side; ++row) {
        for (int column = 0; column < side; ++column) {
            const int vertex = row * side + column;
            points.col(vertex) = place(column / (side - 1.0), row / (side - 1.0));
            if (row + 1 < side && column + 1 < side)
                surface.add_face(std::array{vertex, vertex + side, vertex + side + 1, vertex + 1});
        }
    }
    return make_mesh(points, surface);
}

Mesh ball(const Vec3& centre, double radius) {
    return sheet([&](double around, double down) -> Vec3 {
        const double longitude = 2 * std::numbers::pi * around;
        const double latitude = std::numbers::pi * down;
        return centre + radius * Vec3(std::sin(latitude) * std::sin(longitude), std::cos(latitude),
                                      std::sin(latitude) * std::cos(longitude));
    });
}

Rig with_random_clip(Rig rig, int poses, double radians, unsigned seed) {
    Dice dice(seed);
    Clip clip{examples_clip};
    for (int key = 0; key < poses; ++key) {
        Pose pose = creatures::random_pose(rig.skeleton, key == 0 ? 0 : radians, dice);
        pose[0].translation = dice.vector(key == 0 ? 0 : 0.1 * diagonal(rig.mesh.positions));
        clip.append(std::move(pose));
    }
    rig.set_clip(std::move(clip));
    return rig;
}

ExampleSet examples_of(const Rig& rig) {
    ExampleSet examples(rig.mesh);
    for (const Key& key : rig.find_clip(examples_clip)->keys)
        examples.add("pose " + std::to_string(examples.size()), skin(rig, key.pose));
    return examples;
}

const Rig& small_fox() {
    static const Rig rig = creatures::fox(64);
    return rig;
}

const ExampleSet& small_fox_examples() {
    static const ExampleSet examples = creatures::fox_examples(64);
    return examples;
}

const Rig& learned_fox() {
    static const Rig rig = learn_rig(small_fox_examples(), {.bones = 18, .symmetry = Symmetry::On});
    return rig;
}

Rig dressed_tube() {
    Rig rig = with_random_clip(tube(3, 4, 8), 5, 1.4);
    rig.clips.push_back(with_random_clip(rig, 3, 0.5, 2).clips[0]);
    rig.clips[1].name = "wave";
    auto surface = std::make_shared<Surface>(*rig.mesh.surface);
    for (int face = 0; face < surface->face_count(); ++face) {
        surface->face_materials.push_back(face < 40 ? 0 : 1);
        for (int k = 0; k < surface->face_size(face); ++k)
            surface->uvs.emplace_back((face % 8 + (k == 1 || k == 2 ? 1 : 0)) / 8.0,
                                      rig.mesh.positions(1, surface->corners[surface->face_starts[face] + k]) / 3);
    }
    surface->colours.assign(rig.mesh.vertex_count(), {1, 0.5F, 1, 1});
    surface->materials = {{.name = "hide", .colour = Colour::Ones()},
                          {.name = "paint", .colour = {0.1F, 0.2F, 0.9F, 1}}};
    QImage image(4, 4, QImage::Format_RGB32);
    image.fill(Qt::red);
    QBuffer png;
    image.save(&png, "PNG");
    surface->materials[0].texture(TextureSlot::BaseColour) = {"png", png.data().toStdString()};
    rig.mesh.surface = std::move(surface);
    return rig;
}

std::vector<Path> write_examples(const ExampleSet& examples, const Path& folder) {
    std::filesystem::create_directories(folder);
    std::vector<Path> files;
    for (const Example& example : examples) {
        files.push_back(folder / ("pose" + std::to_string(files.size()) + ".obj"));
        export_rig({{*example.positions, examples.mesh().surface}, {}, {}}, files.back());
    }
    return files;
}

double gap(const Points& actual, const Points& expected) {
    if (actual.cols() != expected.cols() || !actual.allFinite())
        return std::numeric_limits<double>::infinity();
    return (actual - expected).colwise().norm().maxCoeff() / diagonal(expected);
}

double unordered_gap(const Points& actual, const Points& expected) {
    const auto one_way = [](const Points& from, const Points& to) {
        const PointSearch search(to);
        double widest = 0;
        for (const auto& point : from.colwise())
            widest = std::max(widest, (to.col(search.nearest(point)) - point).norm());
        return widest;
    };
    return std::max(one_way(actual, expected), one_way(expected, actual)) / diagonal(expected);
}

Mesh unwelded(const Mesh& mesh) {
    std::vector<int> corners;
    std::vector<Triangle> triangles;
    for (const Triangle& t : mesh.triangles()) {
        triangles.push_back({count_of(corners), count_of(corners) + 1, count_of(corners) + 2});
        corners.insert(corners.end(), t.begin(), t.end());
    }
    return make_mesh(gather(mesh.positions, corners), triangles);
}

Points joints_of(const Skeleton& skeleton) {
    Points joints(3, skeleton.size());
    for (int bone = 0; bone < count_of(skeleton); ++bone)
        joints.col(bone) = skeleton[bone].joint;
    return joints;
}

} // namespace marrow::testing
