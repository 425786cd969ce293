"""Runs an exported Maya script against a recording stand-in for Maya, and skins what it built as Maya would.

Writes SCRIPT.played in the format of blender_play.py.
"""

import runpy
import sys
from collections import defaultdict
from unittest import mock

import numpy as np


def euler(degrees):
    """Maya's default order: about X first, then Y, then Z."""
    matrix = np.eye(3)
    for axis, angle in enumerate(np.radians(degrees)):
        i, j = (axis + 1) % 3, (axis + 2) % 3
        turn = np.eye(3)
        turn[[i, i, j, j], [i, j, i, j]] = np.cos(angle), -np.sin(angle), np.sin(angle), np.cos(angle)
        matrix = turn @ matrix
    return matrix


def run(script):
    maya = mock.MagicMock()
    om, oma, cmds = maya.api.OpenMaya, maya.api.OpenMayaAnim, maya.cmds
    om.MPoint = lambda *xyz: xyz
    om.MIntArray = om.MDoubleArray = list
    joints = []

    def create_node(kind, name, parent=""):
        assert kind == "joint" and name.isidentifier(), name
        joints.append(f"{parent}|{name}")
        return joints[-1]

    cmds.createNode = create_node
    cmds.shadingNode.return_value = "node"
    cmds.ls = lambda name, long: [name]
    # In another order than the joints were made in, as Maya is free to do.
    oma.MFnSkinCluster().influenceObjects = lambda: [mock.Mock(fullPathName=lambda j=j: j) for j in joints[::-1]]
    names = ["maya", "maya.api", "maya.api.OpenMaya", "maya.api.OpenMayaAnim", "maya.cmds"]
    with mock.patch.dict(sys.modules, zip(names, [maya, maya.api, om, oma, cmds])):
        runpy.run_path(script)
    return om, oma, cmds, joints


def world_matrices(joints, rest, keyed):
    world = {"": np.eye(4)}
    for joint in joints:
        def value(attribute, default):
            return [keyed.get((joint, attribute + axis), otherwise) for axis, otherwise in zip("XYZ", default)]

        local = np.eye(4)
        local[:3, :3] = euler(rest[joint + ".jointOrient"]) @ euler(value("rotate", [0] * 3)) * value("scale", [1] * 3)
        local[:3, 3] = value("translate", rest[joint + ".translate"])
        world[joint] = world[joint.rpartition("|")[0]] @ local
    return np.array([world[joint] for joint in joints])


def main(script):
    om, oma, cmds, joints = run(script)
    points, weights = [], []
    for created, bound in zip(om.MFnMesh().create.call_args_list, oma.MFnSkinCluster().setWeights.call_args_list):
        own_points, sizes, corners = created.args
        assert sum(sizes) == len(corners) and max(corners) < len(own_points)
        _, _, indices, own_weights, _ = bound.args
        points, weights = points + own_points, weights + own_weights
    for placed, assigned in zip(om.MFnMesh().setUVs.call_args_list, om.MFnMesh().assignUVs.call_args_list):
        assert max(assigned.args[1]) < len(placed.args[0]) < len(assigned.args[1]), "the UVs are not shared"
    assert cmds.skinCluster.call_args.args[0] == joints and cmds.shadingNode.called
    columns = [len(joints) - 1 - index for index in indices]
    rest = {call.args[0]: call.args[1:] for call in cmds.setAttr.call_args_list}
    keys = defaultdict(dict)
    for call in cmds.setKeyframe.call_args_list:
        keys[float(call.kwargs["time"][:-3])][call.args[0], call.kwargs["attribute"]] = call.kwargs["value"]

    unbind = np.linalg.inv(world_matrices(joints, rest, {}))
    with open(script + ".played", "wb") as out:
        for _, keyed in sorted(keys.items()):
            moves = (world_matrices(joints, rest, keyed) @ unbind)[columns, :3]
            table = np.reshape(weights, (len(points), -1))
            posed = np.einsum("vb,bij,vj->vi", table, moves, np.c_[points, np.ones(len(points))])
            out.write(np.r_[len(posed), posed.ravel()].astype("<f8").tobytes())


main(sys.argv[1])
