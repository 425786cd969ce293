#include "core/base/rotation.h"
#include "core/io/assimp/assimp_export.h"
#include "core/io/assimp/fbx_additions.h"
#include "core/io/assimp/fbx_tree.h"
#include "core/io/assimp/name_mask.h"
#include "core/io/engines/frame_rate.h"
#include "core/io/engines/unreal_skeleton.h"
#include "core/io/vrm/avatar.h"
#include "core/io/writers.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

namespace marrow {
namespace {

using P = FbxProperty;

/// Blender connects a bone that lies on its parent's +Y axis, and then ignores its translation keys. A tilt of the
/// parent's axes too small to see prevents that, and moves no vertex.
void keep_sliding_bones_loose(Skeleton& skeleton) {
    for (const Bone& bone : skeleton) {
        if (bone.parent < 0 || !bone.translates)
            continue;
        Bone& parent = skeleton[bone.parent];
        const Vec3 offset = parent.axes.conjugate() * (bone.joint - parent.joint);
        if (offset.y() > 0 && std::hypot(offset.x(), offset.z()) < 1e-3 * offset.y())
            parent.axes *= from_rotation_vector({2e-3, 0, 0});
    }
}

std::vector<P> reals(const Vec3& v) {
    return {P::real(v.x()), P::real(v.y()), P::real(v.z())};
}

/// Assimp writes the skeleton and the clips. It takes for bones only what moves a mesh, so it is given one triangle.
FbxFile skeleton_and_clips(const Rig& rig, bool has_armature, const std::string& subject) {
    Rig bare{make_mesh(Mat3::Identity(), std::vector<Triangle>{{0, 1, 2}}), rig.skeleton, SkinWeights(3, 1)};
    auto surface = std::make_shared<Surface>(*bare.mesh.surface);
    surface->parts = {"stand-in"};
    surface->materials.resize(1);
    bare.mesh.surface = std::move(surface);
    bare.clips = rig.clips;
    const ExportScene scene(bare, split_into_primitives(bare.mesh, true),
                            {.is_bare = true, .has_armature = has_armature});
    FbxFile file = parse_fbx(scene.run_exporter("fbx", subject), subject);

    std::set<std::int64_t> dropped;
    std::erase_if(file.root.child("Objects").children, [&](const FbxNode& object) {
        return (object.at(2).as_text() == "Mesh" || object.name == "Deformer" || object.name == "Material") &&
               dropped.insert(object.at(0).as_id()).second;
    });
    std::erase_if(file.root.child("Connections").children, [&](const FbxNode& link) {
        return dropped.contains(link.at(1).as_id()) || dropped.contains(link.at(2).as_id());
    });
    return file;
}

/// Corrects the records that Assimp wrote, from the rig that they were written from.
class Mender {
public:
    Mender(FbxNode& root, const Rig& rig) : rig_(rig) {
        for (FbxNode& object : root.child("Objects").children)
            objects_[object.properties.at(0).as_id()] = &object;
        for (FbxNode& link : root.child("Connections").children) {
            if (link.properties.size() > 3 && link.properties[3].as_text() == "Lcl Scale")
                link.properties[3] = P::text("Lcl Scaling");
            const auto from = objects_.find(link.properties.at(1).as_id());
            const auto to = objects_.find(link.properties.at(2).as_id());
            if (from != objects_.end() && to != objects_.end())
                links_.emplace(from->second,
                               Link{to->second, link.properties.size() > 3 ? link.properties[3].as_text() : ""});
        }
    }

    FbxIds mend() {
        FbxIds ids{std::vector<std::int64_t>(rig_.skeleton.size()), std::vector<std::int64_t>(rig_.clips.size())};
        for (const auto& [id, object] : objects_) {
            if (const int bone = object->name == "Model" ? find_bone(rig_.skeleton, name_of(*object)) : -1; bone >= 0) {
                ids.bones[bone] = id;
                mend_bone(*object, bone);
            } else if (object->name == "AnimationLayer") {
                ids.layers[rig_.find_clip(name_of(*link_to(object, "AnimationStack").to)) - rig_.clips.data()] = id;
            } else if (object->name == "AnimationStack") {
                mend_stack(*object);
            } else if (object->name == "AnimationCurve") {
                mend_curve(*object);
            }
        }
        return ids;
    }

private:
    struct Link {
        FbxNode* to;
        std::string property;
    };

