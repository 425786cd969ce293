"""Markers as empties under a mesh. Where they are, the next Rig puts those joints."""

from collections.abc import Sequence
from pathlib import Path

import bpy
import numpy as np
from mathutils import Vector

from .job import Job, selected_meshes
from .meshes import TO_Y_UP, write_character
from .program import Refusal
from .settings import rigging_flags
from .snapshot import Snapshot

MARKER = "marrow_marker"
SIZE = 0.015
"""Of an empty, in diagonals of the character."""


def markers_of(objects: Sequence[bpy.types.Object]) -> dict[str, bpy.types.Object]:
    return {child[MARKER]: child for each in objects for child in each.children if MARKER in child}


def marker_flags(objects: Sequence[bpy.types.Object], folder: Path) -> list[str]:
    places = {name: TO_Y_UP @ empty.matrix_world.translation for name, empty in markers_of(objects).items()}
    if not places or bpy.context.scene.marrow.body == "free":
        return []
    path = folder / "markers.txt"
    path.write_text("".join(f"{name} {x} {y} {z}\n" for name, (x, y, z) in places.items()), "utf-8")
    return ["--markers", str(path)]


def rig_command(objects: Sequence[bpy.types.Object], scene: bpy.types.Scene, folder: Path) -> list[str]:
    """Writes the objects and their markers into the folder."""
    return ["rig", str(write_character(folder, objects)), *rigging_flags(scene), *marker_flags(objects, folder)]


class AddMarkers(Job, bpy.types.Operator):
    """Put an empty at each joint that Marrow finds. Move those that are wrong, and then Rig"""

    bl_idname = "marrow.add_markers"
    bl_label = "Add Markers"

    def arguments(self, context: bpy.types.Context, folder: Path) -> list[str]:
        targets = selected_meshes(context)
        self.snapshot = Snapshot.of(targets)
        return [*rig_command(targets, context.scene, folder), "--save-markers", str(folder / "found.txt"),
                "-o", str(folder / "rig.glb")]

    def apply(self, context: bpy.types.Context, folder: Path) -> None:
        if not (folder / "found.txt").exists():
            raise Refusal("Only a humanoid or a quadruped has markers. If it is one, choose that under Body.")
        objects = self.snapshot.objects()
        present = markers_of(objects)
        to_own = self.snapshot.place.inverted_safe() @ TO_Y_UP.inverted()
        size = np.linalg.norm(np.ptp(np.vstack(self.snapshot.points), axis=0)) * to_own.median_scale
        for name, *place in (line.split() for line in (folder / "found.txt").read_text("utf-8").splitlines()):
            if name in present or name == "#":  # The finer markers are commented out.
                continue
            empty = bpy.data.objects.new(name.replace("_", " "), None)
            empty[MARKER] = name
            empty.empty_display_type, empty.empty_display_size, empty.show_in_front = "SPHERE", SIZE * size, True
            empty.parent, empty.location = objects[0], to_own @ Vector([float(number) for number in place])
            context.collection.objects.link(empty)
