#include "resources/creatures/person.h"

#include "resources/creatures/blueprint.h"

#include "core/bake/lightening.h"
#include "core/base/rotation.h"
#include "core/rig/skinning/skinning.h"
#include "core/scan/cleaning.h"

#include <numbers>
#include <random>

namespace marrow::creatures {
namespace {

const Colour skin_tone{0.62F, 0.36F, 0.24F, 1};
const Colour shirt{0.07F, 0.3F, 0.42F, 1};
const Colour trousers{0.07F, 0.075F, 0.11F, 1};
const Colour leather{0.1F, 0.045F, 0.02F, 1};

} // namespace

Blueprint person_blueprint() {
    Blueprint plan{.skeleton = {}, .flesh = {}, .coat = skin_tone, .softness = 0.32};
    const int chest = plan.chain(
        "spine", -1,
        std::array<Node, 4>{
            {{{0, 0.97, 0}, 0.145}, {{0, 1.1, 0.005}, 0.13}, {{0, 1.23, 0.01}, 0.145}, {{0, 1.36, 0}, 0.155}}},
        {1, 0.75, 0.72});
    const int neck =
        plan.chain("neck", chest, std::array<Node, 2>{{{{0, 1.46, -0.01}, 0.055}, {{0, 1.56, 0.005}, 0.048}}});
    const int head = plan.chain("head", neck, std::array<Node, 2>{{{{0, 1.6, 0.03}, 0.075}, {{0, 1.67, 0.015}, 0.095}}},
                                {0.85, 1, 1});
    plan.flesh.push_back({head, {0, 1.65, 0.1}, {0, 1.62, 0.115}, 0.012, 0.018});
    plan.flesh.push_back({head, {0, 1.69, 0.005}, {0, 1.66, -0.02}, 0.092, 0.086, {0.92, 1, 1}, leather});
    const int hand = plan.pair("arm", chest,
                               std::array<Node, 4>{{{{0.185, 1.41, -0.01}, 0.056},
                                                    {{0.37, 1.2, -0.025}, 0.041},
                                                    {{0.535, 1.01, 0.015}, 0.028},
                                                    {{0.64, 0.895, 0.035}, 0.026}}});
    plan.both_sides({hand, {0.57, 0.97, 0.02}, {0.61, 0.925, 0.03}, 0.034, 0.036, {0.8, 0.8, 1.2}});
    plan.both_sides({hand, {0.555, 0.985, 0.045}, {0.575, 0.935, 0.095}, 0.018, 0.014});
    plan.both_sides({chest, {0.05, 1.43, -0.01}, {0.16, 1.415, -0.01}, 0.055, 0.055});
    const int foot = plan.pair("leg", 0,
                               std::array<Node, 4>{{{{0.09, 0.92, 0}, 0.09},
                                                    {{0.115, 0.5, 0.015}, 0.056},
                                                    {{0.135, 0.085, -0.02}, 0.037},
                                                    {{0.15, 0.032, 0.14}, 0.032}}});
    plan.both_sides({foot - 1, {0.12, 0.39, -0.015}, {0.128, 0.24, -0.015}, 0.058, 0.042});
    plan.both_sides({foot, {0.135, 0.04, -0.04}, {0.145, 0.036, 0.08}, 0.04, 0.036, {1.15, 1, 1}});
    for (Flesh& piece : plan.flesh) {
        const int bone =
            std::min(piece.bone, plan.skeleton[piece.bone].twin < 0 ? piece.bone : plan.skeleton[piece.bone].twin);
        if (bone == foot)
            piece.colour = leather;
        else if (bone == 0 || bone >= foot - 2)
            piece.colour = trousers;
        else if (bone <= chest || bone == hand - 2)
            piece.colour = shirt;
    }
    return plan;
}

Rig person(int resolution) {
    return grow(person_blueprint(), resolution);
}

std::vector<Pose> person_poses(const Rig& person) {
    using Turns = std::vector<std::pair<std::string, Vec3>>; // In degrees, about the axes of the bind pose.
    const std::vector<Turns> all{{},
                                 {{"leg_01.L", {-35, 0, 0}},
                                  {"leg_02.L", {30, 0, 0}},
                                  {"leg_01.R", {20, 0, 0}},
                                  {"arm_01.R", {-40, 0, 15}},
                                  {"arm_02.R", {-35, 30, 0}},
                                  {"arm_01.L", {30, 0, -15}}},
                                 {{"arm_01.L", {0, 0, 75}},
                                  {"arm_02.L", {0, 0, 45}},
                                  {"arm_01.R", {0, 0, -40}},
                                  {"spine_02", {0, 0, 14}},
                                  {"head_01", {0, 30, 0}},
                                  {"leg_01.R", {0, 0, -18}}},
                                 {{"leg_01.L", {-60, 0, 10}},
                                  {"leg_02.L", {80, 0, 0}},
                                  {"leg_01.R", {-60, 0, -10}},
                                  {"leg_02.R", {80, 0, 0}},
                                  {"leg_03.L", {-20, 0, 0}},
                                  {"leg_03.R", {-20, 0, 0}},
                                  {"spine_02", {22, 0, 0}},
                                  {"arm_01.L", {-70, 0, 0}},
                                  {"arm_01.R", {-70, 0, 0}}},
                                 {{"spine_03", {0, 28, 0}},
                                  {"neck_01", {15, -20, 0}},
                                  {"arm_02.L", {-55, -50, 0}},
                                  {"arm_02.R", {-55, 50, 0}},
                                  {"arm_03.L", {0, 0, 30}},
                                  {"leg_01.R", {-50, 0, 0}},
                                  {"leg_02.R", {70, 0, 0}}},
                                 {{"spine_02", {-10, -18, -10}},
                                  {"arm_01.R", {0, 30, -85}},
                                  {"arm_03.R", {0, 0, -30}},
                                  {"leg_01.L", {25, 0, 14}},
                                  {"leg_02.L", {55, 0, 0}},
                                  {"leg_03.L", {25, 0, 0}}}};
    std::vector<Pose> poses;
    for (const Turns& turns : all) {
        Pose& pose = poses.emplace_back(person.skeleton.size());
        for (const auto& [bone, degrees] : turns)
            pose[find_bone(person.skeleton, bone)].rotation = from_rotation_vector(degrees * std::numbers::pi / 180);
        pose[0].translation.y() = -bounds(skin(person, pose)).min().y();
    }
    return poses;
}

std::vector<RawScan> person_scans(int resolution) {
    constexpr double noise = 0.001;
    constexpr double hole = 0.05;
    std::mt19937 random;
    const auto between = [&](double low, double high) {
        return std::lerp(low, high, static_cast<double>(random()) / 4294967296.0);
    };
    std::vector<RawScan> scans;
    for (int index = 0, count = 1; index < count; ++index) {
        const Rig rig = person(resolution + 3 * index);
        const std::vector<Pose> poses = person_poses(rig);
        count = count_of(poses);
        const Eigen::AngleAxisd heading(index == 0 ? 0 : between(-3, 3), Vec3::UnitY());
        Points points = Transform(Eigen::Translation3d(between(-0.3, 0.3), 0, 0) * heading) *
                        skin(rig, poses[index], Skinning::DualQuaternion);
        const Vec3 missed = points.col(static_cast<int>(between(0, count_of(points))));
        std::vector<bool> seen;
        for (auto point : points.colwise()) {
            seen.push_back(index == 0 || (point - missed).norm() > hole);
            for (double& value : point)
                value += between(-noise, noise);
        }
        Surface surface = *rig.mesh.surface;
        if (index > 0) {
            const int first = count_of(points);
            points.conservativeResize(3, first + 3);
            points.rightCols<3>() =
                (0.02 * Mat3::Identity()).colwise() + Vec3(between(0.9, 1.1), between(0.5, 1.5), 0.6);
            surface.add_face(std::array{first, first + 1, first + 2});
            surface.colours.resize(first + 3, skin_tone);
            surface.face_materials.resize(surface.face_count());
            seen.resize(first + 3, true);
        }
        scans.push_back({"scan-" + std::to_string(index + 1),
                         std::make_shared<const Mesh>(with_only(make_mesh(points, surface), seen))});
    }
    return scans;
}

std::vector<RawScan> textured_person_scans() {
    constexpr int pixels = 512;
    std::vector<RawScan> scans = person_scans();
    for (RawScan& scan : scans) {
        Mesh mesh = lighten({*scan.mesh, {}, {}}, {}, {.bake_pixels = pixels}, scan.name).rig.mesh;
        auto surface = std::make_shared<Surface>(*mesh.surface);
        for (Material& material : surface->materials)
            material.texture(TextureSlot::Normal) = {};
        scan.mesh = std::make_shared<const Mesh>(Mesh{std::move(mesh.positions), std::move(surface)});
    }
    return scans;
}

} // namespace marrow::creatures
