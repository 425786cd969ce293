"""Runs Marrow for an operator, which is one undo step and changes nothing until Marrow has succeeded."""

import os
import tempfile
from pathlib import Path
from typing import ClassVar

import bpy

from .program import Refusal, Run, find_program


def selected_meshes(context: bpy.types.Context) -> list[bpy.types.Object]:
    """The active one first."""
    chosen = [each for each in context.selected_objects if each.type == "MESH"]
    return sorted(chosen, key=lambda each: (each != context.view_layer.objects.active, each.name))


def redraw(context: bpy.types.Context) -> None:
    for area in context.screen.areas:
        area.tag_redraw()


class Job:
    """Blender stays usable meanwhile, unless a script calls the operator."""

    bl_options = {"REGISTER", "UNDO"}
    running: ClassVar[Run | None] = None

    def arguments(self, context: bpy.types.Context, folder: Path) -> list[str]:
        """Writes the input into the folder."""
        raise NotImplementedError

    def apply(self, context: bpy.types.Context, folder: Path) -> None:
        """Takes the output from it."""
        raise NotImplementedError

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        return bool(Job.running is None and context.mode == "OBJECT" and selected_meshes(context))

    def start(self: bpy.types.Operator, context: bpy.types.Context) -> bool:
        self.scratch = tempfile.TemporaryDirectory(prefix="marrow-")
        folder = Path(self.scratch.name)
        try:
            find_program()
            self.run = Run(self.arguments(context, folder), folder)
        except (Refusal, OSError) as refusal:
            self.scratch.cleanup()
            self.report({"ERROR"}, str(refusal))
            return False
        return True

    def finish(self: bpy.types.Operator, context: bpy.types.Context) -> set[str]:
        with self.scratch as folder:
            try:
                self.run.require_success()
                self.apply(context, Path(folder))
            except (Refusal, OSError) as refusal:
                self.report({"ERROR"}, str(refusal).replace(folder + os.sep, ""))
                return {"CANCELLED"}
            for warning in self.run.warnings():
                self.report({"WARNING"}, warning.replace(folder + os.sep, ""))
        return {"FINISHED"}

    def execute(self, context: bpy.types.Context) -> set[str]:
        return self.finish(context) if self.start(context) else {"CANCELLED"}

    def invoke(self: bpy.types.Operator, context: bpy.types.Context, _event: bpy.types.Event) -> set[str]:
        if not self.start(context):
            return {"CANCELLED"}
        Job.running = self.run
        self.timer = context.window_manager.event_timer_add(0.1, window=context.window)
        context.window_manager.modal_handler_add(self)
        redraw(context)
        return {"RUNNING_MODAL"}

    def modal(self: bpy.types.Operator, context: bpy.types.Context, event: bpy.types.Event) -> set[str]:
        """Takes no key, not even Esc: the artist goes on working, and means them for other tools."""
        if event.type != "TIMER":
            return {"PASS_THROUGH"}
        if self.run.is_cancelled:
            self.cancel(context)
            return {"CANCELLED"}
        is_done = self.run.process.poll() is not None
        if not is_done or context.mode != "OBJECT":
            doing = "Done, and waiting for Object Mode" if is_done else self.run.progress()
            context.workspace.status_text_set(f"Marrow: {doing}")
            return {"PASS_THROUGH"}
        self.stop_watching(context)
        outcome: set[str] = self.finish(context)
        return outcome

    def stop_watching(self: bpy.types.Operator, context: bpy.types.Context) -> None:
        Job.running = None
        context.window_manager.event_timer_remove(self.timer)
        if context.screen is not None:  # There is none while Blender quits.
            context.workspace.status_text_set(None)
            redraw(context)

    def cancel(self: bpy.types.Operator, context: bpy.types.Context) -> None:
        if Job.running is not None:
            self.stop_watching(context)
            self.run.cancel()
            self.scratch.cleanup()


class Cancel(bpy.types.Operator):
    """Stop Marrow, and change nothing"""

    bl_idname = "marrow.cancel"
    bl_label = "Cancel"

    def execute(self, _context: bpy.types.Context) -> set[str]:
        if Job.running is not None:
            Job.running.cancel()
        return {"FINISHED"}
