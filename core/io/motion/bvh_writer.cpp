#include "core/base/tree.h"
#include "core/io/motion/bvh.h"
#include "core/io/text.h"

#include <numbers>

namespace marrow {
namespace {

std::string triple(const Vec3& values) {
    std::string text;
    for (const double value : values)
        text += " " + format_number(std::abs(value) < 1e-7 ? 0.0F : static_cast<float>(value));
    return text;
}

/// One word, with nothing that a reader could take for syntax.
std::string joint_word(std::string name) {
    std::ranges::replace_if(
        name, [](unsigned char c) { return c <= ' ' || c == '{' || c == '}' || c == '#' || c == '\\'; }, '_');
    return name;
}

Vec3 offset_of(const Skeleton& skeleton, int bone) {
    return skeleton[bone].joint - (skeleton[bone].parent < 0 ? Vec3::Zero() : skeleton[skeleton[bone].parent].joint);
}

bool has_position(const Bone& bone) {
    return bone.parent < 0 || bone.translates;
}

/// Degrees about Z, X and Y, in that order, each within half a turn of `before` so that curves stay smooth.
Vec3 euler_degrees(const Quat& rotation, const Vec3& before) {
    const Mat3 m = rotation.toRotationMatrix();
    const bool is_locked = std::abs(m(2, 1)) > 1 - 1e-10;
    const Vec3 radians(is_locked ? std::atan2(m(1, 0), m(0, 0)) : std::atan2(-m(0, 1), m(1, 1)),
                       std::asin(std::clamp(m(2, 1), -1.0, 1.0)), is_locked ? 0 : std::atan2(-m(2, 0), m(2, 2)));
    const Vec3 degrees = radians * 180 / std::numbers::pi;
    return degrees + 360 * ((before - degrees) / 360).array().round().matrix();
}

std::string hierarchy_text(const Skeleton& skeleton, std::span<const int> order) {
    const std::vector<int> parents = parents_of(skeleton);
    std::string text = "HIERARCHY\n";
    std::string indent;
    const auto line = [&](const std::string& words) { text.append(indent).append(words).append("\n"); };
    for (std::size_t i = 0; i < order.size(); ++i) {
        const Bone& bone = skeleton[order[i]];
        line((bone.parent < 0 ? "ROOT " : "JOINT ") + joint_word(bone.name));
        line("{");
        indent += '\t';
        // Some readers add a root's positions to its offset, and others put them in its place.
        line("OFFSET" + triple(bone.parent < 0 ? Vec3::Zero() : offset_of(skeleton, order[i])));
        line(std::string(has_position(bone) ? "CHANNELS 6 Xposition Yposition Zposition" : "CHANNELS 3") +
             " Zrotation Xrotation Yrotation");
        const int next_parent = i + 1 < order.size() ? parents[order[i + 1]] : -1;
        if (next_parent != order[i]) {
            for (const std::string& words :
                 std::array<std::string, 4>{"End Site", "{", "\tOFFSET" + triple(bone.tail() - bone.joint), "}"})
                line(words);
        }
        for (int closed = order[i]; closed != next_parent; closed = parents[closed]) {
            indent.pop_back();
            line("}");
        }
    }
    return text;
}

} // namespace

std::string bvh_text(const Skeleton& skeleton, const Clip& clip) {
    constexpr double fastest_rate = 240;
    const double duration = clip.keys.back().time - clip.keys.front().time;
    double step = duration > 0 ? duration : 1 / keys_per_second;
    for (std::size_t key = 1; key < clip.keys.size(); ++key)
        step = std::min(step, std::max(1 / fastest_rate, clip.keys[key].time - clip.keys[key - 1].time));
    const auto intervals = std::lround(duration / step);
    step = intervals > 0 ? duration / static_cast<double>(intervals) : step;

    const std::vector<int> order = parents_first(parents_of(skeleton));
    std::string text = hierarchy_text(skeleton, order) + "MOTION\nFrames: " + std::to_string(intervals + 1) +
                       "\nFrame Time: " + format_number(static_cast<float>(step)) + "\n";
    std::vector<Vec3> angles(skeleton.size(), Vec3::Zero());
    for (int frame = 0; frame <= intervals; ++frame) {
        const Pose pose = clip.sample(clip.keys.front().time + frame * step);
        std::string values;
        for (const int bone : order) {
            if (has_position(skeleton[bone]))
                values += triple(offset_of(skeleton, bone) + pose[bone].translation);
            values += triple(angles[bone] = euler_degrees(pose[bone].rotation, angles[bone]));
        }
        text.append(values, 1).append("\n");
    }
    return text;
}

} // namespace marrow