    static std::string name_of(const FbxNode& object) {
        const std::string name = object.properties.at(1).as_text();
        return name.substr(0, name.find('\0'));
    }

    Link link_to(const FbxNode* from, const std::string& kind) const {
        const auto [first, last] = links_.equal_range(from);
        const auto found = std::find_if(first, last, [&](const auto& entry) { return entry.second.to->name == kind; });
        if (found == last)
            throw OutputError("", "Assimp wrote an FBX " + from->name + " that belongs to no " + kind,
                              "Export glTF instead.");
        return found->second;
    }

    /// Assimp's Euler angles lose their digits near gimbal lock.
    void mend_bone(FbxNode& model, int bone) const {
        const LocalTransform local = local_transform(rig_.skeleton, bone, resting_[bone]);
        model.set("Lcl Translation", "Lcl Translation", "", "A", reals(local.translation));
        model.set("Lcl Rotation", "Lcl Rotation", "", "A", reals(continuous_euler_angles({&local.rotation, 1})[0]));
        model.set("Lcl Scaling", "Lcl Scaling", "", "A", reals(local.scale));
        if (rig_.skeleton[bone].shapes)
            model.set("marrow_shapes", "bool", "", "U", {P::integer(1)});
        if (rig_.skeleton[bone].role.is_known())
            model.set("marrow_role", "KString", "", "U", {P::text(to_text(rig_.skeleton[bone].role))});
    }

    /// Assimp cuts the length to whole seconds.
    void mend_stack(FbxNode& stack) const {
        const Clip& clip = *rig_.find_clip(name_of(stack));
        for (const char* key : {"LocalStop", "ReferenceStop"})
            stack.set(key, "KTime", "Time", "", {P::id(fbx_ticks(clip.keys.back().time))});
        if (clip.kind != ClipKind::Motion)
            stack.set("marrow_kind", "KString", "", "U", {P::text(clip.kind == ClipKind::Body ? "body" : "pose")});
    }

    /// Assimp's angles jump by nearly a whole turn between keys, and its keys name no interpolation.
    void mend_curve(FbxNode& curve) const {
        const auto [channel, axis] = link_to(&curve, "AnimationCurveNode");
        const auto [model, property] = link_to(channel, "Model");
        const Clip& clip =
            *rig_.find_clip(name_of(*link_to(link_to(channel, "AnimationLayer").to, "AnimationStack").to));
        const int bone = find_bone(rig_.skeleton, name_of(*model));
        std::vector<Quat> rotations;
        std::vector<Vec3> values;
        for (const Key& key : clip.keys) {
            const LocalTransform local = local_transform(rig_.skeleton, bone, key.pose[bone]);
            rotations.push_back(local.rotation);
            values.push_back(property == "Lcl Scaling" ? local.scale : local.translation);
        }
        if (property == "Lcl Rotation")
            values = continuous_euler_angles(rotations);
        std::vector<float> components(values.size());
        std::ranges::transform(values, components.begin(),
                               [k = axis.back() - 'X'](const Vec3& v) { return static_cast<float>(v[k]); });
        set_linear_keys(curve, clip, components);
    }

