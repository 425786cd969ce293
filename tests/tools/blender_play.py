"""Run inside Blender: imports each file, plays its clip "examples", and writes FILE.played.

For each key that file holds a vertex count and then the vertices, Y up, all as doubles.
"""

import sys

import bpy
import numpy as np

# Blender 3.4's glTF importer uses an alias that Debian 12's numpy has dropped.
np.__dict__.setdefault("bool", bool)


def posed_vertices():
    graph = bpy.context.evaluated_depsgraph_get()
    # Blender 4's importer adds a hidden mesh to draw the bones with.
    meshes = [item.evaluated_get(graph) for item in bpy.context.visible_objects if item.type == "MESH"]
    points = np.array([mesh.matrix_world @ vertex.co for mesh in meshes for vertex in mesh.data.vertices])
    return points[:, [0, 2, 1]] * [1, 1, -1]


def play(path):
    bpy.ops.wm.read_factory_settings(use_empty=True)
    bpy.context.scene.render.fps = 24
    if path.endswith(".fbx"):
        bpy.ops.import_scene.fbx(filepath=path, anim_offset=0)
    else:
        bpy.ops.import_scene.gltf(filepath=path)
    (armature,) = (item for item in bpy.context.scene.objects if item.type == "ARMATURE")
    action = next(action for action in bpy.data.actions if "examples" in action.name)
    armature.animation_data.use_nla = False
    armature.animation_data.action = action
    with open(path + ".played", "wb") as out:
        for frame in range(round(action.frame_range[1]) + 1):
            bpy.context.scene.frame_set(frame)
            points = posed_vertices()
            out.write(np.r_[len(points), points.ravel()].astype("<f8").tobytes())


for name in sys.argv[sys.argv.index("--") + 1:]:
    play(name)
