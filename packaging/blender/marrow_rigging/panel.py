"""Where the add-on shows itself."""

import bpy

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
        self.layout.operator("marrow.rig", icon="ARMATURE_DATA")
        self.layout.operator_menu_enum("marrow.learn", "source", text="Learn From")
        self.layout.operator("marrow.transfer")
        self.layout.operator("marrow.open")
