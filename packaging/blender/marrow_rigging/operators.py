"""The add-on's commands. Each is one undo step, and changes nothing until Marrow has succeeded."""

import subprocess
import tempfile
from pathlib import Path

import bpy

from . import meshes
from .armature import apply_rig
from .program import Refusal, Run, find_program, own_environment
from .result import Result


def selected_meshes(context: bpy.types.Context) -> list[bpy.types.Object]:
    """The active one first."""
    chosen = [each for each in context.selected_objects if each.type == "MESH"]
    return sorted(chosen, key=lambda each: (each != context.view_layer.objects.active, each.name))


class Job:
    """Runs Marrow while Blender stays usable, or waits for it when a script calls the operator."""

    bl_options = {"REGISTER", "UNDO"}
    targets: list[bpy.types.Object]

    def arguments(self, context: bpy.types.Context, folder: Path) -> list[str]:
        """Writes the input, and sets `targets`."""
        raise NotImplementedError

    def apply(self, context: bpy.types.Context, result: Result) -> None:
        apply_rig(result, self.targets)

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        return bool(context.mode == "OBJECT" and selected_meshes(context))

    def start(self: bpy.types.Operator, context: bpy.types.Context) -> bool:
        self.scratch = tempfile.TemporaryDirectory(prefix="marrow-")
        folder = Path(self.scratch.name)
        try:
            find_program()
            self.run = Run([*self.arguments(context, folder), "-o", str(folder / "rig.glb")], folder)
            self.target_names = [each.name for each in self.targets]
        except (Refusal, OSError) as refusal:
            self.report({"ERROR"}, str(refusal))
            return False
        return True

    def finish(self: bpy.types.Operator, context: bpy.types.Context) -> set[str]:
        with self.scratch as folder:
            try:
                self.run.require_success()
                # The artist may have gone on working, and an undo makes every object anew.
                self.targets = [bpy.data.objects.get(name) for name in self.target_names]
                if None in self.targets or context.mode != "OBJECT":
                    raise Refusal("An object was renamed, deleted or being edited when Marrow finished. Try again.")
                self.apply(context, Result(Path(folder) / "rig.glb"))
            except Refusal as refusal:
                self.report({"ERROR"}, str(refusal).replace(folder + "/", ""))
                return {"CANCELLED"}
            for warning in self.run.warnings():
                self.report({"WARNING"}, warning.replace(folder + "/", ""))
        return {"FINISHED"}

    def execute(self, context: bpy.types.Context) -> set[str]:
        return self.finish(context) if self.start(context) else {"CANCELLED"}

    def invoke(self: bpy.types.Operator, context: bpy.types.Context, _event: bpy.types.Event) -> set[str]:
        if not self.start(context):
            return {"CANCELLED"}
        self.timer = context.window_manager.event_timer_add(0.1, window=context.window)
        context.window_manager.modal_handler_add(self)
        return {"RUNNING_MODAL"}

    def modal(self: bpy.types.Operator, context: bpy.types.Context, event: bpy.types.Event) -> set[str]:
        if event.type == "ESC":
            self.cancel(context)
            return {"CANCELLED"}
        if self.run.process.poll() is None:
            context.workspace.status_text_set(f"Marrow: {self.run.progress()}   (Esc cancels)")
            return {"PASS_THROUGH"}
        self.stop_watching(context)
        outcome: set[str] = self.finish(context)
        return outcome

    def stop_watching(self: bpy.types.Operator, context: bpy.types.Context) -> None:
        context.window_manager.event_timer_remove(self.timer)
        context.workspace.status_text_set(None)

    def cancel(self: bpy.types.Operator, context: bpy.types.Context) -> None:
        self.stop_watching(context)
        self.run.cancel()
        self.scratch.cleanup()


class Rig(Job, bpy.types.Operator):
    """Give the selected objects one skeleton, as one character"""

    bl_idname = "marrow.rig"
    bl_label = "Rig"

    def arguments(self, context: bpy.types.Context, folder: Path) -> list[str]:
        self.targets = selected_meshes(context)
        character = meshes.write_as_shown(folder / meshes.file_name(0, self.targets[0].name), self.targets)
        return ["rig", str(character), "--stance", "keep"]


class Learn(Job, bpy.types.Operator):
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

    def arguments(self, context: bpy.types.Context, folder: Path) -> list[str]:
        rest, *others = selected_meshes(context)
        self.targets = [rest]
        poses = [str(path) for path in meshes.write_poses(folder, self.source, rest, others)]
        if len(poses) < 2:
            raise Refusal("There is only one pose. Select the others too, and the rest pose last.")
        if self.source == "FRAMES":  # Cloth has no joints.
            return ["learn", *poses, "--rest", poses[0], "--joints", "free"]
        return ["rig", *poses, "--rest", poses[0], "--stance", "keep"]

    def apply(self, context: bpy.types.Context, result: Result) -> None:
        apply_rig(result, self.targets, meshes.frame_step(context.scene) if self.source == "FRAMES" else 1)
        if self.source == "FRAMES":
            modifier = self.targets[0].modifiers[-1]
            modifier.show_viewport = modifier.show_render = False
            self.report({"INFO"}, "Switch the Marrow modifier on in place of the simulation.")


class Transfer(Job, bpy.types.Operator):
    """Give the selected meshes a copy of the selected armature, fitted to them, with its actions"""

    bl_idname = "marrow.transfer"
    bl_label = "Transfer"

    def arguments(self, context: bpy.types.Context, folder: Path) -> list[str]:
        rigs = [each for each in context.selected_objects if each.type == "ARMATURE"]
        skinned = [each for each in context.view_layer.objects if rigs and each.find_armature() == rigs[0]]
        self.targets = [each for each in selected_meshes(context) if each not in skinned]
        if len(rigs) != 1 or not skinned or not self.targets:
            raise Refusal("Select one armature that moves a mesh, and the meshes that should get it.")
        source = meshes.write_glb(folder / "source.glb", rigs + skinned)
        target = meshes.write_as_shown(folder / meshes.file_name(0, self.targets[0].name), self.targets)
        return ["transfer", str(source), str(target)]


class Open(bpy.types.Operator):
    """Open a copy of the selection in Marrow's own window"""

    bl_idname = "marrow.open"
    bl_label = "Open in Marrow"

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        return Job.poll(context)

    def execute(self, context: bpy.types.Context) -> set[str]:
        try:
            program = find_program()
            copy = Path(tempfile.mkdtemp(dir=bpy.app.tempdir)) / "selection.glb"
            subprocess.Popen([program, meshes.write_glb(copy, context.selected_objects)], env=own_environment())
        except (Refusal, OSError) as refusal:
            self.report({"ERROR"}, str(refusal))
            return {"CANCELLED"}
        return {"FINISHED"}
