#include "core/io/writers.h"

#include <algorithm>
#include <numbers>

namespace marrow {

std::string ExportJob::texture_beside(const Texture& texture) {
    // Numbered through the whole mesh, so that formats which use different slots agree on what each name holds.
    std::vector<const Texture*> all;
    const auto place_in = [](const std::vector<const Texture*>& list, const Texture& wanted) {
        return std::ranges::find_if(list, [&](const Texture* other) { return *other == wanted; }) - list.begin();
    };
    for (const Material& material : rig.mesh.surface->materials) {
        for (const Texture& other : material.textures) {
            if (!other.format.empty() && place_in(all, other) == count_of(all))
                all.push_back(&other);
        }
    }
    std::string name = identifier(to_text(path.stem())) + "_texture" + std::to_string(1 + place_in(all, texture)) +
                       "." + identifier(texture.format);
    if (place_in(staged_textures, texture) == count_of(staged_textures)) {
        staged_textures.push_back(&texture);
        files.add(path.parent_path() / to_path(name), texture.bytes);
    }
    return name;
}

std::string identifier(const std::string& name) {
    std::string result = name;
    const auto is_plain = [](unsigned char c) {
        return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9') || c >= 0x80;
    };
    std::ranges::replace_if(result, std::not_fn(is_plain), '_');
    return result.empty() || (result[0] >= '0' && result[0] <= '9') ? "_" + result : result;
}

std::vector<Clip> on_one_timeline(const std::vector<Clip>& clips) {
    if (clips.size() < 2)
        return clips;
    Clip joined{clips[0].name};
    for (const Clip& clip : clips) {
        const double start =
            joined.keys.empty() ? 0 : std::ceil(joined.keys.back().time * keys_per_second + 0.5) / keys_per_second;
        for (const Key& key : clip.keys)
            joined.keys.push_back({start + key.time - clip.keys[0].time, key.pose});
    }
    return {joined};
}

std::vector<Vec3> continuous_euler_angles(std::span<const Quat> rotations) {
    constexpr double half_turn = std::numbers::pi;
    std::vector<Vec3> degrees;
    Vec3 previous = Vec3::Zero();
    const auto unwound = [&](const Vec3& angles) -> Vec3 {
        return angles - 2 * half_turn * ((angles - previous) / (2 * half_turn)).array().round().matrix();
    };
    for (const Quat& rotation : rotations) {
        const Mat3 m = rotation.toRotationMatrix();
        // In gimbal lock only X and Z together count, so X stays as it was and Z does the rest.
        const double cosine = std::hypot(m(2, 1), m(2, 2));
        const double x = cosine < 1e-9 ? previous.x() : std::atan2(m(2, 1), m(2, 2));
        const Mat3 rest = m * Eigen::AngleAxisd(-x, Vec3::UnitX());
        const Vec3 angles(x, std::atan2(-m(2, 0), cosine), std::atan2(-rest(0, 1), rest(1, 1)));
        const Vec3 first = unwound(angles);
        const Vec3 second = unwound({angles.x() + half_turn, half_turn - angles.y(), angles.z() + half_turn});
        previous = (first - previous).norm() <= (second - previous).norm() ? first : second;
        degrees.emplace_back(previous * 180 / half_turn);
    }
    return degrees;
}

} // namespace marrow
