"""Writes Blender's objects as files for Marrow, which is Y up."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeAlias

import bpy
import numpy as np
from mathutils import Matrix

from .program import Refusal

Array: TypeAlias = "np.ndarray[Any, Any]"

TO_Y_UP = Matrix(((1, 0, 0, 0), (0, 0, 1, 0), (0, -1, 0, 0), (0, 0, 0, 1)))
MOST_FRAMES = 240


def world_points(vertices: bpy.types.bpy_prop_collection, matrix: Matrix) -> Array:
    points = np.empty(3 * len(vertices))
    vertices.foreach_get("co", points)
    transform = np.array(TO_Y_UP @ matrix)
    placed: Array = points.reshape(-1, 3) @ transform[:3, :3].T + transform[:3, 3]
    return placed


def as_shown(each: bpy.types.Object) -> bpy.types.Object:
    return each.evaluated_get(bpy.context.evaluated_depsgraph_get())


def armature_modifiers(each: bpy.types.Object) -> list[bpy.types.Modifier]:
    return [modifier for modifier in each.modifiers if modifier.type == "ARMATURE"]


@contextmanager
def unposed(objects: Sequence[bpy.types.Object]) -> Iterator[None]:
    """Without the armatures that a new one will replace."""
    shown = [modifier for each in objects for modifier in armature_modifiers(each) if modifier.show_viewport]
    try:
        for modifier in shown:
            modifier.show_viewport = False
        yield
    finally:
        for modifier in shown:
            modifier.show_viewport = True


def plain_name(name: str) -> str:
    return "".join(c if c.isalnum() else "_" for c in name)[:60]


def write_obj(path: Path, parts: Sequence[tuple[Array, bpy.types.Object]]) -> Path:
    with path.open("w", encoding="utf-8") as file:
        first = 1
        for points, each in parts:
            file.write(f"o {plain_name(each.name)}\n")
            np.savetxt(file, points, "v %.9g %.9g %.9g")
            file.writelines(f"f {' '.join(str(first + v) for v in face.vertices)}\n" for face in each.data.polygons)
            first += len(points)
    return path


def write_as_shown(path: Path, objects: Sequence[bpy.types.Object]) -> Path:
    """As one mesh, with their modifiers applied."""
    shown = [as_shown(each) for each in objects]
    return write_obj(path, [(world_points(each.data.vertices, each.matrix_world), each) for each in shown])


def write_character(folder: Path, objects: Sequence[bpy.types.Object]) -> Path:
    with unposed(objects):
        return write_as_shown(folder / file_name(0, objects[0].name), objects)


def file_name(index: int, name: str) -> str:
    """Marrow's messages name files, so each is called after what it holds."""
    return f"{index:04d}-{plain_name(name)}.obj"


def write_poses(folder: Path, source: str, rest: bpy.types.Object, others: Sequence[bpy.types.Object]) -> list[Path]:
    """The rest pose first."""
    if source == "OBJECTS":
        poses = [write_as_shown(folder / file_name(i, each.name), [each]) for i, each in enumerate(others, 1)]
        return [write_character(folder, [rest]), *poses]
    if source == "SHAPE_KEYS":
        keys = rest.data.shape_keys.key_blocks if rest.data.shape_keys else []
        if len(keys) < 2:
            raise Refusal(f"{rest.name} has no shape keys. Give it one for each pose.")
        return [
            write_obj(folder / file_name(i, key.name), [(world_points(key.data, rest.matrix_world), rest)])
            for i, key in enumerate(keys)
        ]
    scene = bpy.context.scene
    shown, paths = scene.frame_current, []
    frames = range(scene.frame_start, scene.frame_end + 1)
    for frame in frames[:: frame_step(scene)]:
        scene.frame_set(frame)
        paths.append(write_as_shown(folder / file_name(frame - frames[0], f"frame {frame}"), [rest]))
    scene.frame_set(shown)
    return paths


def frame_step(scene: bpy.types.Scene) -> int:
    return int(1 + (scene.frame_end - scene.frame_start) // MOST_FRAMES)


def write_glb(path: Path, objects: Sequence[bpy.types.Object], with_actions: bool = True) -> Path:
    """With materials and skins, and with modifiers applied. The selection is left as it was."""
    if not hasattr(np, "bool"):  # Blender 3.4's exporter needs a name that NumPy 1.24 dropped.
        setattr(np, "bool", bool)
    selected = list(bpy.context.selected_objects)
    try:
        for each in bpy.context.view_layer.objects:
            each.select_set(each in objects)
        # Applying them costs the shape keys, so it is done only where there are some.
        has_modifiers = any(len(each.modifiers) > len(armature_modifiers(each)) for each in objects)
        bpy.ops.export_scene.gltf(filepath=str(path), use_selection=True, export_apply=has_modifiers,
                                  export_def_bones=True, export_animations=with_actions)
    finally:
        for each in bpy.context.view_layer.objects:
            each.select_set(each in selected)
    return path
