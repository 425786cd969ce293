#include "core/base/error.h"
#include "core/base/limits.h"
#include "core/io/motion/bvh.h"
#include "core/io/text.h"

#include <numbers>
#include <utility>

namespace marrow {
namespace {

struct Channel {
    int bone;
    int axis;
    bool turns;
};

class BvhReader {
public:
    BvhReader(std::string_view text, const std::string& subject)
        : words_(text, subject), source_{subject, {}, {}, false} {}

    MotionSource read(const std::string& clip_name, Warnings& warnings) {
        if (lower_case(words_.any_word()) != "hierarchy")
            words_.fail("it does not start with HIERARCHY, so it is no BVH file");
        read_hierarchy();
        const std::int64_t promised = words_.integer(value_after("frames"));
        if (lower_case(words_.any_word()) != "frame")
            words_.fail("the frame time is missing");
        const double seconds = words_.number(value_after("time"));
        if (!(seconds > 0 && seconds < 1e6))
            words_.fail("the frame time is not a positive number of seconds");
        Clip& clip = source_.clips.emplace_back(Clip{clip_name});
        const bool is_cut = read_frames(clip, seconds);
        if (clip.keys.empty())
            words_.fail("it has no whole frame");
        if (is_cut || promised != count_of(clip.keys))
            warnings.push_back(source_.name + ": says that it has " + std::to_string(promised) + " frames, but has " +
                               std::to_string(clip.keys.size()) +
                               (is_cut ? " and part of another." : ". All were read."));
        return std::move(source_);
    }

private:
    /// The word after a label, whose colon may stand apart from it or touch the value.
    std::string value_after(const std::string& label) {
        std::string word = lower_case(words_.any_word());
        if (!word.starts_with(label))
            words_.fail("expected " + label + ":, but found " + quote(word));
        for (word.erase(0, label.size()); word.empty() || word[0] == ':';) {
            if (!word.empty())
                word.erase(0, 1);
            else if (word = words_.any_word(); word.empty())
                words_.fail("it ends before its frames");
        }
        return word;
    }

    Vec3 read_offset() {
        Vec3 offset;
        for (double& value : offset)
            value = length(words_.any_word());
        return offset;
    }

    double length(std::string_view word) const {
        constexpr double largest = 1e12;
        const double value = words_.number(word);
        if (std::abs(value) > largest)
            words_.fail(quote(word) + " is too large");
        return value;
    }

    void open_joint(int parent) {
        require_at_most(source_.skeleton.size() + 1, max_bones, "joints", source_.name);
        std::string name;
        std::string_view word;
        while (!(word = words_.any_word()).empty() && !word.ends_with('{') && name.size() < 1000)
            name += (name.empty() ? "" : " ") + std::string(word);
        if (!word.ends_with('{'))
            words_.fail("a joint has no opening brace");
        if (word.size() > 1)
            name += (name.empty() ? "" : " ") + std::string(word.substr(0, word.size() - 1));
        source_.skeleton.push_back({.name = unused_name(source_.skeleton, name.empty() ? "joint" : valid_utf8(name)),
                                    .parent = parent,
                                    .joint = parent < 0 ? Vec3::Zero() : source_.skeleton[parent].joint,
                                    .id = count_of(source_.skeleton)});
    }

    void read_channels(int bone) {
        const std::int64_t count = words_.integer(words_.any_word());
        if (count < 0 || count > 9)
            words_.fail("a joint cannot have " + std::to_string(count) + " channels");
        for (int i = 0; i < count; ++i) {
            const std::string name = lower_case(words_.any_word());
            const bool scales = name.ends_with("scale");
            if (name.empty() || name[0] < 'x' || name[0] > 'z' ||
                !(scales || name.ends_with("position") || name.ends_with("rotation")))
                words_.fail(quote(name) + " is no channel");
            channels_.push_back({scales ? -1 : bone, name[0] - 'x', name.ends_with("rotation")});
            source_.skeleton[bone].translates |= name.ends_with("position");
        }
    }

