#include "core/io/mesh/primitives.h"
#include "core/io/writers.h"

#include <nlohmann/json.hpp>

namespace marrow {
namespace {

using Json = nlohmann::json;

constexpr std::string_view header = R"(# -*- coding: utf-8 -*-
"""Builds a character rigged by Marrow: objects, materials, joints, skin clusters and keys.

Run it in Maya's Script Editor, in a Python tab. Lengths are in Maya's internal unit, centimetres.
The images are looked for beside this script or, if its text is pasted, in the Maya project.
"""

import os
import maya.api.OpenMaya as om
import maya.api.OpenMayaAnim as oma
import maya.cmds as cmds

RIG = )";

constexpr std::string_view program = R"(


def select(name):
    selection = om.MSelectionList()
    selection.add(name)
    return selection


def build_material(material):
    shader = cmds.shadingNode("standardSurface", asShader=True, name=material["name"])
    for attribute, values in material["values"].items():
        cmds.setAttr(shader + "." + attribute, *values)
    for attribute, (image, plug) in material["maps"].items():
        texture = cmds.shadingNode("file", asTexture=True)
        cmds.setAttr(texture + ".fileTextureName", os.path.join(os.path.dirname(globals().get("__file__", "")), image),
                     type="string")
        if attribute not in ("baseColor", "emissionColor"):
            cmds.setAttr(texture + ".colorSpace", "Raw", type="string")
        if attribute == "normalCamera":
            bump = cmds.shadingNode("bump2d", asUtility=True)
            cmds.setAttr(bump + ".bumpInterp", 1)
            cmds.connectAttr(texture + ".outAlpha", bump + ".bumpValue")
            texture = bump
        for channel in ("R", "G", "B") if attribute == "opacity" else ("",):
            cmds.connectAttr(texture + "." + plug, shader + "." + attribute + channel)
    group = cmds.sets(renderable=True, noSurfaceShader=True, empty=True, name=material["name"] + "SG")
    cmds.connectAttr(shader + ".outColor", group + ".surfaceShader")
    return group


def build_object(part, groups):
    mesh = om.MFnMesh()
    node = mesh.create([om.MPoint(*point) for point in part["points"]], part["face_sizes"], part["corners"])
    for number, uv_set in enumerate(part["uv_sets"]):
        name = mesh.createUVSet("map%d" % (number + 1)) if number else "map1"
        mesh.setUVs([uv[0] for uv in uv_set["places"]], [uv[1] for uv in uv_set["places"]], name)
        mesh.assignUVs(part["face_sizes"], uv_set["corners"], name)
    if part["colours"]:
        mesh.setVertexColors([om.MColor(colour) for colour in part["colours"]], list(range(len(part["colours"]))))
    name = cmds.ls(cmds.rename(om.MFnDagNode(node).fullPathName(), part["name"]), long=True)[0]
    for material, first, last in part["materials"]:
        cmds.sets("%s.f[%d:%d]" % (name, first, last), edit=True, forceElement=groups[material])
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


def bind(mesh, part, joints):
    name = cmds.skinCluster(joints, mesh, toSelectedBones=True, maximumInfluences=RIG["influences"])[0]
    skin = oma.MFnSkinCluster(select(name).getDependNode(0))
    weights = [0.0] * (len(part["points"]) * len(joints))
    for vertex, influences in enumerate(part["weights"]):
        for bone, weight in influences:
            weights[vertex * len(joints) + bone] = weight
    components = om.MFnSingleIndexedComponent()
    vertices = components.create(om.MFn.kMeshVertComponent)
    components.setCompleteData(len(part["points"]))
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
        groups = [build_material(material) for material in RIG["materials"]]
        joints = build_joints()
        for part in RIG["objects"]:
            mesh = build_object(part, groups)
            if part["weights"]:
                bind(mesh, part, joints)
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

Json describe_material(const Material& material, ExportJob& job) {
    using enum TextureSlot;
    const float opacity = material.colour.w();
    Json json{{"name", material.name},
              {"maps", Json::object()},
              {"values",
               {{"base", {1}},
                {"baseColor", triple(material.colour.head<3>().cast<double>())},
                {"opacity", {opacity, opacity, opacity}},
                {"specularRoughness", {material.roughness}},
                {"metalness", {material.metallic}},
                {"emission", {1}},
                {"emissionColor", triple(material.emissive.cast<double>())}}}};
    for (const auto& [slot, attribute, plug] : {std::tuple{BaseColour, "baseColor", "outColor"},
                                                {Emissive, "emissionColor", "outColor"},
                                                {Specular, "specularColor", "outColor"},
                                                {Opacity, "opacity", "outAlpha"},
                                                {Roughness, "specularRoughness", "outColorR"},
                                                {Metallic, "metalness", "outColorR"},
                                                {Normal, "normalCamera", "outNormal"}}) {
        if (!material.texture(slot).empty())
            json["maps"][attribute] = Json::array({job.texture_beside(material.texture(slot)), plug});
    }
    return json;
}

Json describe_object(const Rig& rig, const MeshObject& object) {
    const Surface& surface = *rig.mesh.surface;
    const Primitive& own = object.primitive;
    Json json{{"name", surface.parts[own.part]}, {"corners", own.faces.corners}};
    for (const char* list : {"points", "face_sizes", "uv_sets", "colours", "weights", "materials"})
        json[list] = Json::array();
    const bool is_skinned = !rig.skeleton.empty() && std::ranges::count(surface.still_parts, own.part) == 0;
    for (const int vertex : own.vertices) {
        json["points"].push_back(triple(rig.mesh.positions.col(vertex)));
        if (!surface.colours.empty())
            json["colours"].push_back(
                std::vector<float>(surface.colours[vertex].begin(), surface.colours[vertex].end()));
        if (!is_skinned)
            continue;
        Json& influences = json["weights"].emplace_back(Json::array());
        for (const auto& [bone, weight] : rig.weights[vertex])
            influences.push_back({bone, weight});
    }
    Json& runs = json["materials"]; // Each is a material, and the first and the last face that have it.
    for (int face = 0; face < count_of(object.faces); ++face) {
        json["face_sizes"].push_back(own.faces.face_size(face));
        if (const int material = surface.face_materials[object.faces[face]]; runs.empty() || runs.back()[0] != material)
            runs.push_back({material, face, face});
        runs.back()[2] = face;
    }
    for (int set = 0; set < surface.uv_set_count(); ++set) {
        const auto [places, corners] = shared_uvs(surface, object, set);
        Json& entry = json["uv_sets"].emplace_back(Json{{"corners", corners}});
        for (const Eigen::Vector2f& uv : places)
            entry["places"].push_back({uv.x(), uv.y()});
    }
    return json;
}

} // namespace

void write_maya_script(ExportJob& job) {
    const Rig& rig = job.rig;
    const std::vector<Clip> clips = on_one_timeline(rig.clips);
    const std::span<const Key> keys = clips.empty() ? std::span<const Key>() : clips[0].keys;
    Json data{{"influences", rig.weights.limit()}};
    for (const char* list : {"objects", "materials", "bones", "times"})
        data[list] = Json::array();
    for (const MeshObject& object : split_into_objects(rig.mesh))
        data["objects"].push_back(describe_object(rig, object));
    for (const Material& material : rig.mesh.surface->materials)
        data["materials"].push_back(describe_material(material, job));
    for (int bone = 0; bone < rig.bone_count(); ++bone)
        data["bones"].push_back(describe_bone(rig.skeleton, bone, keys));
    for (const Key& key : keys)
        data["times"].push_back(key.time);
    // JSON of numbers, text and lists is also a Python literal, with every name quoted and escaped.
    job.files.add(job.path, std::string(header).append(data.dump()).append(program));
}

} // namespace marrow
