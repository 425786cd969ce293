#include "resources/creatures/dragon.h"

#include "core/base/smoothstep.h"
#include "resources/creatures/blueprint.h"
#include "resources/creatures/sculpting.h"

/// All numbers here are places and sizes in metres, set by eye.
namespace marrow::creatures {
namespace {

const Vec3 dragons_eye(0.058, 0.8, 0.5);

double to_chain(const Vec3& p, std::initializer_list<Node> nodes) {
    double d = 1;
    for (const Node* node = nodes.begin(); node + 1 != nodes.end(); ++node)
        d = melted(d, to_rod(p, node[0].place, node[1].place, node[0].radius, node[1].radius), 0.006);
    return d;
}

double to_horn(const Vec3& p) {
    return to_chain(p, {{{0.04, 0.84, 0.44}, 0.02}, {{0.058, 0.89, 0.39}, 0.014}, {{0.062, 0.9, 0.33}, 0.007}});
}

double to_dragons_body(const Vec3& p) {
    double d = to_chain(p, {{{0, 0.33, -1}, 0.012},
                            {{0, 0.29, -0.78}, 0.028},
                            {{0, 0.33, -0.52}, 0.052},
                            {{0, 0.42, -0.24}, 0.105},
                            {{0, 0.44, 0.12}, 0.135},
                            {{0, 0.58, 0.31}, 0.07},
                            {{0, 0.75, 0.41}, 0.053}});
    d = melted(d, to_ellipsoid(p, {0, 0.785, 0.46}, {0.078, 0.072, 0.088}), 0.03);
    d = melted(d, to_rod(p, {0, 0.77, 0.5}, {0, 0.752, 0.62}, 0.052, 0.04), 0.03);
    d = melted(d, to_horn(p), 0.008);
    const double hind = to_chain(p, {{{0.09, 0.39, -0.23}, 0.085},
                                     {{0.125, 0.25, -0.15}, 0.052},
                                     {{0.125, 0.13, -0.27}, 0.031},
                                     {{0.125, 0.033, -0.24}, 0.031},
                                     {{0.13, 0.03, -0.18}, 0.034}});
    const double front = to_chain(p, {{{0.1, 0.39, 0.16}, 0.062},
                                      {{0.12, 0.24, 0.12}, 0.04},
                                      {{0.115, 0.035, 0.17}, 0.029},
                                      {{0.12, 0.03, 0.22}, 0.034}});
    return melted(d, std::min(hind, front), 0.035);
}

/// The wing lies in a plane that rises from the back. Its points are given as seen from above.
double wing_height(double x) {
    return 0.49 + 0.42 * x;
}

Vec3 on_wing(double x, double z) {
    return {x, wing_height(x), z};
}

double to_wing_bones(const Vec3& p) {
    const Vec3 wrist = on_wing(0.5, 0.2);
    return std::min(
        {to_chain(
             p,
             {{on_wing(0.07, 0.1), 0.04}, {on_wing(0.28, 0.08), 0.027}, {wrist, 0.022}, {on_wing(0.92, 0.06), 0.013}}),
         to_rod(p, wrist, on_wing(0.72, -0.17), 0.018, 0.013), to_rod(p, wrist, on_wing(0.44, -0.22), 0.018, 0.013)});
}

double to_membrane(const Vec3& p) {
    // Within its leading edge and its trailing one, less a scallop between each two fingers.
    const double leading = p.z() - (p.x() < 0.5 ? 0.08 + 0.545 * std::max(0.0, p.x() - 0.28) : 0.2 - (p.x() - 0.5) / 3);
    double outline = std::max({leading, -0.21 - p.z(), (p.x() - 0.92) * 0.755 - (p.z() - 0.06) * 0.656});
    for (const Vec3& scallop : {Vec3(0.93, -0.15, 0.2), Vec3(0.61, -0.36, 0.21), Vec3(0.19, -0.4, 0.3)})
        outline = std::max(outline, scallop.z() - std::hypot(p.x() - scallop.x(), p.z() - scallop.y()));
    return clipped(outline, 0.92 * std::abs(p.y() - wing_height(p.x())) - 0.0095, 0.008);
}

Colour colour_of_dragon(const Vec3& p) {
    const auto mixed = [](const Colour& a, const Colour& b, double share) -> Colour {
        return a + static_cast<float>(smoothstep(share)) * (b - a);
    };
    const Colour ivory{0.85F, 0.72F, 0.42F, 1};
    const double underside = to_dragons_body(p + Vec3(0, -0.02, 0.012)) / 0.023; // The cosine toward its belly.
    Colour colour = mixed({0.05F, 0.3F, 0.14F, 1}, ivory, std::min(4 * (underside - 0.55), (0.085 - p.x()) / 0.02));
    colour = mixed(colour, {0.8F, 0.25F, 0.05F, 1}, std::min(to_wing_bones(p), to_dragons_body(p)) / 0.012);
    return mixed(colour, ivory, std::min((0.012 - to_horn(p)) / 0.01, (p.y() - 0.845) / 0.01));
}

} // namespace

Mesh dragon() {
    const auto to_dragon = [](const Vec3& p) {
        const double wing = melted(to_wing_bones(p), to_membrane(p), 0.008);
        return clipped(melted(to_dragons_body(p), wing, 0.02), -p.y(), 0.01);
    };
    const auto to_eye = [](const Vec3& p) { return (p - dragons_eye).norm() - 0.021; };
    const auto colour_of_eye = [](const Vec3& p) {
        const bool is_pupil = (p - dragons_eye).normalized().dot(Vec3(0.72, 0.1, 0.69)) > 0.87;
        return is_pupil ? Colour(0.005F, 0.005F, 0.005F, 1) : Colour(0.95F, 0.7F, 0.1F, 1);
    };
    return sculpted(std::array<Sculpture, 2>{
        {{"Dragon", {Vec3(0, -0.03, -1.05), Vec3(0.97, 0.95, 0.7)}, 0.0115, to_dragon, colour_of_dragon, 0.5F},
         {"Eyes", {Vec3(0, 0.77, 0.47), Vec3(0.09, 0.83, 0.53)}, 0.004, to_eye, colour_of_eye, 0.2F}}});
}

} // namespace marrow::creatures