    void read_hierarchy() {
        Skeleton& skeleton = source_.skeleton;
        int open = -1;
        bool is_in_end = false;
        for (std::string word; (word = lower_case(words_.any_word())) != "motion" || open >= 0;) {
            if ((word == "root" || word == "joint") && !is_in_end) {
                open_joint(open);
                open = count_of(skeleton) - 1;
            } else if (open < 0 || word.empty()) {
                words_.fail(word.empty() ? "it ends inside its hierarchy"
                                         : "expected ROOT or MOTION, but found " + quote(word));
            } else if (word == "offset") {
                const Vec3 offset = read_offset();
                const int above = is_in_end ? open : skeleton[open].parent;
                const Vec3 place = (above < 0 ? Vec3::Zero() : skeleton[above].joint) + offset;
                skeleton[open].joint = is_in_end ? skeleton[open].joint : place;
                if (above >= 0 && skeleton[above].length == 0 && offset.norm() > 0)
                    aim_bone(skeleton[above], place);
            } else if (word == "channels" && !is_in_end) {
                read_channels(open);
            } else if (word == "end") {
                is_in_end = true;
            } else if (word == "}") {
                open = std::exchange(is_in_end, false) ? open : skeleton[open].parent;
            } else if (!is_in_end) { // An end site may have any name.
                words_.fail(quote(word) + " has no place in a joint");
            }
        }
        if (channels_.empty())
            words_.fail("no joint has a channel");
    }

    /// Returns whether the last frame was cut short.
    bool read_frames(Clip& clip, double seconds) {
        const Skeleton& skeleton = source_.skeleton;
        // A value takes two bytes at the least.
        require_memory(static_cast<double>(words_.remaining().size()) / 2 / count_of(channels_) * count_of(skeleton) *
                           sizeof(BonePose) / 4,
                       source_.name);
        // A frame may take several lines, and a line hold several frames, but then the two end together.
        std::vector<double> values;
        TextScanner frame_start = words_;
        while (!words_.at_end_of_line() || words_.next_line()) {
            const std::size_t before = values.size();
            if (before == 0)
                frame_start = words_;
            for (std::string_view word; !(word = words_.word()).empty() && word != "\x1a";)
                values.push_back(length(word));
            if (values.size() < channels_.size())
                continue;
            if (const std::size_t count = before > 0 ? before : values.size(); values.size() % channels_.size() != 0)
                frame_start.fail("this frame has " + std::to_string(count) + " numbers, and the joints have " +
                                     std::to_string(channels_.size()) + " channels",
                                 "Mend or delete that line, or export the file again.");
            for (std::size_t first = 0; first < values.size(); first += channels_.size())
                clip.keys.push_back({seconds * count_of(clip.keys), pose_of(std::span(values).subspan(first))});
            values.clear();
        }
        return !values.empty();
    }

    Pose pose_of(std::span<const double> values) {
        Pose pose(source_.skeleton.size());
        for (std::size_t index = 0; index < channels_.size(); ++index) {
            const auto [bone, axis, turns] = channels_[index];
            if (bone >= 0 && turns)
                pose[bone].rotation *=
                    Quat(Eigen::AngleAxisd(values[index] * std::numbers::pi / 180, Vec3::Unit(axis)));
            else if (bone >= 0)
                pose[bone].translation[axis] = values[index];
        }
        if (replaced_offsets_.empty())
            note_absolute_positions(pose);
        for (const Channel& channel : channels_) {
            if (channel.bone >= 0 && !channel.turns)
                pose[channel.bone].translation[channel.axis] -= replaced_offsets_[channel.bone][channel.axis];
        }
        return pose;
    }

    /// Most programs write a position in place of the offset, and some beside it. The first frame tells which.
    void note_absolute_positions(const Pose& first) {
        for (const Bone& bone : source_.skeleton) {
            const Vec3 offset = bone.joint - (bone.parent < 0 ? Vec3::Zero() : source_.skeleton[bone.parent].joint);
            const Vec3& given = first[replaced_offsets_.size()].translation;
            replaced_offsets_.push_back(given.norm() < 0.2 * offset.norm() ? Vec3::Zero() : offset);
        }
    }

    TextScanner words_;
    MotionSource source_;
    std::vector<Channel> channels_;
    std::vector<Vec3> replaced_offsets_;
};

} // namespace

MotionSource parse_bvh(std::string bytes, const std::string& subject, const std::string& clip_name,
                       Warnings& warnings) {
    const std::string text = decode_text(std::move(bytes));
    return BvhReader(text, subject).read(clip_name, warnings);
}

} // namespace marrow
