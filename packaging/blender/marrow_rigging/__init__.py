"""Rigs Blender's own objects with Marrow."""

import bpy

from . import operators, panel

bl_info = {
    "name": "Marrow",
    "description": "Rig characters from one mesh, from poses, or from another rig",
    "version": (0, 2, 0),
    "blender": (3, 4, 0),
    "location": "3D Viewport > Sidebar > Marrow",
    "category": "Rigging",
}

CLASSES = (panel.Preferences, operators.Rig, operators.Learn, operators.Transfer, operators.Open, panel.Sidebar)


def register() -> None:
    for each in CLASSES:
        bpy.utils.register_class(each)


def unregister() -> None:
    for each in reversed(CLASSES):
        bpy.utils.unregister_class(each)
