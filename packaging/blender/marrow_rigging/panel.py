"""Where the add-on shows itself."""

import bpy

from .armature import selected_armature
from .controls import SWITCH
from .job import Job
from .program import ADD_ON, Refusal, find_program


class Preferences(bpy.types.AddonPreferences):
    bl_idname = ADD_ON
    # Blender takes properties from annotations.
    __annotations__ = {
        "program": bpy.props.StringProperty(name="Program", subtype="FILE_PATH", description="If it is not on the PATH")
    }

    def draw(self, _context: bpy.types.Context) -> None:
        self.layout.prop(self, "program")


class Sidebar(bpy.types.Panel):
    bl_idname = "VIEW3D_PT_marrow"
    bl_label = bl_category = "Marrow"
    bl_space_type = "VIEW_3D"
    bl_region_type = "UI"

    def draw(self, context: bpy.types.Context) -> None:
        try:
            find_program()
        except Refusal:
            self.layout.label(text="Where is the marrow program?", icon="ERROR")
            self.layout.prop(context.preferences.addons[ADD_ON].preferences, "program", text="")
            return
        if Job.running is not None:
            self.layout.operator("marrow.cancel", icon="CANCEL")
        for option in ("body", "fingers", "twist_bones"):
            self.layout.prop(context.scene.marrow, option)
        self.layout.operator("marrow.add_markers")
        self.layout.operator("marrow.rig", icon="ARMATURE_DATA")
        self.layout.operator_menu_enum("marrow.learn", "source", text="Learn From")
        self.layout.operator("marrow.transfer")
        self.layout.separator()
        self.layout.operator_menu_enum("marrow.add_motion", "motion", text="Add Motion")
        armature = selected_armature(context)
        if armature is not None and SWITCH in armature:
            self.layout.prop(armature, f'["{SWITCH}"]', slider=True)
        else:
            self.layout.operator("marrow.add_controls")
        self.layout.separator()
        self.layout.operator("marrow.open")
        self.layout.operator("marrow.bring_back")
