"""Installs the add-on in Blender and uses it as a script would."""

import subprocess
import unittest
from pathlib import Path
from unittest import mock

import bpy
import numpy as np
from blender_scene import MARROW, SAMPLE, clear_scene, install, load, select, shown, use_program
from mathutils import Vector


def joint(armature, name):
    bpy.context.view_layer.update()
    return armature.matrix_world @ armature.pose.bones[name].head


def rigged_person(**options):
    person = load(SAMPLE / "mannequin.obj")
    for name, value in options.items():
        setattr(bpy.context.scene.marrow, name, value)
    select(person)
    assert bpy.ops.marrow.rig() == {"FINISHED"}
    return person, person.find_armature()


class AddOnTest(unittest.TestCase):
    def setUp(self):
        clear_scene()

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

    def test_rigging_a_posed_character_again_replaces_its_armature(self):
        person, first = rigged_person(fingers="off", twist_bones=True)
        self.assertIn("forearm_twist_01.L", first.data.bones)
        self.assertNotIn("index_01.L", first.data.bones)
        at_rest, wrist = shown(person), joint(first, "hand.L")
        first.pose.bones["upper_arm.L"].rotation_quaternion = (0.8, 0.6, 0, 0)
        select(person)
        bpy.ops.marrow.rig()
        second = person.find_armature()
        self.assertEqual(([m.object for m in person.modifiers], person.parent), ([second], second))
        self.assertNotEqual(first, second)
        self.assertLess(np.abs(shown(person) - at_rest).max(), 1e-4)
        self.assertLess((joint(second, "hand.L") - wrist).length, 1e-3)

    def test_a_moved_marker_moves_its_joint(self):
        person = load(SAMPLE / "mannequin.obj")
        person.location, person.scale = (1, 2, 0), (2, 2, 2)
        select(person)
        bpy.ops.marrow.add_markers()
        knee = bpy.data.objects["left knee"]
        knee.location.z -= 0.06
        select(person)
        bpy.ops.marrow.rig()
        self.assertLess((joint(person.find_armature(), "shin.L") - knee.matrix_world.translation).length, 0.01)

    def test_controls_reach_and_a_motion_plays(self):
        person, armature = rigged_person()
        armature.location, armature.rotation_euler = (1, 0, 0), (0, 0, 1)
        select(person)
        at_rest = shown(person)
        bpy.ops.marrow.add_controls()
        self.assertLess(np.abs(shown(person) - at_rest).max(), 0.01)
        for top, hinge, end in (("upper_arm", "forearm", "hand"), ("thigh", "shin", "foot")):
            for side in (".L", ".R"):
                target, pole = armature.pose.bones[f"{end}_ik{side}"], joint(armature, f"{hinge}_pole{side}")
                before = (joint(armature, hinge + side) - pole).length
                nearer = 0.3 * (armature.data.bones[top + side].head_local - target.bone.head_local)
                target.location = target.bone.matrix_local.to_3x3().inverted() @ nearer
                self.assertLess((joint(armature, end + side) - joint(armature, target.name)).length, 1e-3)
                self.assertLess((joint(armature, hinge + side) - pole).length, before - 0.05)

        self.assertEqual(bpy.ops.marrow.add_motion(motion="walk"), {"FINISHED"})
        start = joint(armature, "hips")
        bpy.context.scene.frame_set(20)
        forward = armature.matrix_world.to_3x3() @ Vector((0, -1, 0))
        self.assertGreater((joint(armature, "hips") - start).dot(forward), 0.5)
        self.assertLess((joint(armature, "foot.L") - joint(armature, "hips")).length, 1)
        self.assertAlmostEqual(shown(person)[:, 2].min(), 0, delta=0.02)

    def test_half_a_body_with_a_mirror_opens_whole_and_its_rig_comes_back(self):
        person = load(SAMPLE / "mannequin.obj")
        select(person)
        bpy.ops.object.mode_set(mode="EDIT")
        bpy.ops.mesh.select_all(action="SELECT")
        bpy.ops.mesh.bisect(plane_co=(0, 0, 0), plane_no=(1, 0, 0), clear_inner=True)
        bpy.ops.object.mode_set(mode="OBJECT")
        person.modifiers.new("Mirror", "MIRROR")
        projects, real = [], subprocess.Popen

        def without_window(command, **options):
            return projects.append(command[1]) if len(command) == 2 else real(command, **options)

        with mock.patch("subprocess.Popen", without_window):
            self.assertEqual(bpy.ops.marrow.open(), {"FINISHED"})
        person.location.y = 3
        select(person)
        self.assertEqual(bpy.ops.marrow.bring_back(filepath=str(projects[0])), {"FINISHED"})
        left, right = (joint(person.find_armature(), "hand" + side) for side in (".L", ".R"))
        self.assertTrue(left.x > 0.3 and right.x < -0.3 and abs(left.y - 3) < 0.2)

        moved = Path(projects[0]).with_suffix(".glb")
        subprocess.run([MARROW, "convert", projects[0], "--unit", "ft", "-o", moved], check=True)
        select(person)
        with self.assertRaisesRegex(RuntimeError, "does not lie on"):
            bpy.ops.marrow.bring_back(filepath=str(moved))

    def test_learns_from_objects_and_from_shape_keys(self):
        rest, *poses = self.foxes(1, 2, 4, 6)
        select(rest, *poses)
        wanted = shown(poses[1])
        self.assertEqual(bpy.ops.marrow.learn(source="OBJECTS"), {"FINISHED"})
        self.assert_plays(rest, 3, wanted)

        (keyed,) = self.foxes(1)
        for pose in [keyed, *poses]:
            key = keyed.shape_key_add(from_mix=False)
            key.value = 0  # Blender 5 switches a new one on.
            key.data.foreach_set("co", np.ravel([v.co for v in pose.data.vertices]))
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


install()
if not unittest.main(argv=["add-on"], exit=False).result.wasSuccessful():
    raise RuntimeError("The add-on failed its tests.")
