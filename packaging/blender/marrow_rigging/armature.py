"""Gives the artist's own objects the rig that Marrow made."""

from collections.abc import Sequence

import bpy
import numpy as np
from mathutils import kdtree

from .meshes import TO_Y_UP, Array, world_points
from .result import Clip, Result


def bone_length(result: Result, index: int) -> float:
    """To the child that it points at, or else a little less than its parent's."""
    bone = result.bones[index]
    offsets = [bone.bind.inverted() @ child.bind.translation for child in result.bones if child.parent == index]
    along = [offset.y for offset in offsets if offset.y > 0.9 * offset.length > 0]
    if along:
        return float(min(along))
    size = np.ptp([each.bind.translation for each in result.bones], axis=0).max() or 1
    return max(0.6 * bone_length(result, bone.parent), 0.01 * float(size)) if bone.parent >= 0 else 0.1 * float(size)


def make_armature(result: Result, name: str) -> tuple[bpy.types.Object, list[str]]:
    """With the bones' names, which Blender may have shortened."""
    armature = bpy.data.objects.new(name, bpy.data.armatures.new(name))
    armature.show_in_front = True
    bpy.context.collection.objects.link(armature)
    bpy.context.view_layer.objects.active = armature
    bpy.ops.object.mode_set(mode="EDIT")
    made = [armature.data.edit_bones.new(bone.name) for bone in result.bones]
    for index, (bone, edited) in enumerate(zip(result.bones, made)):
        edited.tail = (0, bone_length(result, index), 0)
        edited.matrix = TO_Y_UP.inverted() @ bone.bind
        edited.parent = made[bone.parent] if bone.parent >= 0 else None
    names = [edited.name for edited in made]
    bpy.ops.object.mode_set(mode="OBJECT")
    return armature, names


def bind(objects: Sequence[bpy.types.Object], armature: bpy.types.Object, names: list[str], result: Result) -> None:
    """Each vertex takes the weights of the nearest that Marrow saw, so modifiers that add vertices do no harm."""
    positions, bones, weights = result.skin()
    tree = kdtree.KDTree(len(positions))
    for index, position in enumerate(positions):
        tree.insert(position, index)
    tree.balance()
    for each in objects:
        for name in set(names) & set(each.vertex_groups.keys()):
            each.vertex_groups[name].name = name[:50] + " (before)"
        groups = [each.vertex_groups.new(name=name) for name in names]
        for vertex, point in enumerate(world_points(each.data.vertices, each.matrix_world)):
            nearest = tree.find(point)[1]
            for bone, weight in zip(bones[nearest], weights[nearest]):
                if weight > 0:
                    groups[bone].add([vertex], float(weight), "ADD")
        each.modifiers.new("Marrow", "ARMATURE").object = armature


def make_action(clip: Clip, result: Result, names: list[str], frames: Array) -> bpy.types.Action:
    action = bpy.data.actions.new(clip.name)
    action.use_fake_user = True
    for bone, name, poses in zip(result.bones, names, clip.poses):
        rest = bone.bind if bone.parent < 0 else result.bones[bone.parent].bind.inverted() @ bone.bind
        parts = [(rest.inverted() @ pose).decompose() for pose in poses]
        for before, part in zip(parts, parts[1:]):
            part[1].make_compatible(before[1])
        for slot, path in enumerate(("location", "rotation_quaternion", "scale")):
            for axis, values in enumerate(np.array([part[slot] for part in parts]).T):
                target = f'pose.bones["{bpy.utils.escape_identifier(name)}"].{path}'
                curve = action.fcurves.new(target, index=axis, action_group=name)
                curve.keyframe_points.add(len(frames))
                curve.keyframe_points.foreach_set("co", np.column_stack([frames, values]).ravel())
                for key in curve.keyframe_points:
                    key.interpolation = "LINEAR"
    return action


def apply_rig(result: Result, objects: Sequence[bpy.types.Object], example_step: int = 1) -> bpy.types.Object:
    """`example_step` is the frames from one example to the next. Other clips keep their speed."""
    armature, names = make_armature(result, objects[0].name + " Rig")
    bind(objects, armature, names, result)
    scene = bpy.context.scene
    for clip in result.clips():
        steps = np.arange(len(clip.seconds)) * example_step
        frames = steps if clip.name == "examples" else clip.seconds * scene.render.fps / scene.render.fps_base
        action = make_action(clip, result, names, scene.frame_start + frames)
        data = armature.animation_data_create()
        data.action = data.action or action
    return armature
