"""Gives the artist's own objects the rig that Marrow made."""

import bpy
import numpy as np
from mathutils import Matrix, kdtree

from .actions import frames_of, make_action, play
from .meshes import TO_Y_UP, Array, armature_modifiers
from .program import Refusal
from .result import Result
from .snapshot import Snapshot

ROLE = "marrow_role"
FURTHEST_MATCH = 0.03
"""The median gap between the objects and Marrow's mesh, in its diagonals. Subdivision leaves a third of that."""


def bone_length(result: Result, index: int) -> float:
    """To the furthest child that it points at, or else a little less than its parent's."""
    bone = result.bones[index]
    offsets = [bone.bind.inverted() @ child.bind.translation for child in result.bones if child.parent == index]
    along = [offset.y for offset in offsets if offset.y > 0.99 * offset.length > 0]
    if along:
        return float(max(along))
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
        edited[ROLE] = bone.role
    for bone, edited in zip(result.bones, made):
        edited.parent = made[bone.parent] if bone.parent >= 0 else None
    names = [edited.name for edited in made]
    bpy.ops.object.mode_set(mode="OBJECT")
    return armature, names


def nearest_vertices(snapshot: Snapshot, positions: Array) -> list[list[int]]:
    """For each vertex of each object, the nearest that Marrow saw, so that modifiers which add vertices do no harm."""
    tree = kdtree.KDTree(len(positions))
    for index, position in enumerate(positions):
        tree.insert(position, index)
    tree.balance()
    found = [[tree.find(point)[1:] for point in points] for points in snapshot.points]
    size = np.linalg.norm(np.ptp(positions, axis=0))
    if np.median([gap for own in found for _, gap in own]) > FURTHEST_MATCH * size:
        raise Refusal("The rig does not lie on these objects. In Marrow, keep the stance as it was modelled.")
    return [[vertex for vertex, _ in own] for own in found]


def give_weights(each: bpy.types.Object, names: list[str], bones: Array, weights: Array) -> None:
    for name in set(names) & set(each.vertex_groups.keys()):
        each.vertex_groups[name].name = name[:50] + " (before)"
    groups = [each.vertex_groups.new(name=name) for name in names]
    for vertex, slot in zip(*np.nonzero(weights)):
        groups[bones[vertex, slot]].add([int(vertex)], float(weights[vertex, slot]), "ADD")


def attach(each: bpy.types.Object, armature: bpy.types.Object) -> None:
    """In place of any other armature, and without moving the object."""
    for old in armature_modifiers(each):
        each.modifiers.remove(old)
    each.modifiers.new("Marrow", "ARMATURE").object = armature
    inherited = each.matrix_world @ each.matrix_basis.inverted_safe()
    each.parent, each.parent_type = armature, "OBJECT"
    each.matrix_parent_inverse = armature.matrix_basis.inverted_safe() @ inherited


def build_rig(result: Result, snapshot: Snapshot, example_step: int = 1) -> bpy.types.Object:
    """The armature, its actions and the objects' vertex groups. Nothing is changed if it refuses."""
    objects = snapshot.objects()
    positions, bones, weights = result.skin()
    sources = nearest_vertices(snapshot, positions)
    armature, names = make_armature(result, objects[0].name + " Rig")
    for each, own in zip(objects, sources):
        give_weights(each, names, bones[own], weights[own])
    own_bones = [armature.data.bones[name] for name in names]
    actions = [make_action(clip, result, own_bones, Matrix(), frames_of(clip, example_step)) for clip in result.clips()]
    if actions:
        play(armature, actions[0])
    return armature


def apply_rig(result: Result, snapshot: Snapshot) -> None:
    armature = build_rig(result, snapshot)
    armature.matrix_basis = snapshot.motion()
    for each in snapshot.objects():
        attach(each, armature)


def selected_armature(context: bpy.types.Context) -> bpy.types.Object | None:
    """The active object, or the armature that moves it."""
    active = context.view_layer.objects.active
    return active if active is None or active.type == "ARMATURE" else active.find_armature()


def with_skins(armature: bpy.types.Object) -> list[bpy.types.Object]:
    """The armature, and then the meshes that it moves."""
    return [armature, *(each for each in bpy.context.view_layer.objects if each.find_armature() == armature)]
