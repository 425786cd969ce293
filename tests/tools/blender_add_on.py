"""Installs the add-on in Blender and uses it: blender -b -P this -- ZIP MARROW"""

import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

import bpy
import numpy as np

ZIP, MARROW = sys.argv[sys.argv.index("--") + 1:]
scratch = tempfile.TemporaryDirectory()
SAMPLE = Path(scratch.name) / "sample"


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
    bpy.context.preferences.addons["marrow_rigging"].preferences.program = path


class AddOnTest(unittest.TestCase):
    def setUp(self):
        bpy.data.batch_remove(list(bpy.data.objects) + list(bpy.data.actions))
        bpy.context.scene.frame_set(1)
        use_program(MARROW)

    def foxes(self, *numbers):
        return [load(SAMPLE / "poses" / f"fox-{number}.obj") for number in numbers]

    def assert_plays(self, rest, frame, wanted):
        bpy.context.scene.frame_set(frame)
        self.assertLess(np.sqrt(((shown(rest) - wanted) ** 2).sum(1).mean()), 0.015)

    def test_rigs_the_artists_own_object_and_transfers_that(self):
        person = load(SAMPLE / "mannequin.obj")
        person.location, person.rotation_euler = (2, 1, 0), (0, 0, 0.4)
        person.data.materials.append(bpy.data.materials.new("coat"))
        person.shape_key_add(name="Basis")
        person.modifiers.new("Smooth", "SMOOTH")
        person.vertex_groups.new(name="head").add([0], 0.5, "ADD")
        select(person)
        before = shown(person)
        self.assertEqual(bpy.ops.marrow.rig(), {"FINISHED"})
        armature = person.find_armature()
        self.assertEqual([m.type for m in person.modifiers], ["SMOOTH", "ARMATURE"])
        self.assertEqual((person.data.materials[0].name, len(person.data.shape_keys.key_blocks)), ("coat", 1))
        self.assertEqual(person.vertex_groups["head (before)"].weight(0), 0.5)
        self.assertLess(np.abs(shown(person) - before).max(), 1e-4)
        armature.pose.bones["forearm.L"].rotation_quaternion = (0.8, 0.6, 0, 0)
        moved = np.linalg.norm(shown(person) - before, axis=1) > 0.01
        self.assertTrue(0.02 < moved.mean() < 0.1 and (before[moved, 0] > 2.2).all())

        armature.pose.bones["forearm.L"].rotation_quaternion = (1, 0, 0, 0)
        giant = load(SAMPLE / "mannequin.obj")
        giant.scale = (2, 2, 2)
        select(giant, armature)
        self.assertEqual(bpy.ops.marrow.transfer(), {"FINISHED"})
        heights = [each.data.bones["head"].head_local.z for each in (armature, giant.find_armature())]
        self.assertAlmostEqual(heights[1] / heights[0], 2, delta=0.06)

    def test_learns_from_objects_and_from_shape_keys(self):
        rest, *poses = self.foxes(1, 2, 4, 6)
        select(rest, *poses)
        wanted = shown(poses[1])
        self.assertEqual(bpy.ops.marrow.learn(source="OBJECTS"), {"FINISHED"})
        self.assert_plays(rest, 3, wanted)

        (keyed,) = self.foxes(1)
        for pose in [keyed, *poses]:
            keyed.shape_key_add().data.foreach_set("co", np.ravel([v.co for v in pose.data.vertices]))
        select(keyed)
        self.assertEqual(bpy.ops.marrow.learn(source="SHAPE_KEYS"), {"FINISHED"})
        self.assert_plays(keyed, 3, wanted)

    def test_learns_from_frames(self):
        bpy.ops.mesh.primitive_grid_add(x_subdivisions=24, y_subdivisions=24, size=1)
        cloth = bpy.context.object
        bend = cloth.modifiers.new("Bend", "SIMPLE_DEFORM")
        bpy.context.scene.frame_end = 8
        for frame, angle in ((1, 0), (8, 1.5)):
            bend.angle = angle
            bend.keyframe_insert("angle", frame=frame)
        bpy.context.scene.frame_set(7)
        wanted = shown(cloth)
        self.assertEqual(bpy.ops.marrow.learn(source="FRAMES"), {"FINISHED"})
        bend.show_viewport, cloth.modifiers[-1].show_viewport = False, True
        self.assert_plays(cloth, 7, wanted)

    def test_says_what_is_wrong_and_changes_nothing(self):
        select(*self.foxes(1, 1))
        with self.assertRaisesRegex(RuntimeError, "fox_1.*do not move"):
            bpy.ops.marrow.learn(source="OBJECTS")
        use_program(str(SAMPLE / "nothing"))
        with self.assertRaisesRegex(RuntimeError, "is no program"):
            bpy.ops.marrow.rig()
        self.assertEqual([each.type for each in bpy.data.objects], ["MESH", "MESH"])


subprocess.run([MARROW, "sample", SAMPLE], check=True)
bpy.ops.preferences.addon_install(filepath=ZIP)
bpy.ops.preferences.addon_enable(module="marrow_rigging")
if not unittest.main(argv=["add-on"], exit=False).result.wasSuccessful():
    raise RuntimeError("The add-on failed its tests.")
