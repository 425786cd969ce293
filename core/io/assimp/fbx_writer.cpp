#include "core/base/rotation.h"
#include "core/io/assimp/assimp_export.h"
#include "core/io/assimp/fbx_tree.h"
#include "core/io/writers.h"

#include <algorithm>
#include <cmath>
#include <map>

namespace marrow {
namespace {

using P = FbxProperty;

constexpr double ticks_per_second = 46186158000;

std::int64_t ticks(double seconds) {
    return std::llround(seconds * ticks_per_second);
}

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

P matrix(const Transform& transform) {
    return P::array(std::span(transform.data(), 16));
}

/// Corrects the records that Assimp wrote, from the rig that they were written from.
class Mender {
public:
    Mender(FbxNode& root, const Rig& rig) : root_(root), rig_(rig) {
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

    void mend() {
        FbxNode pose{"Pose",
                     {P::id(objects_.rbegin()->first + 1), P::text({"BindPose\0\1Pose", 14}), P::text("BindPose")},
                     {{"Type", {P::text("BindPose")}}, {"Version", {P::integer(100)}}, {"NbPoseNodes"}}};
        for (const auto& [id, object] : objects_) {
            if (object->name == "Model")
                pose.children.push_back(
                    {"PoseNode", {}, {{"Node", {P::id(id)}}, {"Matrix", {matrix(mend_model(*object))}}}});
            else if (object->name == "AnimationStack")
                mend_stack(*object);
            else if (object->name == "AnimationCurve")
                mend_curve(*object);
        }
        if (rig_.skeleton.empty())
            return;
        pose.child("NbPoseNodes").properties = {P::integer(count_of(pose.children) - 3)};
        root_.child("Objects").children.push_back(std::move(pose));
        root_.child("Definitions").children.push_back({"ObjectType", {P::text("Pose")}, {{"Count", {P::integer(1)}}}});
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

    /// Assimp's Euler angles lose their digits near gimbal lock. Returns the model's transform in the bind pose.
    Transform mend_model(FbxNode& model) const {
        const int bone = find_bone(rig_.skeleton, name_of(model));
        if (bone < 0)
            return Transform::Identity();
        const LocalTransform local = local_transform(rig_.skeleton, bone);
        model.set("Lcl Translation", "Lcl Translation", "", "A", reals(local.translation));
        model.set("Lcl Rotation", "Lcl Rotation", "", "A", reals(continuous_euler_angles({&local.rotation, 1})[0]));
        model.set("Lcl Scaling", "Lcl Scaling", "", "A", reals(Vec3::Ones()));
        return rig_.skeleton[bone].frame();
    }

    /// Assimp cuts the length to whole seconds.
    void mend_stack(FbxNode& stack) const {
        for (const char* key : {"LocalStop", "ReferenceStop"})
            stack.set(key, "KTime", "Time", "", {P::id(ticks(rig_.find_clip(name_of(stack))->keys.back().time))});
    }

    /// Assimp's angles jump by nearly a whole turn between keys, and its keys name no interpolation.
    void mend_curve(FbxNode& curve) const {
        const auto [channel, axis] = link_to(&curve, "AnimationCurveNode");
        const auto [model, property] = link_to(channel, "Model");
        const Clip& clip =
            *rig_.find_clip(name_of(*link_to(link_to(channel, "AnimationLayer").to, "AnimationStack").to));
        const int bone = find_bone(rig_.skeleton, name_of(*model));
        std::vector<std::int64_t> times;
        std::vector<Quat> rotations;
        std::vector<Vec3> values;
        for (const Key& key : clip.keys) {
            const LocalTransform local = local_transform(rig_.skeleton, bone, key.pose[bone]);
            times.push_back(ticks(key.time));
            rotations.push_back(local.rotation);
            values.push_back(property == "Lcl Scaling" ? local.scale : local.translation);
        }
        if (property == "Lcl Rotation")
            values = continuous_euler_angles(rotations);
        std::vector<float> components(values.size());
        std::ranges::transform(values, components.begin(),
                               [k = axis.back() - 'X'](const Vec3& v) { return static_cast<float>(v[k]); });
        constexpr std::int32_t linear = 0x6104;
        curve.child("KeyTime").properties = {P::array(times)};
        curve.child("KeyValueFloat").properties = {P::array(components)};
        curve.child("KeyAttrFlags").properties = {P::array(std::span(&linear, 1))};
    }

    FbxNode& root_;
    const Rig& rig_;
    std::map<std::int64_t, FbxNode*> objects_;
    std::multimap<const FbxNode*, Link> links_;
};

/// FBX has normals and UVs for each corner, so the mesh need not be cut along its seams as Assimp has it.
void rejoin_vertices(FbxNode& objects, const Mesh& mesh, std::span<const Primitive> primitives) {
    auto primitive = primitives.begin();
    for (FbxNode& geometry : objects.children) {
        if (geometry.name != "Geometry" || primitive == primitives.end())
            continue;
        const std::span originals = std::span(primitive->vertices).first(primitive->originals);
        const Points positions = gather(mesh.positions, originals);
        std::vector<std::int32_t> corners;
        for (const int copy : primitive->faces.corners)
            corners.push_back(
                static_cast<int>(std::ranges::lower_bound(originals, primitive->vertices[copy]) - originals.begin()));
        for (const int end : std::span(primitive->faces.face_starts).subspan(1))
            corners[end - 1] = -1 - corners[end - 1]; // How FBX ends a polygon.
        geometry.child("Vertices").properties = {P::array(std::span(positions.data(), positions.size()))};
        geometry.child("PolygonVertexIndex").properties = {P::array(corners)};
        ++primitive;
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
    constexpr int custom_rate = 14;
    settings.set("UnitScaleFactor", "double", "Number", "", {P::real(100 * space.metres_per_unit)});
    settings.set("OriginalUnitScaleFactor", "double", "Number", "", {P::real(100 * space.metres_per_unit)});
    settings.set("TimeMode", "enum", "", "", {P::integer(custom_rate)});
    settings.set("CustomFrameRate", "double", "Number", "", {P::real(keys_per_second)});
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
    const std::vector<Primitive> primitives = split_into_primitives(rig.mesh, false);
    const ExportScene scene(rig, primitives, {.rejoins_copies = true});
    FbxFile file = parse_fbx(scene.run_exporter("fbx", to_text(job.path)), to_text(job.path));
    rejoin_vertices(file.root.child("Objects"), rig.mesh, primitives);
    Mender(file.root, rig).mend();
    declare_space(file.root.child("GlobalSettings"), job.options.space);
    clear_time_stamp(file.root);
    job.files.add(job.path, serialise_fbx(file));
}

} // namespace marrow
