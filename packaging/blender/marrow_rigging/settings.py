"""The options of Rig, which are saved with the scene."""

import bpy


class Settings(bpy.types.PropertyGroup):
    # Blender takes properties from annotations.
    __annotations__ = {
        "body": bpy.props.EnumProperty(name="Body", items=[
            ("auto", "Automatic", "Whichever Marrow finds"),
            ("humanoid", "Humanoid", "Two arms and two legs"),
            ("quadruped", "Quadruped", "Four legs"),
            ("free", "Free", "Any other creature or thing"),
        ]),
        "fingers": bpy.props.EnumProperty(name="Fingers", items=[
            ("auto", "Automatic", "If the hands have them"),
            ("on", "On", "Also on mittens"),
            ("off", "Off", "One bone for each hand"),
        ]),
        "twist_bones": bpy.props.BoolProperty(
            name="Twist Bones", description="Helpers that keep a twisted limb from thinning"),
    }


def rigging_flags(scene: bpy.types.Scene) -> list[str]:
    """The character stays as it was modelled, since the rig is for the artist's own objects."""
    own = scene.marrow
    fingers = ["--fingers", own.fingers] if own.body in ("auto", "humanoid") else []
    return ["--stance", "keep", "--body", own.body, *fingers, *(["--twist-bones"] if own.twist_bones else [])]
