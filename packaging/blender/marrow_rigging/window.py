"""Takes a character to Marrow's own window, and brings its rig back."""

import shutil
import subprocess
import tempfile
from pathlib import Path
from typing import ClassVar

import bpy

from . import meshes
from .armature import with_skins
from .job import Job, selected_meshes
from .markers import marker_flags
from .operators import RiggingJob
from .program import find_program, own_environment
from .settings import rigging_flags
from .snapshot import Snapshot


class Open(Job, bpy.types.Operator):
    """Open the selection in Marrow's own window, rigged. Save it there, and then use Bring Back"""

    bl_idname = "marrow.open"
    bl_label = "Open in Marrow"
    last: ClassVar[tuple[Path, Snapshot] | None] = None

    def arguments(self, context: bpy.types.Context, folder: Path) -> list[str]:
        targets = selected_meshes(context)
        armature = targets[0].find_armature()
        objects = with_skins(armature) if armature else targets
        self.snapshot = Snapshot.of(targets)
        copy = str(meshes.write_glb(folder / f"{meshes.plain_name(targets[0].name)}.glb", objects))
        flags = [] if armature else [*rigging_flags(context.scene), *marker_flags(targets, folder)]
        return ["convert" if armature else "rig", copy, *flags, "-o", str(folder / "project.marrow")]

    def apply(self, context: bpy.types.Context, folder: Path) -> None:
        project = Path(tempfile.mkdtemp(dir=bpy.app.tempdir)) / f"{meshes.plain_name(self.snapshot.names[0])}.marrow"
        shutil.move(folder / "project.marrow", project)
        subprocess.Popen([find_program(), project], env=own_environment())
        Open.last = project, self.snapshot


class BringBack(RiggingJob, bpy.types.Operator):
    """Give the selected objects the rig of a project that was saved in Marrow"""

    bl_idname = "marrow.bring_back"
    bl_label = "Bring Back"
    # Blender's file browser looks for these names.
    __annotations__ = {
        "filepath": bpy.props.StringProperty(subtype="FILE_PATH"),
        "filter_glob": bpy.props.StringProperty(default="*.marrow;*.glb;*.fbx", options={"HIDDEN"}),
    }

    def invoke(self: bpy.types.Operator, context: bpy.types.Context, _event: bpy.types.Event) -> set[str]:
        if Open.last is not None:
            self.filepath = str(Open.last[0])
        context.window_manager.fileselect_add(self)
        return {"RUNNING_MODAL"}

    def command(self, context: bpy.types.Context, folder: Path) -> list[str]:
        self.snapshot = Snapshot.of(selected_meshes(context))
        if Open.last is not None and set(Open.last[1].names) == set(self.snapshot.names):
            self.snapshot = Open.last[1]  # They may have been moved since.
        return ["convert", bpy.path.abspath(self.filepath)]
