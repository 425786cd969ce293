#include "resources/creatures/samples.h"

#include "core/base/rotation.h"
#include "core/base/tree.h"
#include "core/rig/skinning/skinning.h"
#include "resources/creatures/blueprint.h"

#include <numbers>

namespace marrow::creatures {
namespace {

const Colour cream{0.85F, 0.78F, 0.66F, 1};
const Colour soot{0.035F, 0.025F, 0.022F, 1};

/// Colours the flesh of a left bone and of its twin.
void dye(Blueprint& plan, int bone, const Colour& colour) {
    for (Flesh& piece : plan.flesh) {
        if (piece.bone == bone || piece.bone == plan.skeleton[bone].twin)
            piece.colour = colour;
    }
}

Blueprint fox_plan() {
    Blueprint plan{.skeleton = {}, .flesh = {}, .coat = {0.72F, 0.2F, 0.035F, 1}, .softness = 0.42};
    const int chest = plan.chain(
        "spine", -1,
        std::array<Node, 4>{
            {{{0, 0.43, -0.24}, 0.078}, {{0, 0.44, -0.09}, 0.07}, {{0, 0.42, 0.06}, 0.088}, {{0, 0.415, 0.17}, 0.092}}},
        {0.85, 1, 1});
    const int neck =
        plan.chain("neck", chest, std::array<Node, 2>{{{{0, 0.46, 0.22}, 0.07}, {{0, 0.565, 0.32}, 0.052}}});
    const int head = plan.chain(
        "head", neck, std::array<Node, 2>{{{{0, 0.585, 0.335}, 0.056}, {{0, 0.6, 0.385}, 0.06}}}, {1.08, 0.92, 1});
    plan.flesh.push_back({head, {0, 0.588, 0.42}, {0, 0.568, 0.525}, 0.034, 0.014});
    plan.flesh.push_back({head, {0, 0.56, 0.4}, {0, 0.553, 0.5}, 0.028, 0.009, Vec3::Ones(), cream});
    plan.flesh.push_back({head, {0, 0.571, 0.536}, {0, 0.571, 0.538}, 0.011, 0.011, Vec3::Ones(), soot});
    plan.both_sides({head, {0.035, 0.572, 0.385}, {0.078, 0.555, 0.345}, 0.028, 0.009, Vec3::Ones(), cream});
    plan.both_sides({head, {0.035, 0.618, 0.431}, {0.043, 0.622, 0.422}, 0.009, 0.009, Vec3::Ones(), soot});
    plan.both_sides({head, {0.04, 0.645, 0.355}, {0.058, 0.7, 0.35}, 0.033, 0.022, {1, 1, 0.5}});
    plan.both_sides({head, {0.06, 0.705, 0.35}, {0.07, 0.745, 0.352}, 0.019, 0.008, {1, 1, 0.7}, soot});
    plan.flesh.push_back({neck, {0, 0.52, 0.335}, {0, 0.41, 0.25}, 0.036, 0.05, Vec3::Ones(), cream});

    const int tail = plan.chain("tail", 0,
                                std::array<Node, 4>{{{{0, 0.455, -0.31}, 0.022},
                                                     {{0, 0.43, -0.44}, 0.05},
                                                     {{0, 0.385, -0.57}, 0.058},
                                                     {{0, 0.37, -0.65}, 0.043}}});
    plan.flesh.push_back({tail, {0, 0.37, -0.67}, {0, 0.385, -0.76}, 0.038, 0.009, Vec3::Ones(), cream});
    const int hind = plan.pair("hind_leg", 0,
                               std::array<Node, 5>{{{{0.062, 0.41, -0.25}, 0.066},
                                                    {{0.074, 0.27, -0.19}, 0.036},
                                                    {{0.074, 0.145, -0.3}, 0.018},
                                                    {{0.074, 0.03, -0.28}, 0.017},
                                                    {{0.074, 0.02, -0.238}, 0.022}}},
                               {0.85, 1, 1});
    const int front = plan.pair("front_leg", chest,
                                std::array<Node, 5>{{{{0.062, 0.41, 0.2}, 0.05},
                                                     {{0.068, 0.27, 0.155}, 0.029},
                                                     {{0.064, 0.115, 0.175}, 0.018},
                                                     {{0.064, 0.03, 0.185}, 0.017},
                                                     {{0.064, 0.02, 0.222}, 0.022}}},
                                {0.9, 1, 1});
    for (const int bone : {hind, hind - 1, front, front - 1})
        dye(plan, bone, soot);
    return plan;
}

Blueprint deer_plan() {
    Blueprint plan{.skeleton = {}, .flesh = {}, .coat = {0.42F, 0.23F, 0.1F, 1}, .softness = 0.42};
    const int chest = plan.chain(
        "spine", -1,
        std::array<Node, 4>{
            {{{0, 0.76, -0.28}, 0.115}, {{0, 0.74, -0.1}, 0.115}, {{0, 0.73, 0.07}, 0.13}, {{0, 0.74, 0.2}, 0.125}}},
        {0.85, 1, 1});
    const int neck =
        plan.chain("neck", chest, std::array<Node, 2>{{{{0, 0.8, 0.27}, 0.085}, {{0, 1.04, 0.41}, 0.048}}});
    const int head =
        plan.chain("head", neck, std::array<Node, 2>{{{{0, 1.075, 0.425}, 0.056}, {{0, 1.085, 0.48}, 0.058}}});
    plan.flesh.push_back({head, {0, 1.07, 0.51}, {0, 1.03, 0.63}, 0.042, 0.024});
    plan.flesh.push_back({head, {0, 1.03, 0.648}, {0, 1.03, 0.65}, 0.016, 0.016, Vec3::Ones(), soot});
    plan.both_sides({head, {0.046, 1.103, 0.505}, {0.048, 1.105, 0.5}, 0.012, 0.012, Vec3::Ones(), soot});
    plan.both_sides({head, {0.045, 1.125, 0.425}, {0.12, 1.21, 0.405}, 0.028, 0.019, {1, 1, 0.65}});
    plan.flesh.push_back({neck, {0, 0.99, 0.42}, {0, 0.78, 0.32}, 0.03, 0.052, Vec3::Ones(), cream});
    dye(plan,
        plan.chain("tail", 0,
                   std::array<Node, 4>{{{{0, 0.82, -0.38}, 0.026},
                                        {{0, 0.82, -0.46}, 0.03},
                                        {{0, 0.79, -0.54}, 0.034},
                                        {{0, 0.74, -0.61}, 0.016}}}),
        cream);
    dye(plan,
        plan.pair("hind_leg", 0,
                  std::array<Node, 5>{{{{0.085, 0.73, -0.3}, 0.092},
                                       {{0.1, 0.52, -0.23}, 0.048},
                                       {{0.1, 0.32, -0.38}, 0.025},
                                       {{0.1, 0.06, -0.35}, 0.02},
                                       {{0.1, 0.022, -0.32}, 0.025}}},
                  {0.85, 1, 1}),
        soot);
    dye(plan,
        plan.pair("front_leg", chest,
                  std::array<Node, 5>{{{{0.085, 0.72, 0.24}, 0.066},
                                       {{0.09, 0.52, 0.19}, 0.04},
                                       {{0.085, 0.28, 0.215}, 0.024},
                                       {{0.085, 0.06, 0.21}, 0.02},
                                       {{0.085, 0.022, 0.24}, 0.025}}},
                  {0.9, 1, 1}),
        soot);
    return plan;
}

/// Angles in degrees. About X, a positive one swings a leg back, dips the head and lifts the tail.
struct Attitude {
    using Leg = std::array<double, 4>;