    const Rig& rig_;
    Pose resting_ = rig_.resting_pose();
    std::map<std::int64_t, FbxNode*> objects_;
    std::multimap<const FbxNode*, Link> links_;
};

/// The SDK reads only the kinds of object that the file declares.
void declare_objects(FbxNode& root) {
    std::map<std::string, int> counts{{"GlobalSettings", 1}};
    for (const FbxNode& object : root.child("Objects").children)
        ++counts[object.name];
    FbxNode& definitions = root.child("Definitions");
    definitions.child("Count").properties = {P::integer(1 + count_of(root.child("Objects").children))};
    for (const auto& [kind, count] : counts) {
        const auto known = std::ranges::find_if(
            definitions.children, [&, &kind = kind](const FbxNode& type) { return type.at(0).as_text() == kind; });
        (known != definitions.children.end()
             ? *known
             : definitions.children.emplace_back(FbxNode{"ObjectType", {P::text(kind)}}))
            .child("Count")
            .properties = {P::integer(count)};
    }
}

void restore_names(FbxNode& objects, const NameMask& mask) {
    for (FbxNode& object : objects.children) {
        const std::string name = object.at(1).as_text();
        if (const std::size_t end = name.find('\0'); end != std::string::npos)
            object.properties[1] = P::text(mask.restore(name.substr(0, end)) + name.substr(end));
    }
}

void declare_space(FbxNode& settings, const Space& space) {
    const Mat3 axes = Space{space.up, 1}.to_standard().linear();
    int row = 0;
    for (const std::string name : {"CoordAxis", "UpAxis", "FrontAxis"}) {
        int axis = 0;
        axes.row(row).cwiseAbs().maxCoeff(&axis);
        settings.set(name, "int", "Integer", "", {P::integer(axis)});
        settings.set(name + "Sign", "int", "Integer", "", {P::integer(axes(row++, axis) < 0 ? -1 : 1)});
    }
    settings.set("UnitScaleFactor", "double", "Number", "", {P::real(100 * space.metres_per_unit)});
    settings.set("OriginalUnitScaleFactor", "double", "Number", "", {P::real(100 * space.metres_per_unit)});
}

void declare_time(FbxNode& settings, int frame_rate, std::span<const Clip> clips) {
    static const std::map<int, int> time_modes{{120, 1}, {100, 2}, {60, 3},  {50, 4},
                                               {48, 5},  {30, 6},  {25, 10}, {24, 11}};
    constexpr int custom_mode = 14;
    double end = 0;
    for (const Clip& clip : clips)
        end = std::max(end, clip.keys.back().time);
    settings.set("TimeMode", "enum", "", "",
                 {P::integer(time_modes.contains(frame_rate) ? time_modes.at(frame_rate) : custom_mode)});
    settings.set("CustomFrameRate", "double", "Number", "", {P::real(frame_rate)});
    settings.set("TimeSpanStart", "KTime", "Time", "", {P::id(0)});
    settings.set("TimeSpanStop", "KTime", "Time", "", {P::id(fbx_ticks(end))});
}

void declare_author(FbxNode& header, const std::string& credits) {
    if (credits.empty())
        return;
    FbxNode& info = header.child("SceneInfo");
    info.properties = {fbx_name("GlobalInfo", "SceneInfo"), P::text("UserData")};
    info.child("Type").properties = {P::text("UserData")};
    info.child("Version").properties = {P::integer(100)};
    info.child("MetaData").child("Version").properties = {P::integer(100)};
    info.child("MetaData").child("Author").properties = {P::text(credits)};
}

/// So that equal rigs give equal bytes.
void clear_time_stamp(FbxNode& root) {
    for (FbxNode& field : root.child("FBXHeaderExtension").child("CreationTimeStamp").children) {
        if (field.name != "Version")
            field.properties = {P::integer(field.name == "Year"                           ? 1970
                                           : field.name == "Month" || field.name == "Day" ? 1
                                                                                          : 0)};
    }
}

} // namespace

void write_fbx(ExportJob& job) {
    Rig rig = job.rig;
    keep_sliding_bones_loose(rig.skeleton);
    Rig masked{{}, rig.skeleton, {}, rig.clips};
    masked.saved_pose = rig.saved_pose;
    const NameMask mask(masked);
    FbxFile file = skeleton_and_clips(masked, !is_for_unreal(job.options.skeleton), to_text(job.path));
    const FbxIds ids = Mender(file.root, masked).mend();
    restore_names(file.root.child("Objects"), mask);
    add_fbx_objects(file.root, rig, ids);
    declare_objects(file.root);
    declare_space(file.root.child("GlobalSettings"), job.options.space);
    declare_time(file.root.child("GlobalSettings"),
                 job.options.frame_rate > 0 ? job.options.frame_rate : frame_rate_of(rig.clips), rig.clips);
    declare_author(file.root.child("FBXHeaderExtension"),
                   credit_line(job.rig.mesh.surface->metadata, job.options.author));
    clear_time_stamp(file.root);
    job.files.add(job.path, serialise_fbx(file));
}

} // namespace marrow
