#include "resources/creatures/random_plans.h"

#include "core/base/rotation.h"

#include <cmath>

namespace marrow::creatures {
namespace {

/// A chain that leaves `start` toward `direction`, and curls by `curl` at each joint.
std::vector<Node> sweep(Node start, Vec3 direction, const Vec3& curl, int bones, double length, double end_radius) {
    std::vector<Node> nodes{start};
    for (int i = 1; i <= bones; ++i, direction = direction.normalized() + curl)
        nodes.push_back({nodes.back().place + length / bones * direction.normalized(),
                         start.radius + (end_radius - start.radius) * i / bones});
    return nodes;
}

/// A leg from `hip` to the ground, whose knees stand `bends` ahead of the straight line, with a foot.
std::vector<Node> leg(Node hip, double ankle_radius, std::span<const double> bends, double splay, double foot) {
    std::vector<Node> nodes{hip};
    const Vec3 ankle(hip.place.x() + splay, 1.5 * ankle_radius, hip.place.z());
    for (int i = 0; i < count_of(bends); ++i) {
        const double t = (i + 1.0) / (count_of(bends) + 1);
        nodes.push_back({hip.place + t * (ankle - hip.place) + Vec3(0, 0, bends[i]),
                         hip.radius + std::pow(t, 0.7) * (ankle_radius - hip.radius)});
    }
    nodes.push_back({ankle, ankle_radius});
    nodes.push_back({ankle + Vec3(0, -0.6 * ankle_radius, foot), 1.05 * ankle_radius});
    return nodes;
}

void add_tail(Blueprint& plan, Node base, Dice& dice) {
    const double length = dice.between(0.2, 0.8);
    const Vec3 direction(0, dice.between(-1.5, 0.8), -1);
    const Vec3 curl(0, dice.between(-0.3, 0.3), 0);
    plan.chain("tail", 0,
               sweep(base, direction, curl, 1 + static_cast<int>(length / 0.16), length, dice.between(0.012, 0.035)));
}

/// Ears or horns, which artists mostly leave without bones.
void add_ears(Blueprint& plan, int head, double radius, Dice& dice) {
    const Vec3 base = plan.skeleton[head].joint + radius * Vec3(0.6, 0.9, 0.2);
    const Vec3 out{dice.between(0.1, 1.3), dice.between(-0.3, 1.3), dice.between(-0.4, 0.3)};
    if (dice.chance(0.6))
        plan.both_sides({head, base, base + radius * out, radius * dice.between(0.25, 0.6), radius * 0.2, {1, 1, 0.6}});
}

Blueprint biped(Dice& dice) {
    Blueprint plan;
    const double hips = dice.between(0.3, 0.85);
    const double torso = dice.between(0.35, 0.55);
    const double girth = dice.between(0.1, 0.19);
    const double lean = dice.chance(0.25) ? dice.between(0, 0.6) : 0;
    const int chest = plan.chain("spine", -1,
                                 sweep({{0, hips + 0.04, 0}, girth}, {0, 1, lean}, Vec3::Zero(), 3, 0.8 * torso,
                                       girth * dice.between(0.85, 1.2)),
                                 {1.15, 0.9, 0.8});
    const Vec3 collar = plan.skeleton[chest].tail() + Vec3(0, 0.4 * girth, 0);
    const double skull = dice.between(0.08, 0.22);
    const Vec3 nape = collar + Vec3(0, dice.between(0.07, 0.13), 0.02);
    const int neck = plan.chain("neck", chest, std::array{Node{collar, 0.055}, Node{nape, 0.05}});
    const int head = plan.chain("head", neck, std::array{Node{nape, 0.05}, Node{nape + Vec3(0, skull, 0), 0.05}});
    plan.flesh.push_back(
        {head, nape + Vec3(0, 0.5 * skull, 0.02), nape + Vec3(0, 0.9 * skull, 0), 0.85 * skull, skull});
    add_ears(plan, head, skull, dice);

    const double thickness = dice.between(0.035, 0.07);
    const Vec3 shoulder = collar + Vec3(1.15 * girth + 0.3 * thickness, -0.45 * girth, 0);
    const double droop = dice.chance(0.35) ? 0 : dice.between(0.2, 1.35);
    const Vec3 elbow_bend(0, 0, dice.between(0, 0.5));
    std::vector<Node> arm = sweep({shoulder, 1.15 * thickness}, {std::cos(droop), -std::sin(droop), 0}, elbow_bend, 2,
                                  dice.between(0.35, 0.6), 0.6 * thickness);
    arm.push_back({arm[2].place + dice.between(0.35, 0.55) * (arm[2].place - arm[1].place), 0.8 * thickness});
    arm.insert(arm.begin(), {{0.3 * shoulder.x(), shoulder.y(), shoulder.z()}, thickness});
    plan.pair("arm", chest, arm);
    const double thigh = girth * dice.between(0.45, 0.65);
    const std::array knee{dice.between(0, 0.05) + 0.2 * lean};
    const double splay = dice.between(0.01, 0.12);
    plan.pair("leg", 0,
              leg({{0.62 * girth, hips - 0.03, 0}, thigh}, 0.45 * thigh, knee, splay, dice.between(0.07, 0.15)));
    if (lean > 0.2)
        add_tail(plan, {{0, hips, -0.6 * girth}, 0.5 * girth}, dice);
    return plan;
}

Blueprint quadruped(Dice& dice) {
    Blueprint plan;
    const double girth = dice.between(0.1, 0.27);
    const double height = girth + dice.between(0.15, 0.55);
    const double length = dice.between(0.45, 0.75);
    const Vec3 slope(0, dice.between(-0.1, 0.15), 1);
    const int chest = plan.chain(
        "spine", -1, sweep({{0, height, 0}, girth}, slope, Vec3::Zero(), 3, length, girth * dice.between(0.9, 1.2)),
        {0.85, 1, 0.9});
    const Vec3 withers = plan.skeleton[chest].tail();
    const double reach = dice.between(0.12, 0.5);
    const Vec3 rise(0, dice.between(0, 1.8), 1);
    const std::vector<Node> neck = sweep({withers + girth * Vec3(0, 0.2, 0.3), 0.7 * girth}, rise, Vec3::Zero(),
                                         reach > 0.25 ? 2 : 1, reach, girth * dice.between(0.35, 0.6));
    const double skull = neck.back().radius * dice.between(1.1, 1.6);
    const Vec3 muzzle{0, dice.between(-0.2, 0), dice.between(0.12, 0.25)};
    const int head =
        plan.chain("head", plan.chain("neck", chest, neck),
                   std::array{Node{neck.back().place, skull}, Node{neck.back().place + muzzle, 0.5 * skull}});
    add_ears(plan, head, skull, dice);
    if (dice.chance(0.12))
        plan.chain(
            "trunk", head,
            sweep({neck.back().place + muzzle, 0.45 * skull}, {0, -1, 0.6}, {0, -0.1, -0.1}, 3, 0.6 * height, 0.02));

    const double ankle = std::max(0.02, girth * dice.between(0.12, 0.3));
    const double bend = dice.between(0.01, 0.09);
    const double splay = dice.between(0, 0.06);
    const double paw = dice.between(0.03, 0.08);
    plan.pair("hind_leg", 0,
              leg({{0.6 * girth, height - 0.2 * girth, -0.1 * girth}, 0.55 * girth}, ankle, std::array{bend, -bend},
                  splay, paw),
              {0.8, 1, 1});
    plan.pair(
        "front_leg", chest,
        leg({withers + girth * Vec3(0.6, -0.25, 0), 0.42 * girth}, ankle, std::array{-0.6 * bend, 0.0}, splay, paw),
        {0.8, 1, 1});
    if (dice.chance(0.9))
        add_tail(plan, {{0, height + 0.45 * girth, -0.75 * girth}, dice.between(0.02, 0.06)}, dice);
    return plan;
}

Blueprint bird(Dice& dice) {
    Blueprint plan;
    const double girth = dice.between(0.09, 0.2);
    const double height = girth + dice.between(0.1, 0.35);
    const Vec3 slope(0, dice.between(0, 1.5), 1);
    const int chest = plan.chain(
        "spine", -1, sweep({{0, height, 0}, 0.9 * girth}, slope, Vec3::Zero(), 2, dice.between(0.18, 0.35), girth));
    const Vec3 breast = plan.skeleton[chest].tail();
    const std::vector<Node> neck = sweep({breast + Vec3(0, 0.03, 0.03), 0.6 * girth}, slope + Vec3(0, 0.5, 0),
                                         Vec3::Zero(), 1, dice.between(0.12, 0.3), 0.4 * girth);
    plan.chain("head", plan.chain("neck", chest, neck),
               std::array{Node{neck.back().place, girth * dice.between(0.5, 0.9)},
                          Node{neck.back().place + Vec3(0, 0, 0.17), 0.02}});
    const Vec3 lift(1, dice.between(-0.2, 0.6), 0.15);
    const Vec3 chord = dice.chance(0.6) ? Vec3(0.5, 0.2, 1) : Vec3(0.5, 1, 0.2);
    const double breadth = dice.between(0.1, 0.16);
    plan.pair("wing", chest,
              sweep({breast + Vec3(0.6 * girth, 0, -0.04), breadth}, lift, {0, -0.15, -0.15}, 4, dice.between(0.5, 0.9),
                    0.07),
              chord);
    plan.pair("leg", 0,
              leg({{0.55 * girth, height - 0.4 * girth, 0}, 0.4 * girth}, 0.02, std::array{-0.04}, 0.01, 0.08));
    plan.chain("tail", 0,
               sweep({{0, height, -0.6 * girth}, 0.06}, {0, -0.2, -1}, Vec3::Zero(), 2, dice.between(0.15, 0.35), 0.08),
               {1, 0.35, 1});
    return plan;
}

Blueprint fish(Dice& dice) {
    Blueprint plan;
    const double depth = dice.between(0.07, 0.22);
    const Vec3 squash(dice.between(0.4, 0.95), 1, 1);
    const int head =
        plan.chain("head", -1, std::array{Node{{0, 0, 0}, depth}, Node{{0, -0.02, 0.2}, 0.5 * depth}}, squash);
    const int last =
        plan.chain("spine", head, sweep({{0, 0, -0.15}, depth}, {0, 0, -1}, Vec3::Zero(), 4, 0.6, 0.03), squash);
    const Vec3 end = plan.skeleton[last].tail();
    for (const double side : {-1.0, 1.0})
        plan.flesh.push_back(
            {last, end, end + Vec3(0, side * dice.between(0.06, 0.2), -0.12), 0.05, 0.035, {0.4, 1, 1}});
    plan.flesh.push_back(
        {head + 1, {0, 0.7 * depth, -0.15}, {0, depth + dice.between(0, 0.13), -0.3}, 0.08, 0.03, {0.3, 1, 1}});
    plan.pair("fin", head,
              sweep({{0.8 * depth * squash.x(), -0.4 * depth, -0.03}, 0.05}, {1, -0.4, -0.6}, Vec3::Zero(), 1,
                    dice.between(0.1, 0.25), 0.04),
              {1, 0.4, 1});
    return plan;
}

Blueprint insect(Dice& dice) {
    Blueprint plan;
    const double girth = dice.between(0.07, 0.13);
    const double height = girth + dice.between(0.03, 0.15);
    const int thorax = plan.chain("thorax", -1, std::array{Node{{0, height, 0}, girth}, Node{{0, height, 0.1}, girth}});
    plan.chain("head", thorax,
               std::array{Node{{0, height, 0.1 + girth}, 0.5 * girth}, Node{{0, height, 0.16 + girth}, 0.8 * girth}});
    const double belly = girth * dice.between(0.9, 1.8);
    plan.chain(
        "abdomen", thorax,
        std::array{Node{{0, height, -girth}, 0.5 * girth}, Node{{0, height + 0.04, -girth - 1.2 * belly}, belly}});
    const int pairs = 3 + dice.below(2);
    const double span = dice.between(0.3, 0.55);
    const double arch = dice.between(0.02, 0.2);
    const double thickness = dice.between(0.016, 0.03);
    const bool has_feet = dice.chance(0.6);
    for (int i = 0; i < pairs; ++i) {
        const double angle = 0.9 - 1.7 * i / (pairs - 1);
        const Vec3 out(std::cos(angle), 0, std::sin(angle));
        const Vec3 hip = Vec3(0, height, 0.05) + 0.9 * girth * out;
        const Vec3 up = Vec3::UnitY();
        std::vector<Node> nodes{{hip, 1.2 * thickness},
                                {hip + 0.42 * span * out + arch * up, thickness},
                                {hip + 0.8 * span * out + 0.3 * (arch - height) * up, thickness},
                                {hip + span * out - height * up, 0.8 * thickness}};
        if (has_feet)
            nodes.push_back({nodes.back().place + 0.01 * (out - up), 0.6 * thickness});
        plan.pair(std::string("leg_") + static_cast<char>('a' + i), thorax, nodes);
    }
    return plan;
}

} // namespace

Vec3 Dice::vector(double reach) {
    return Vec3{between(-reach, reach), between(-reach, reach), between(-reach, reach)};
}

Blueprint random_plan(Kind kind, Dice& dice) {
    constexpr std::array makers{biped, quadruped, bird, fish, insect};
    Blueprint plan = makers[static_cast<int>(kind)](dice);
    plan.softness = dice.between(0.1, 0.5);
    return plan;
}

Pose random_pose(const Skeleton& skeleton, double radians, Dice& dice) {
    Pose pose(skeleton.size());
    for (BonePose& bone : pose)
        bone.rotation = from_rotation_vector(dice.vector(radians));
    return pose;
}

} // namespace marrow::creatures
