"""What the add-on's tests share. Blender runs them as: blender -P TEST -- ZIP MARROW"""

import subprocess
import sys
import tempfile
from pathlib import Path

import bpy
import numpy as np

ZIP, MARROW = sys.argv[sys.argv.index("--") + 1:]
scratch = tempfile.TemporaryDirectory()
SAMPLE = Path(scratch.name) / "sample"
HAS_EXTENSIONS = bpy.app.version >= (4, 2)
ADD_ON = "bl_ext.user_default.marrow_rigging" if HAS_EXTENSIONS else "marrow_rigging"


def load(path):
    rows = [line.split() for line in path.read_text().splitlines()]
    points = [(float(r[1]), -float(r[3]), float(r[2])) for r in rows if r and r[0] == "v"]
    faces = [[int(corner.split("/")[0]) - 1 for corner in r[1:]] for r in rows if r and r[0] == "f"]
    mesh = bpy.data.meshes.new(path.stem)
    mesh.from_pydata(points, [], faces)
    made = bpy.data.objects.new(path.stem, mesh)
    bpy.context.collection.objects.link(made)
    return made


def select(*objects):
    bpy.context.view_layer.update()
    for each in bpy.context.view_layer.objects:
        each.select_set(each in objects)
    bpy.context.view_layer.objects.active = objects[0]


def shown(each):
    evaluated = each.evaluated_get(bpy.context.evaluated_depsgraph_get())
    return np.array([evaluated.matrix_world @ vertex.co for vertex in evaluated.data.vertices])


def use_program(path):
    bpy.context.preferences.addons[ADD_ON].preferences.program = path


def clear_scene():
    bpy.data.batch_remove(list(bpy.data.objects) + list(bpy.data.actions))
    bpy.context.scene.frame_set(1)
    bpy.context.scene.property_unset("marrow")
    use_program(MARROW)


def install():
    """As an extension, where Blender has those."""
    subprocess.run([MARROW, "sample", SAMPLE], check=True)
    if HAS_EXTENSIONS:
        bpy.ops.extensions.package_install_files(filepath=ZIP, repo="user_default", enable_on_install=True)
    else:
        bpy.ops.preferences.addon_install(filepath=ZIP)
        bpy.ops.preferences.addon_enable(module=ADD_ON)
