#include "tests/support/animals.h"

#include "tests/support/people.h"

namespace marrow::testing {
namespace {

using Nodes = std::vector<creatures::Node>;

constexpr int resolution = 110;

} // namespace

Rig bug(int pairs, unsigned seed) {
    Dice dice(seed);
    const double half = 0.09 * pairs;
    const double height = dice.between(0.25, 0.4);
    const double reach = dice.between(0.55, 0.75);
    const double girth = dice.between(0.11, 0.14);
    creatures::Blueprint plan;
    plan.softness = 0.3;
    const int body = plan.chain("body", -1, Nodes{{{0, height, -half}, girth}, {{0, height, half}, girth}});
    plan.chain("head", body, Nodes{{{0, height, half + 0.14}, 0.09}, {{0, height, half + 0.24}, 0.08}});
    plan.chain(
        "abdomen", body,
        Nodes{{{0, height, -half - 0.15}, 0.13}, {{0, height, -half - 0.4}, 0.17}, {{0, height, -half - 0.65}, 0.07}});
    for (int pair = 0; pair < pairs; ++pair) {
        const double place = 1 - 2.0 * pair / (pairs - 1);
        const Vec3 hip(0.08, height - 0.03, 0.9 * half * place);
        const Vec3 out = reach * Vec3(1, 0, 0.6 * place).normalized();
        plan.pair("leg_" + std::string(1, static_cast<char>('a' + pair)), body,
                  Nodes{{hip, 0.03},
                        {hip + 0.5 * out + Vec3(0, 0.15, 0), 0.028},
                        {hip + 0.85 * out - Vec3(0, 0.5 * height, 0), 0.025},
                        {hip + out - Vec3(0, height - 0.05, 0), 0.022}});
    }
    return creatures::grow(plan, resolution);
}

Rig bird(double span) {
    creatures::Blueprint plan;
    plan.softness = 0.3;
    const int body = plan.chain("body", -1, Nodes{{{0, 0.5, -0.1}, 0.15}, {{0, 0.58, 0.15}, 0.17}});
    const int neck = plan.chain("neck", body, Nodes{{{0, 0.62, 0.22}, 0.08}, {{0, 0.82, 0.36}, 0.06}});
    plan.chain("head", neck, Nodes{{{0, 0.85, 0.38}, 0.09}, {{0, 0.83, 0.6}, 0.02}});
    plan.chain("tail", body, Nodes{{{0, 0.5, -0.2}, 0.08}, {{0, 0.48, -0.45}, 0.1}, {{0, 0.46, -0.65}, 0.12}},
               {1, 0.25, 1});
    plan.pair("wing", body, Nodes{{{0.14, 0.66, 0.08}, 0.14}, {{0.55 * span, 0.72, 0.08}, 0.2}, {{span, 0.74, 0}, 0.1}},
              {1, 0.14, 1});
    plan.pair("leg", body,
              Nodes{{{0.09, 0.42, -0.03}, 0.05},
                    {{0.1, 0.24, -0.09}, 0.026},
                    {{0.1, 0.03, 0}, 0.024},
                    {{0.1, 0.022, 0.14}, 0.022}});
    return creatures::grow(plan, resolution);
}

Rig fish() {
    creatures::Blueprint plan;
    const Vec3 narrow(0.6, 1, 1);
    const int body = plan.chain("body", -1, Nodes{{{0, 0.4, 0}, 0.2}, {{0, 0.4, 0.35}, 0.2}}, narrow);
    plan.chain("head", body, Nodes{{{0, 0.4, 0.35}, 0.2}, {{0, 0.38, 0.7}, 0.07}}, narrow);
    const int tail =
        plan.chain("tail", body, Nodes{{{0, 0.4, 0}, 0.2}, {{0, 0.4, -0.35}, 0.12}, {{0, 0.4, -0.7}, 0.05}}, narrow);
    plan.chain("tail_fin", tail, Nodes{{{0, 0.4, -0.7}, 0.05}, {{0, 0.4, -0.9}, 0.2}}, {0.12, 1, 0.5});
    plan.pair("fin", body, Nodes{{{0.09, 0.33, 0.28}, 0.07}, {{0.36, 0.25, 0.14}, 0.07}}, {1, 0.3, 1});
    return creatures::grow(plan, resolution);
}

Rig snake() {
    creatures::Blueprint plan;
    const int body =
        plan.chain("body", -1, Nodes{{{0, 0.06, 0}, 0.06}, {{0, 0.06, 0.4}, 0.06}, {{0, 0.06, 0.8}, 0.045}});
    plan.chain("head", body, Nodes{{{0, 0.06, 0.85}, 0.06}, {{0, 0.05, 1}, 0.04}});
    plan.chain("tail", 0,
               Nodes{{{0, 0.06, 0}, 0.06}, {{0, 0.06, -0.35}, 0.055}, {{0, 0.05, -0.7}, 0.04}, {{0, 0.03, -1}, 0.02}});
    return creatures::grow(plan, resolution);
}

const Rig& rigged_bug() {
    static const Rig rig = rig_mesh(bug(3).mesh).rig;
    return rig;
}

const Rig& rigged_bird() {
    static const Rig rig = rig_mesh(bird().mesh).rig;
    return rig;
}

} // namespace marrow::testing