    const char* name;
    double pitch;
    Vec2 spine; ///< About X and Y, as the next three.
    Vec2 neck;
    Vec2 head;
    Vec2 tail;
    Leg front_left, front_right, hind_left, hind_right;
};

const std::vector<Attitude>& attitudes() {
    static const std::vector<Attitude> all{
        {"stand", 0, {0, 0}, {0, 0}, {0, 0}, {0, 0}, {}, {}, {}, {}},
        {"walk left",
         0,
         {0, 5},
         {8, -6},
         {-5, 0},
         {4, -14},
         {-28, -8, 10, 5},
         {22, -10, 30, 25},
         {24, 4, -6, 25},
         {-24, 8, -12, -8}},
        {"walk right",
         0,
         {0, -5},
         {8, 6},
         {-5, 0},
         {4, 14},
         {22, -10, 30, 25},
         {-28, -8, 10, 5},
         {-24, 8, -12, -8},
         {24, 4, -6, 25}},
        {"leap",
         -12,
         {-5, 0},
         {22, 0},
         {-12, 0},
         {12, 0},
         {-58, -18, 12, 25},
         {-42, -40, 55, 30},
         {52, -22, 24, 50},
         {38, -8, 8, 40}},
        {"gather",
         -6,
         {13, 0},
         {-8, 0},
         {-10, 0},
         {18, 4},
         {28, -28, 75, 35},
         {38, -6, 30, 10},
         {-36, 24, -38, 12},
         {-22, 42, -52, 28}},
        {"sit",
         -42,
         {5, 0},
         {14, 0},
         {18, 12},
         {22, 24},
         {28, 4, 0, 0},
         {30, 2, 0, 0},
         {-18, 62, -72, 62},
         {-18, 62, -72, 62}},
        {"play bow",
         22,
         {-4, 0},
         {-22, 0},
         {-4, -10},
         {20, -8},
         {-22, -68, -6, 55},
         {-18, -72, -8, 60},
         {-22, -6, 8, 0},
         {-18, -8, 6, 0}},
        {"sniff",
         6,
         {4, -6},
         {58, -8},
         {4, -6},
         {-14, 6},
         {-22, -6, 4, 0},
         {6, -62, 85, 30},
         {-14, 6, -4, 4},
         {8, 0, -8, -6}},
        {"look back",
         0,
         {0, 17},
         {-6, 38},
         {0, 36},
         {0, -26},
         {-10, -48, 70, 20},
         {4, 0, 0, 0},
         {-14, 22, -24, 14},
         {10, -4, 0, -6}},
        {"turn",
         0,
         {2, -18},
         {14, -30},
         {-12, -32},
         {-6, 26},
         {8, 0, 0, -8},
         {-34, -22, 26, 12},
         {16, -6, 4, 14},
         {-28, 36, -36, 22}},
    };
    return all;
}

Pose strike(const Rig& rig, const Attitude& attitude) {
    Pose pose(rig.skeleton.size());
    const auto turn = [&](const std::string& bone, const Vec2& degrees) {
        const Vec2 radians = degrees * std::numbers::pi / 180;
        pose[find_bone(rig.skeleton, bone)].rotation =
            from_rotation_vector({0, radians.y(), 0}) * from_rotation_vector({radians.x(), 0, 0});
    };
    turn("spine_01", {attitude.pitch, 0});
    turn("spine_02", attitude.spine);
    turn("spine_03", attitude.spine);
    turn("neck_01", attitude.neck);
    turn("head_01", attitude.head);
    for (const char* bone : {"tail_01", "tail_02", "tail_03"})
        turn(bone, attitude.tail);
    for (int k = 0; k < 4; ++k) {
        const std::string number = "_leg_0" + std::to_string(k + 1);
        turn("front" + number + ".L", {attitude.front_left[k], 0});
        turn("front" + number + ".R", {attitude.front_right[k], 0});
        turn("hind" + number + ".L", {attitude.hind_left[k], 0});
        turn("hind" + number + ".R", {attitude.hind_right[k], 0});
    }
    pose[0].translation.y() = bounds(rig.mesh.positions).min().y() - bounds(skin(rig, pose)).min().y();
    return pose;
}

/// The bind shape with each bone's flesh swollen by how far the joint below it is bent.
Points flexed(const Rig& rig, const Pose& pose) {
    std::vector<double> effort(pose.size());
    for (int bone = 1; bone < rig.bone_count(); ++bone)
        effort[rig.skeleton[bone].parent] =
            std::max(effort[rig.skeleton[bone].parent], rotation_vector(pose[bone].rotation).norm());
    Points positions = rig.mesh.positions;
    for (int vertex = 0; vertex < count_of(positions); ++vertex) {
        const Vec3 point = rig.mesh.positions.col(vertex);
        for (const auto& [index, weight] : rig.weights[vertex]) {
            const Bone& bone = rig.skeleton[index];
            const double along = along_segment(point, bone.joint, bone.tail());
            positions.col(vertex) += 0.6 * weight * effort[index] * along * (1 - along) *
                                     (point - bone.joint - along * (bone.tail() - bone.joint));
        }
    }
    return positions;
}

} // namespace

Rig fox(int resolution) {
    Rig rig = grow(fox_plan(), resolution);
    Clip clip{examples_clip};
    for (const Attitude& attitude : attitudes())
        clip.append(strike(rig, attitude));
    rig.set_clip(std::move(clip));
    return rig;
}

ExampleSet fox_examples(int resolution) {
    const Rig rig = fox(resolution);
    ExampleSet examples(rig.mesh);
    for (std::size_t i = 0; i < attitudes().size(); ++i) {
        const Pose& pose = rig.clips[0].keys[i].pose;
        examples.add(attitudes()[i].name,
                     skin({{flexed(rig, pose), rig.mesh.surface}, rig.skeleton, rig.weights}, pose));
    }
    return examples;
}

Rig deer(int resolution) {
    return grow(deer_plan(), resolution);
}

} // namespace marrow::creatures
