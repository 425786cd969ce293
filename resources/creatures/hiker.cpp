#include "resources/creatures/hiker.h"

#include "core/base/smoothstep.h"
#include "resources/creatures/sculpting.h"

/// All numbers here are places and sizes in metres, set by eye.
namespace marrow::creatures {
namespace {

const Colour complexion{0.7F, 0.41F, 0.27F, 1};
const Colour auburn{0.15F, 0.04F, 0.015F, 1};
const Colour wool{0.04F, 0.27F, 0.33F, 1};
const Colour ecru{0.8F, 0.72F, 0.55F, 1};
const Colour denim{0.045F, 0.055F, 0.1F, 1};
const Colour tan_leather{0.24F, 0.1F, 0.03F, 1};

const Vec3 eye_centre(0.036, 1.575, 0.068);
constexpr double eye_radius = 0.021;

const Vec3 shoulder_joint(0.168, 1.345, -0.008);
const Vec3 elbow_joint(0.362, 1.158, -0.02);
const Vec3 wrist_joint(0.535, 0.992, 0.012);
const Vec3 knee_joint(0.1, 0.485, 0.018);
const Vec3 ankle_joint(0.112, 0.085, -0.012);

/// `paint` where the distance is negative, with an edge of about this width.
Colour dabbed(const Colour& under, const Colour& paint, double distance, double edge = 0.003) {
    return under + static_cast<float>(smoothstep(0.5 - distance / edge)) * (paint - under);
}

double to_skull(const Vec3& p) {
    return to_ellipsoid(p, {0, 1.598, 0}, {0.088, 0.098, 0.1});
}

double to_smile(const Vec3& p) {
    return std::hypot(p.y() - 1.503 - 9 * p.x() * p.x(), std::max(0.0, p.x() - 0.024), std::max(0.0, 0.06 - p.z()));
}

double to_head(const Vec3& p) {
    double d = melted(to_skull(p), to_ellipsoid(p, {0, 1.54, 0.024}, {0.069, 0.072, 0.072}), 0.03);
    d = melted(d, to_ellipsoid(p, {0, 1.484, 0.062}, {0.023, 0.019, 0.021}), 0.03);
    d = melted(d, to_rod(p, {0, 1.53, -0.012}, {0, 1.39, -0.014}, 0.039, 0.044), 0.018);
    d = clipped(d, -to_ellipsoid(p, eye_centre + Vec3(0, 0, 0.02), {0.0205, 0.0145, 0.03}), 0.007);
    d = melted(d, to_rod(p, {0, 1.565, 0.089}, {0, 1.538, 0.103}, 0.004, 0.0095), 0.012);
    d = melted(d, to_ellipsoid(p, {0.009, 1.534, 0.096}, {0.007, 0.006, 0.007}), 0.006);
    d = melted(d, to_ellipsoid(p, {0, 1.504, 0.083}, {0.022, 0.01, 0.011}), 0.008);
    d += 0.002 * std::exp(-std::pow(to_smile(p) / 0.003, 2));
    const double ear = clipped(to_ellipsoid(p, {0.087, 1.562, -0.002}, {0.012, 0.025, 0.017}),
                               -to_ellipsoid(p, {0.098, 1.562, 0.002}, {0.008, 0.015, 0.009}), 0.005);
    return melted(d, ear, 0.006);
}

Colour colour_of_head(const Vec3& p) {
    Colour colour = dabbed(complexion, {0.72F, 0.31F, 0.22F, 1}, (p - Vec3(0.052, 1.536, 0.076)).norm() - 0.006, 0.045);
    colour = dabbed(colour, {0.55F, 0.15F, 0.13F, 1}, to_smile(p) - 0.0062 + 7 * p.x() * p.x());
    colour = dabbed(colour, {0.16F, 0.03F, 0.025F, 1}, to_smile(p) - 0.0012);
    const double behind = std::max(0.0, 0.05 - p.z());
    const double across = p.x() - 0.04;
    const double brow =
        std::hypot(p.y() - 1.608 + 11 * across * across, std::max(0.0, std::abs(across) - 0.021), behind);
    const double lashes = to_ellipsoid(p, eye_centre + Vec3(0.001, 0.0022, 0.02), {0.0225, 0.0155, 0.04});
    return dabbed(colour, auburn / 2 + Colour(0, 0, 0, 0.5F), std::min(brow - 0.003, lashes));
}

Colour colour_of_eye(const Vec3& p) {
    const Vec3 offset = p - eye_centre;
    const double aside = offset.z() > 0 ? offset.head<2>().norm() : eye_radius;
    constexpr double edge = 0.0012;
    Colour colour = dabbed({0.9F, 0.88F, 0.85F, 1}, {0.01F, 0.05F, 0.03F, 1}, aside - 0.0112, edge);
    colour = dabbed(colour, {0.07F, 0.3F, 0.14F, 1}, aside - 0.0095, edge);
    colour = dabbed(colour, {0.004F, 0.004F, 0.004F, 1}, aside - 0.0055, edge);
    return dabbed(colour, Colour::Ones(), (offset - Vec3(0.003, 0.005, 0.02)).norm() - 0.002, edge);
}

double to_hair_band(const Vec3& p) {
    return to_ellipsoid(p, {0, 1.662, -0.102}, {0.026, 0.024, 0.014});
}

double to_hair(const Vec3& p) {
    const double locks = 0.0016 * std::cos(22 * std::atan2(p.x(), p.y() - 1.56));
    const double face = to_ellipsoid(p, {0, 1.535, 0.085}, {0.088, 0.115, 0.1}) + 0.12 * std::min(p.x(), 0.06);
    const double nape =
        1.565 + 0.55 * std::min(p.z() + 0.005, 0.03) + 0.03 * smoothstep(1 - std::abs(p.z()) / 0.04) - p.y();
    double d = clipped(clipped(to_skull(p) - 0.012 + locks, -face, 0.008), nape, 0.008);
    double tail = to_rod(p, {0, 1.665, -0.11}, {0, 1.645, -0.155}, 0.016, 0.033);
    tail = melted(tail, to_rod(p, {0, 1.645, -0.155}, {0, 1.55, -0.175}, 0.033, 0.034), 0.01);
    tail = melted(tail, to_rod(p, {0, 1.55, -0.175}, {0, 1.41, -0.16}, 0.034, 0.008), 0.01);
    tail += 0.0016 * std::cos(9 * std::atan2(p.x(), p.z() + 0.165));
    return melted(std::min(d, to_hair_band(p)), tail, 0.008);
}

/// A hand's own axes: along it, toward its thumb, and out of its back.
Vec3 on_hand(const Vec3& p) {
    const Vec3 along = (wrist_joint - elbow_joint).normalized();
    const Vec3 thumbward = (Vec3::UnitZ() - along.z() * along).normalized();
    const Vec3 offset = p - wrist_joint;
    return {along.dot(offset), thumbward.dot(offset), thumbward.cross(along).dot(offset)};
}

double to_arm(const Vec3& p) {
    const Vec3 q = on_hand(p);
    double d = to_rod(q.cwiseQuotient(Vec3(1, 1.12, 0.88)), {-0.15, 0, 0}, {0, 0, 0}, 0.032, 0.021);
    if (d > 0.2)
        return d - 0.15;
    d = melted(d, to_ellipsoid(q, {0.058, 0, 0}, {0.052, 0.043, 0.0155}), 0.02);
    d = melted(d, to_rod(q, {0.018, 0.016, -0.006}, {0.052, 0.052, -0.015}, 0.017, 0.0115), 0.012);
    d = melted(d, to_rod(q, {0.052, 0.052, -0.015}, {0.092, 0.08, -0.021}, 0.0115, 0.009), 0.004);
    double fingers = 1;
    for (const auto& [aside, length] : {std::pair{0.03, 0.078}, {0.01, 0.087}, {-0.01, 0.081}, {-0.029, 0.063}}) {
        const Vec3 knuckle(0.094 - 9 * aside * aside, aside, 0.001);
        const Vec3 middle = knuckle + length * Vec3(0.5, 4.2 * aside, -0.03);
        const Vec3 tip = knuckle + length * Vec3(0.98, 8 * aside, -0.16);
        fingers =
            std::min({fingers, to_rod(q, knuckle, middle, 0.0098, 0.0085), to_rod(q, middle, tip, 0.0085, 0.0072)});
    }
    return melted(d, fingers, 0.01);
}

double to_cuff(const Vec3& p) {
    return clipped(to_rod(p, elbow_joint, wrist_joint, 0.043, 0.038), std::abs(on_hand(p).x() + 0.125) - 0.02, 0.008);
}

double to_collar(const Vec3& p) {
    return std::hypot(std::hypot(p.x(), p.z() + 0.012) - 0.047, 0.6 * (p.y() - 1.425 + 0.2 * p.z())) - 0.012;
}

double to_jumper(const Vec3& p) {
    double d = to_ellipsoid(p, {0, 1.26, 0.004}, {0.142, 0.15, 0.102});
    d = melted(d, to_ellipsoid(p, {0, 1.03, 0}, {0.14, 0.2, 0.1}), 0.05);
    d = melted(d, to_ellipsoid(p, {0, 0.94, -0.004}, {0.166, 0.12, 0.116}), 0.04);
    d = melted(d, to_ellipsoid(p, {0.05, 1.255, 0.056}, {0.065, 0.06, 0.058}), 0.04);
    d = melted(d, to_rod(p, {0.02, 1.385, -0.014}, shoulder_joint, 0.046, 0.047), 0.04);
    const double sleeve = melted(to_rod(p, shoulder_joint, elbow_joint, 0.05, 0.042),
                                 to_rod(p, elbow_joint, wrist_joint, 0.042, 0.032), 0.004);
    d = melted(d, clipped(sleeve, on_hand(p).x() + 0.12, 0.008), 0.014);
    return clipped(melted(d, std::min(to_cuff(p), to_collar(p)), 0.006), 0.945 - p.y(), 0.012);
}

Colour colour_of_jumper(const Vec3& p) {
    constexpr double edge = 0.012;
    const double stripe = p.x() < 0.17 ? std::abs(p.y() - 1.17) - 0.02 : 1;
    const double hem = p.x() < 0.25 ? p.y() - 0.975 : 1;
    const Colour trimmed = dabbed(wool, ecru, std::min({to_cuff(p) - 0.006, to_collar(p) - 0.006, hem}), edge);
    return dabbed(trimmed, {0.85F, 0.36F, 0.06F, 1}, stripe, edge);
}

double to_trousers(const Vec3& p) {
    const Vec3 hip(0.082, 0.87, -0.002);
    const Vec3 calf(0.105, 0.36, -0.004);
    double leg = melted(to_rod(p, hip, knee_joint, 0.08, 0.053), to_rod(p, knee_joint, calf, 0.053, 0.054), 0.004);
    leg = melted(leg, to_rod(p, calf, ankle_joint, 0.054, 0.034), 0.004);
    const double seat = to_ellipsoid(p, {0, 0.91, -0.008}, {0.148, 0.105, 0.1});
    return clipped(melted(leg, seat, 0.025), std::max(p.y() - 0.99, 0.16 - p.y()), 0.01);
}

double to_boot(const Vec3& p) {
    double d = to_rod(p, ankle_joint + Vec3(0, -0.04, -0.006), ankle_joint + Vec3(-0.003, 0.12, 0.002), 0.044, 0.047);
    d = melted(d, to_rod(p, ankle_joint + Vec3(0, -0.03, 0.02), {0.124, 0.03, 0.122}, 0.045, 0.038), 0.03);
    d = melted(d, to_ellipsoid(p, ankle_joint + Vec3(-0.003, 0.105, 0.002), {0.057, 0.022, 0.057}), 0.006);
    const double sole = to_rod({p.x(), 0, p.z()}, {0.112, 0, -0.022}, {0.124, 0, 0.122}, 0.046, 0.046);
    d = std::min(d, clipped(sole, p.y() - 0.022, 0.008));
    return clipped(d, std::max(-p.y(), p.y() - 0.21), 0.008);
}

Colour colour_of_boot(const Vec3& p) {
    constexpr double edge = 0.008;
    return dabbed(dabbed(tan_leather, {0.03F, 0.02F, 0.015F, 1}, p.y() - 0.024, edge), ecru, 0.172 - p.y(), edge);
}

Box box_to(double x, double low, double high, double back, double front) {
    return {Vec3(0, low, back), Vec3(x, high, front)};
}

} // namespace

Mesh hiker() {
    const auto all_over = [](const Colour& colour) { return [colour](const Vec3&) { return colour; }; };
    const auto to_eye = [](const Vec3& p) { return (p - eye_centre).norm() - eye_radius; };
    const auto colour_of_hair = [](const Vec3& p) {
        return dabbed(auburn, {0.85F, 0.36F, 0.06F, 1}, to_hair_band(p) - 0.003);
    };
    return sculpted(std::array<Sculpture, 7>{
        {{"Head", box_to(0.115, 1.33, 1.71, -0.115, 0.13), 0.0042, to_head, colour_of_head, 0.6F},
         {"Eyes", box_to(0.065, 1.545, 1.605, 0.04, 0.1), 0.0022, to_eye, colour_of_eye, 0.2F},
         {"Hair", box_to(0.12, 1.38, 1.73, -0.23, 0.13), 0.0068, to_hair, colour_of_hair, 0.5F},
         {"Arms", box_to(0.73, 0.8, 1.16, -0.07, 0.14), 0.0048, to_arm, all_over(complexion), 0.6F},
         {"Jumper", box_to(0.52, 0.91, 1.48, -0.15, 0.15), 0.0115, to_jumper, colour_of_jumper},
         {"Trousers", box_to(0.2, 0.12, 1.03, -0.14, 0.13), 0.015, to_trousers, all_over(denim)},
         {"Boots", box_to(0.2, -0.025, 0.24, -0.1, 0.2), 0.0095, to_boot, colour_of_boot, 0.5F}}});
}

} // namespace marrow::creatures
