#include "core/io/writers.h"

#include "core/io/text.h"

#include <algorithm>
#include <numbers>
#include <zlib.h>

namespace marrow {

std::string ExportJob::texture_beside(const Texture& texture) {
    // Named by their bytes too, so that formats which convert images in other ways never write two under one name.
    const std::string name =
        identifier(to_text(path.stem())) + "_" +
        identifier(texture.name.empty() ? "texture" : texture.name.substr(0, 60)) + "_" +
        std::to_string(crc32_z(0, reinterpret_cast<const Bytef*>(texture.bytes.data()), texture.bytes.size()) %
                       1'000'000) +
        "." + identifier(texture.format);
    if (std::ranges::none_of(staged_textures, [&](const Texture* other) {
            return other->bytes == texture.bytes && other->name == texture.name;
        })) {
        staged_textures.push_back(&texture);
        files.add(path.parent_path() / to_path(name), texture.bytes);
    }
    return name;
}

std::string ImageNames::name_of(const Texture& texture) {
    using Entry = std::pair<SharedBytes, std::string>;
    if (const auto known = std::ranges::find(names_, texture.bytes, &Entry::first); known != names_.end())
        return known->second;
    const std::string stem = identifier(texture.name.empty() ? "texture" : valid_utf8(texture.name.substr(0, 60)));
    const auto is_taken = [&](const std::string& name) {
        return std::ranges::any_of(names_,
                                   [&](const Entry& entry) { return lower_case(entry.second) == lower_case(name); });
    };
    std::string name = stem + "." + identifier(texture.format);
    for (int number = 2; is_taken(name); ++number)
        name = stem + "_" + std::to_string(number) + "." + identifier(texture.format);
    return names_.emplace_back(texture.bytes, name).second;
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
