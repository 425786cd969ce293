"""Inverse kinematics for the arms and legs: a target at each hand and foot, and a pole for each elbow and knee."""

import math
from typing import NamedTuple

import bpy
from mathutils import Quaternion, Vector

from .armature import ROLE, selected_armature

SWITCH = "IK"
"""The armature's property: 1 follows the controls, and 0 the bones' own keys."""
CLEAR_BEND = math.radians(15)
"""A limb that is bent less may be so by accident, and either way."""


class Limb(NamedTuple):
    upper: str
    lower: str
    end: str
    points: Vector
    """Where a straight limb's elbow or knee would go."""


def find_limbs(armature: bpy.types.Object) -> list[Limb]:
    bones = {bone.get(ROLE): bone for bone in armature.data.bones}
    if not {"left_thigh", "right_thigh", "left_foot"} <= bones.keys():
        return []
    left, right, foot = (bones[role].head_local for role in ("left_thigh", "right_thigh", "left_foot"))
    forward = (left - right).cross(left - foot).normalized()
    limbs = []
    for side in ("left", "right"):
        for parts, way in ((("upper_arm", "forearm", "hand"), -1), (("upper_arm", "forearm", "paw"), -1),
                           (("thigh", "shin", "foot"), 1)):
            upper, lower, end = (bones.get(f"{side}_{part}") for part in parts)
            if upper and lower and end and lower.parent == upper and end.parent == lower:
                limbs.append(Limb(upper.name, lower.name, end.name, way * forward))
    return limbs


def control_name(bone: str, suffix: str) -> str:
    """The side stays last, so that Blender mirrors it."""
    return bone[:-2] + suffix + bone[-2:] if bone[-2:] in (".L", ".R", "_l", "_r") else bone + suffix


def add_control_bones(armature: bpy.types.Object, limb: Limb) -> tuple[str, str]:
    """In Edit Mode. Returns the target and the pole."""
    bones = armature.data.edit_bones
    upper, lower, end = (bones[name] for name in limb[:3])
    line = end.head - upper.head
    is_bent = (lower.head - upper.head).angle(end.head - lower.head, 0) > CLEAR_BEND
    outward = lower.head - upper.head if is_bent else limb.points
    target, pole = bones.new(control_name(limb.end, "_ik")), bones.new(control_name(limb.lower, "_pole"))
    target.head, target.tail, target.roll = end.head, end.tail, end.roll
    pole.head = lower.head + (outward - outward.project(line)).normalized() * line.length / 2
    pole.tail = pole.head + (pole.head - lower.head) / 5
    target.use_deform = pole.use_deform = False
    return target.name, pole.name


def pole_angle(upper: bpy.types.Bone, end: Vector, pole: Vector) -> float:
    """About the line to the limb's end, from the pole to the upper bone's X. With it the rest pose does not move."""
    line = (end - upper.head_local).normalized()
    across, toward = (way - way.project(line) for way in (upper.matrix_local.col[0].xyz, pole - upper.head_local))
    return math.atan2(line.dot(toward.cross(across)), toward.dot(across))


def hint_bend(lower: bpy.types.PoseBone, end: Vector, pole: Vector) -> None:
    """The solver bends a limb further the way that it is bent, so one that is straight gets a start."""
    top, hinge = lower.parent.bone.head_local, lower.bone.head_local
    axis = (pole - hinge).cross(end - top).normalized()
    if (hinge - top).normalized().cross((end - hinge).normalized()).dot(axis) < math.sin(CLEAR_BEND / 10):
        lower.rotation_quaternion = Quaternion(lower.bone.matrix_local.to_3x3().inverted() @ axis, CLEAR_BEND)


def constrain(armature: bpy.types.Object, limb: Limb, target: str, pole: str) -> None:
    upper, lower, end = (armature.pose.bones[name] for name in limb[:3])
    reach, turn = lower.constraints.new("IK"), end.constraints.new("COPY_ROTATION")
    reach.chain_count, reach.pole_target, reach.pole_subtarget = 2, armature, pole
    reach.pole_angle = pole_angle(upper.bone, end.bone.head_local, armature.data.bones[pole].head_local)
    hint_bend(lower, end.bone.head_local, armature.data.bones[pole].head_local)
    for constraint in (reach, turn):
        constraint.target, constraint.subtarget = armature, target
        driver = constraint.driver_add("influence").driver
        driver.type = "AVERAGE"
        source = driver.variables.new().targets[0]
        source.id, source.data_path = armature, f'["{SWITCH}"]'


def switch_to_keys(armature: bpy.types.Object) -> None:
    if SWITCH in armature:
        armature[SWITCH] = 0.0
        armature.update_tag()


class AddControls(bpy.types.Operator):
    """Add a target for each hand and foot, and a pole for each elbow and knee"""

    bl_idname = "marrow.add_controls"
    bl_label = "Add IK Controls"
    bl_options = {"REGISTER", "UNDO"}

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        armature = selected_armature(context)
        return context.mode == "OBJECT" and armature is not None and SWITCH not in armature

    def execute(self, context: bpy.types.Context) -> set[str]:
        armature = selected_armature(context)
        limbs = find_limbs(armature)
        if armature is None or not limbs:
            self.report({"ERROR"}, "It has no arms or legs that Marrow made. Rig it as a humanoid or a quadruped.")
            return {"CANCELLED"}
        context.view_layer.objects.active = armature
        bpy.ops.object.mode_set(mode="EDIT")
        controls = [add_control_bones(armature, limb) for limb in limbs]
        bpy.ops.object.mode_set(mode="OBJECT")
        armature[SWITCH] = 1.0
        armature.id_properties_ui(SWITCH).update(min=0, max=1, description="1 follows the controls, and 0 the action")
        for limb, (target, pole) in zip(limbs, controls):
            constrain(armature, limb, target, pole)
        return {"FINISHED"}
