"""The commands that make a rig or a motion."""

from pathlib import Path

import bpy

from . import meshes
from .actions import frames_of, make_action, play
from .armature import apply_rig, build_rig, selected_armature, with_skins
from .controls import switch_to_keys
from .job import Job, selected_meshes
from .markers import marker_flags, rig_command
from .program import Refusal
from .result import Result
from .settings import rigging_flags
from .snapshot import Snapshot

MOTIONS = ("idle", "walk", "run", "trot", "jump", "wave", "turn", "crouch", "sit", "fly", "swim", "slither",
           "range-of-motion")


class RiggingJob(Job):
    snapshot: Snapshot

    def command(self, context: bpy.types.Context, folder: Path) -> list[str]:
        """Writes the input, and takes the snapshot."""
        raise NotImplementedError

    def arguments(self, context: bpy.types.Context, folder: Path) -> list[str]:
        return [*self.command(context, folder), "-o", str(folder / "rig.glb")]

    def apply(self, context: bpy.types.Context, folder: Path) -> None:
        apply_rig(Result(folder / "rig.glb"), self.snapshot)


class Rig(RiggingJob, bpy.types.Operator):
    """Give the selected objects one skeleton, as one character"""

    bl_idname = "marrow.rig"
    bl_label = "Rig"

    def command(self, context: bpy.types.Context, folder: Path) -> list[str]:
        targets = selected_meshes(context)
        self.snapshot = Snapshot.of(targets)
        return rig_command(targets, context.scene, folder)


class Learn(RiggingJob, bpy.types.Operator):
    """Rig the active object from several poses of it"""

    bl_idname = "marrow.learn"
    bl_label = "Learn"
    # Blender takes an operator's properties from its annotations.
    __annotations__ = {
        "source": bpy.props.EnumProperty(
            name="Poses",
            items=[
                ("OBJECTS", "Selected Poses", "Each other selected object is a pose, or a raw scan"),
                ("SHAPE_KEYS", "Shape Keys", "Each shape key is a pose"),
                ("FRAMES", "Simulation", "Each frame of the scene is a pose"),
            ],
        )
    }

    def command(self, context: bpy.types.Context, folder: Path) -> list[str]:
        rest, *others = selected_meshes(context)
        poses = [str(path) for path in meshes.write_poses(folder, self.source, rest, others)]
        if len(poses) < 2:
            raise Refusal("There is only one pose. Select the others too, and the rest pose last.")
        self.snapshot = Snapshot.of_rest_pose(rest, self.source)
        if self.source == "FRAMES":  # Cloth has no joints.
            return ["learn", *poses, "--rest", poses[0], "--joints", "free"]
        return ["rig", *poses, "--rest", poses[0], *rigging_flags(context.scene), *marker_flags([rest], folder)]

    def apply(self, context: bpy.types.Context, folder: Path) -> None:
        if self.source != "FRAMES":
            RiggingJob.apply(self, context, folder)
            return
        armature = build_rig(Result(folder / "rig.glb"), self.snapshot, meshes.frame_step(context.scene))
        (cloth,) = self.snapshot.objects()
        modifier = cloth.modifiers.get("Marrow") or cloth.modifiers.new("Marrow", "ARMATURE")
        modifier.object = armature
        modifier.show_viewport = modifier.show_render = False
        self.report({"INFO"}, "Switch the Marrow modifier on in place of the simulation.")


class Transfer(RiggingJob, bpy.types.Operator):
    """Give the selected meshes a copy of the selected armature, fitted to them, with its actions"""

    bl_idname = "marrow.transfer"
    bl_label = "Transfer"

    def command(self, context: bpy.types.Context, folder: Path) -> list[str]:
        rigs = [each for each in context.selected_objects if each.type == "ARMATURE"]
        source = with_skins(rigs[0]) if len(rigs) == 1 else []
        targets = [each for each in selected_meshes(context) if each not in source]
        if len(source) < 2 or not targets:
            raise Refusal("Select one armature that moves a mesh, and the meshes that should get it.")
        self.snapshot = Snapshot.of(targets)
        return ["transfer", str(meshes.write_glb(folder / "source.glb", source)),
                str(meshes.write_character(folder, targets))]


class AddMotion(Job, bpy.types.Operator):
    """Give the character one of Marrow's own motions, as a new action"""

    bl_idname = "marrow.add_motion"
    bl_label = "Add Motion"
    __annotations__ = {
        "motion": bpy.props.EnumProperty(
            name="Motion", items=[(name, name.replace("-", " ").capitalize(), "") for name in MOTIONS])
    }

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        return Job.running is None and context.mode == "OBJECT" and selected_armature(context) is not None

    def arguments(self, context: bpy.types.Context, folder: Path) -> list[str]:
        armature, *skins = with_skins(selected_armature(context))
        if not skins:
            raise Refusal(f"{armature.name} moves no mesh. Rig a character first.")
        self.armature_name, self.place = armature.name, armature.matrix_world.copy()
        source = meshes.write_glb(folder / "source.glb", [armature, *skins], with_actions=False)
        return ["animate", str(source), self.motion, "-o", str(folder / "moving.glb")]

    def apply(self, context: bpy.types.Context, folder: Path) -> None:
        armature = bpy.data.objects.get(self.armature_name)
        if armature is None:
            raise Refusal(f"{self.armature_name} was renamed or deleted meanwhile. Try again.")
        result = Result(folder / "moving.glb")
        clip = result.clips()[-1]
        bones = [armature.data.bones.get(bone.name) for bone in result.bones]
        if armature.animation_data and armature.animation_data.action:  # Or Blender would drop it on saving.
            armature.animation_data.action.use_fake_user = True
        play(armature, make_action(clip, result, bones, self.place, frames_of(clip)))
        switch_to_keys(armature)
