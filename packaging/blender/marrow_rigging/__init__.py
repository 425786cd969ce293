"""Rigs Blender's own objects with Marrow."""

import bpy

from . import controls, job, markers, operators, panel, settings, window

# For Blender before 4.2, which reads no blender_manifest.toml.
bl_info = {
    "name": "Marrow",
    "description": "Rig characters from one mesh, from poses, or from another rig",
    "version": (0, 2, 0),
    "blender": (3, 4, 0),
    "location": "3D Viewport > Sidebar > Marrow",
    "category": "Rigging",
}

CLASSES = (settings.Settings, panel.Preferences, job.Cancel, operators.Rig, operators.Learn, operators.Transfer,
           operators.AddMotion, markers.AddMarkers, controls.AddControls, window.Open, window.BringBack, panel.Sidebar)


def register() -> None:
    for each in CLASSES:
        bpy.utils.register_class(each)
    bpy.types.Scene.marrow = bpy.props.PointerProperty(type=settings.Settings)


def unregister() -> None:
    del bpy.types.Scene.marrow
    for each in reversed(CLASSES):
        bpy.utils.unregister_class(each)
