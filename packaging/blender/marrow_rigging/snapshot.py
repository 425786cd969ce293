"""The artist's objects as they were when Marrow got them. They may be moved, posed or undone before it answers."""

from collections.abc import Sequence
from dataclasses import dataclass

import bpy
from mathutils import Matrix

from .meshes import Array, as_shown, unposed, world_points
from .program import Refusal


def handed_points(each: bpy.types.Object) -> Array:
    """Where Marrow saw each of the object's own vertices, or nearly, if a modifier adds some."""
    shown = as_shown(each).data.vertices
    return world_points(shown if len(shown) == len(each.data.vertices) else each.data.vertices, each.matrix_world)


@dataclass
class Snapshot:
    names: list[str]
    points: list[Array]
    place: Matrix
    """Of the first object."""

    @classmethod
    def of(cls, objects: Sequence[bpy.types.Object]) -> "Snapshot":
        with unposed(objects):
            points = [handed_points(each) for each in objects]
        return cls([each.name for each in objects], points, objects[0].matrix_world.copy())

    @classmethod
    def of_rest_pose(cls, rest: bpy.types.Object, source: str) -> "Snapshot":
        """As `write_poses` writes it."""
        if source == "OBJECTS":
            return cls.of([rest])
        if source == "SHAPE_KEYS":
            return cls([rest.name], [world_points(rest.data.vertices, rest.matrix_world)], rest.matrix_world.copy())
        scene = bpy.context.scene
        shown = scene.frame_current
        scene.frame_set(scene.frame_start)
        snapshot = cls([rest.name], [handed_points(rest)], rest.matrix_world.copy())
        scene.frame_set(shown)
        return snapshot

    def objects(self) -> list[bpy.types.Object]:
        """By name, as an undo makes every object anew."""
        found = [bpy.data.objects.get(name) for name in self.names]
        for name, each, points in zip(self.names, found, self.points):
            if each is None or each.type != "MESH" or len(each.data.vertices) != len(points):
                raise Refusal(f"{name} was renamed, deleted or given other vertices meanwhile. Try again.")
        return found

    def motion(self) -> Matrix:
        """How the character has been moved since."""
        return self.objects()[0].matrix_world @ self.place.inverted_safe()
