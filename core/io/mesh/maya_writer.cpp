#include "core/io/writers.h"

#include <nlohmann/json.hpp>

namespace marrow {
namespace {

using Json = nlohmann::json;

constexpr std::string_view header = R"(# -*- coding: utf-8 -*-
"""Builds a character rigged by Marrow: mesh, joints, skin cluster and keys.

Run it in Maya's Script Editor, in a Python tab. Lengths are in Maya's internal unit, centimetres.
"""
import maya.api.OpenMaya as om
import maya.api.OpenMayaAnim as oma
import maya.cmds as cmds

RIG = )";

constexpr std::string_view program = R"(


def select(name):
    selection = om.MSelectionList()
    selection.add(name)
    return selection


def build_mesh():
    mesh = om.MFnMesh()
    points = [om.MPoint(*point) for point in RIG["points"]]
    node = mesh.create(points, RIG["face_sizes"], RIG["corners"])
    if RIG["uvs"]:
        mesh.setUVs([uv[0] for uv in RIG["uvs"]], [uv[1] for uv in RIG["uvs"]])
        mesh.assignUVs(RIG["face_sizes"], list(range(len(RIG["uvs"]))))
    name = cmds.rename(om.MFnDagNode(node).fullPathName(), RIG["name"])
    cmds.sets(name, edit=True, forceElement="initialShadingGroup")
    return name


def build_joints():
    joints = []
    for bone in RIG["bones"]:
        under = {"parent": joints[bone["parent"]]} if bone["parent"] >= 0 else {}
        joint = cmds.ls(cmds.createNode("joint", name=bone["name"], **under), long=True)[0]
        cmds.setAttr(joint + ".translate", *bone["translate"])
        cmds.setAttr(joint + ".jointOrient", *bone["orient"])
        cmds.setAttr(joint + ".segmentScaleCompensate", False)
        joints.append(joint)
    return joints


def bind(mesh, joints):
    name = cmds.skinCluster(joints, mesh, toSelectedBones=True, maximumInfluences=RIG["influences"])[0]
    skin = oma.MFnSkinCluster(select(name).getDependNode(0))
    weights = [0.0] * (len(RIG["points"]) * len(joints))
    for vertex, influences in enumerate(RIG["weights"]):
        for bone, weight in influences:
            weights[vertex * len(joints) + bone] = weight
    components = om.MFnSingleIndexedComponent()
    vertices = components.create(om.MFn.kMeshVertComponent)
    components.setCompleteData(len(RIG["points"]))
    order = [path.fullPathName() for path in skin.influenceObjects()]
    indices = om.MIntArray([order.index(joint) for joint in joints])
    shape = select(mesh).getDagPath(0).extendToShape()
    skin.setWeights(shape, vertices, indices, om.MDoubleArray(weights), False)


def animate(joints):
    for joint, bone in zip(joints, RIG["bones"]):
        for attribute, values in bone["keys"].items():
            for seconds, value in zip(RIG["times"], values):
                for axis, component in zip("XYZ", value):
                    cmds.setKeyframe(joint, attribute=attribute + axis, time="%.6fsec" % seconds, value=component,
                                     inTangentType="linear", outTangentType="linear")


def build():
    linear, angle = cmds.currentUnit(query=True, linear=True), cmds.currentUnit(query=True, angle=True)
    cmds.currentUnit(linear="cm", angle="deg")
    try:
        mesh = build_mesh()
        joints = build_joints()
        if joints:
            bind(mesh, joints)
            animate(joints)
    finally:
        cmds.currentUnit(linear=linear, angle=angle)


build()
)";

Json triple(const Vec3& v) {
    return {v.x(), v.y(), v.z()};
}

Json describe_bone(const Skeleton& skeleton, int bone, std::span<const Key> keys) {
    const LocalTransform rest = local_transform(skeleton, bone);
    Json channels = Json::object();
    std::vector<Quat> turns;
    for (const Key& key : keys) {
        const LocalTransform local = local_transform(skeleton, bone, key.pose[bone]);
        turns.push_back(rest.rotation.conjugate() * local.rotation);
        if (skeleton[bone].parent < 0 || skeleton[bone].translates)
            channels["translate"].push_back(triple(local.translation));
        channels["scale"].push_back(triple(local.scale));
    }
    if (std::ranges::all_of(keys, [&](const Key& key) { return key.pose[bone].scale == Vec3::Ones(); }))
        channels.erase("scale");
    for (const Vec3& angles : continuous_euler_angles(turns))
        channels["rotate"].push_back(triple(angles));
    return {{"name", skeleton[bone].name},
            {"parent", skeleton[bone].parent},
            {"translate", triple(rest.translation)},
            {"orient", triple(continuous_euler_angles({&rest.rotation, 1})[0])},
            {"keys", channels}};
}

} // namespace

void write_maya_script(ExportJob& job) {
    const Rig& rig = job.rig;
    const Surface& surface = *rig.mesh.surface;
    const std::vector<Clip> clips = on_one_timeline(rig.clips);
    const std::span<const Key> keys = clips.empty() ? std::span<const Key>() : clips[0].keys;
    Json data{{"name", surface.parts[0]}, {"corners", surface.corners}, {"influences", rig.weights.limit()}};
    for (const char* list : {"points", "face_sizes", "uvs", "bones", "weights", "times"})
        data[list] = Json::array();
    for (int vertex = 0; vertex < rig.mesh.vertex_count(); ++vertex)
        data["points"].push_back(triple(rig.mesh.positions.col(vertex)));
    for (int vertex = 0; vertex < rig.weights.vertex_count(); ++vertex) {
        Json& influences = data["weights"].emplace_back(Json::array());
        for (const auto& [bone, weight] : rig.weights[vertex])
            influences.push_back({bone, weight});
    }
    for (int face = 0; face < surface.face_count(); ++face)
        data["face_sizes"].push_back(surface.face_size(face));
    for (const Eigen::Vector2f& uv : surface.uvs)
        data["uvs"].push_back({uv.x(), uv.y()});
    for (int bone = 0; bone < rig.bone_count(); ++bone)
        data["bones"].push_back(describe_bone(rig.skeleton, bone, keys));
    for (const Key& key : keys)
        data["times"].push_back(key.time);
    // JSON of numbers, text and lists is also a Python literal, with every name quoted and escaped.
    job.files.add(job.path, std::string(header).append(data.dump()).append(program));
}

} // namespace marrow
