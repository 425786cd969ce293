"""Makes Blender's actions of Marrow's clips."""

import bpy
import numpy as np
from mathutils import Matrix

from .meshes import TO_Y_UP, Array
from .result import Clip, Result

PATHS = ("location", "rotation_quaternion", "scale")


def new_curve(action: bpy.types.Action, bone: str, path: str, axis: int) -> bpy.types.FCurve:
    target = f'pose.bones["{bpy.utils.escape_identifier(bone)}"].{path}'
    if bpy.app.version < (4, 4):
        return action.fcurves.new(target, index=axis, action_group=bone)
    # From 4.4 on the curves belong to a slot, and Blender 5 has no other way to them.
    if not action.slots:
        action.slots.new("OBJECT", "Armature")
        action.layers.new("Layer").strips.new(type="KEYFRAME")
    bag = action.layers[0].strips[0].channelbag(action.slots[0], ensure=True)
    curve = bag.fcurves.new(target, index=axis)
    curve.group = bag.groups.get(bone) or bag.groups.new(bone)
    return curve


def play(armature: bpy.types.Object, action: bpy.types.Action) -> None:
    data = armature.animation_data_create()
    data.action = action
    if bpy.app.version >= (4, 4) and action.slots:
        data.action_slot = action.slots[0]


def make_action(clip: Clip, result: Result, bones: list[bpy.types.Bone | None], place: Matrix,
                frames: Array) -> bpy.types.Action:
    """`bones` has Blender's for each of the result's, and `place` is where their armature was in Marrow's file."""
    action = bpy.data.actions.new(clip.name)
    action.use_fake_user = True
    for bone, own, poses in zip(result.bones, bones, clip.poses):
        if own is None:
            continue
        # By way of the world, as the two may differ in a bone's axes: basis = rest^-1 parent pose bind^-1 rest.
        rest = TO_Y_UP @ place @ own.matrix_local
        before = rest.inverted() @ (result.bones[bone.parent].bind if bone.parent >= 0 else Matrix())
        after = bone.bind.inverted() @ rest
        parts = [(before @ pose @ after).decompose() for pose in poses]
        for earlier, part in zip(parts, parts[1:]):
            part[1].make_compatible(earlier[1])
        for index, path in enumerate(PATHS):
            for axis, values in enumerate(np.array([part[index] for part in parts]).T):
                curve = new_curve(action, own.name, path, axis)
                curve.keyframe_points.add(len(frames))
                curve.keyframe_points.foreach_set("co", np.column_stack([frames, values]).ravel())
                for key in curve.keyframe_points:
                    key.interpolation = "LINEAR"
    return action


def frames_of(clip: Clip, example_step: int = 1) -> Array:
    """`example_step` is the frames from one example to the next. Other clips keep their speed."""
    scene = bpy.context.scene
    steps = np.arange(len(clip.seconds)) * example_step
    frames: Array = steps if clip.name == "examples" else clip.seconds * scene.render.fps / scene.render.fps_base
    return frames + int(scene.frame_start)
