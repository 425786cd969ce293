#include "core/skin/face/eyeballs.h"

#include "core/mesh/query/surface_query.h"

namespace marrow {
namespace {

/// Lengths are in the ball's radii, but for the first two, which are in the head's widths.
struct EyeTuning {
    double smallest = 0.02;
    double largest = 0.33;
    double roundness = 0.12;  ///< The most root mean square distance from the sphere. A cornea bulges by half of it.
    double shallowest = 0.87; ///< From the centre to the piece's centroid: 0 for a ball, and 1/2 for half of one.
    double twin = 0.6;        ///< From one centre to the reflection of the other.
    double socket = 2;        ///< What a ray from the centre meets within this is the socket.
    double least_sunk = 0.3;  ///< The part of the directions that lead into the head. An earring has none.
    double contents = 1.3;    ///< A piece that lies wholly within this turns with the ball.
    double person_gaze = 0.4; ///< The least cosine between the gaze and the front. Buns and ear muffs look aside.
    double animal_gaze = -0.2;
};

constexpr EyeTuning eye_tuning;

/// By least squares on |p|^2 = 2 p . centre + radius^2 - |centre|^2, which is linear in the centre and the last two
/// terms together.
std::optional<Eyeball> as_ball(const HeadSkin& head, const std::vector<int>& shell) {
    constexpr int fewest_points = 8;
    if (count_of(shell) < fewest_points)
        return std::nullopt;
    Eigen::Matrix4d normal = Eigen::Matrix4d::Zero();
    Eigen::Vector4d known = Eigen::Vector4d::Zero();
    for (const int point : shell) {
        const Eigen::Vector4d row = (2 * head.points.col(point)).homogeneous();
        normal += head.areas[point] * row * row.transpose();
        known += head.areas[point] * head.points.col(point).squaredNorm() * row;
    }
    const Eigen::Vector4d solved = normal.inverse() * known;
    const Vec3 centre = solved.head<3>();
    const double radius = std::sqrt(solved[3] + centre.squaredNorm());
    const Eigen::VectorXd misses = (gather(head.points, shell).colwise() - centre).colwise().norm().array() - radius;
    const double miss = std::sqrt(misses.cwiseAbs2().dot(head.areas(shell)) / head.areas(shell).sum());
    const bool is_ball = radius > eye_tuning.smallest && radius < eye_tuning.largest &&
                         miss < eye_tuning.roundness * radius &&
                         (head.centroid(shell) - centre).norm() < eye_tuning.shallowest * radius;
    return is_ball ? std::optional(Eyeball{centre, radius,
                                           head.areas(shell).sum() * (1 - miss / (eye_tuning.roundness * radius))})
                   : std::nullopt;
}

void gather_contents(Eyeball& ball, const HeadSkin& head) {
    for (const std::vector<int>& shell : head.shells) {
        if (std::ranges::all_of(shell, [&](int point) {
                return (head.points.col(point) - ball.centre).norm() < eye_tuning.contents * ball.radius;
            }))
            ball.points.insert(ball.points.end(), shell.begin(), shell.end());
    }
}

/// Sets the gaze to the way in which the ball can be seen. False if that is no eye's.
bool looks_out(Eyeball& ball, const HeadSkin& head) {
    constexpr int rays = 400;
    std::vector<bool> is_own(count_of(head.points));
    for (const int point : ball.points)
        is_own[point] = true;
    std::vector<Triangle> others = head.triangles;
    std::erase_if(others, [&](const Triangle& triangle) { return is_own[triangle[0]]; });
    const SurfaceQuery surface(head.points, others);
    Vec3 open = Vec3::Zero();
    int sunk = 0;
    for (int ray = 0; ray < rays; ++ray) {
        const Vec3 direction = sphere_direction(ray, rays);
        // From the ball's own surface, since its centre may lie under skin that has no socket cut into it.
        if (surface.cast(ball.centre + ball.radius * direction, direction))
            ++sunk;
        else
            open += direction;
    }
    ball.gaze = open.isZero() ? Vec3::UnitZ() : open.normalized(); // Lids may be shut, or a visor down.
    const bool is_in_socket = !others.empty() && sunk > eye_tuning.least_sunk * rays &&
                              surface.closest(ball.centre)->distance < eye_tuning.socket * ball.radius;
    return is_in_socket && ball.gaze.z() > (head.is_person ? eye_tuning.person_gaze : eye_tuning.animal_gaze);
}

} // namespace

std::optional<std::array<Eyeball, 2>> find_eyeballs(const HeadSkin& head) {
    std::vector<Eyeball> balls;
    for (const std::vector<int>& shell : head.shells) {
        if (const std::optional<Eyeball> ball = as_ball(head, shell); ball && ball->centre.z() > head.joint.z())
            balls.push_back(*ball);
    }
    // A pupil or a tear may be a ball too, and lashes lie on one.
    std::ranges::stable_sort(balls, std::greater<>(), &Eyeball::evidence);
    constexpr int most_tried = 12; // A necklace or a head of curls may have hundreds.
    int tried = 0;
    for (const Eyeball& left : balls) {
        const auto right = std::ranges::find_if(balls, [&](const Eyeball& other) {
            return (other.centre - Plane().reflect(left.centre)).norm() + std::abs(other.radius - left.radius) <
                   eye_tuning.twin * left.radius;
        });
        if (left.centre.x() < eye_tuning.twin * left.radius || right == balls.end())
            continue;
        std::array pair{left, *right};
        for (Eyeball& ball : pair)
            gather_contents(ball, head);
        if (!pair[0].points.empty() && !pair[1].points.empty() && looks_out(pair[0], head) && looks_out(pair[1], head))
            return pair;
        if (++tried == most_tried)
            break;
    }
    return std::nullopt;
}

} // namespace marrow
