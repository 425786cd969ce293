"""Uses the add-on as an artist does, in a window, and goes on working while Marrow runs.
Blender needs --enable-event-simulate."""

import os
import sys
import traceback

import bpy
import numpy as np
from blender_scene import SAMPLE, clear_scene, install, load, select, shown


def start_rigging():
    clear_scene()
    person = load(SAMPLE / "mannequin.obj")
    select(person)
    assert bpy.ops.marrow.rig("INVOKE_DEFAULT") == {"RUNNING_MODAL"}
    return person


def until_done():
    while not bpy.ops.marrow.rig.poll():
        yield


def esc_and_a_move_do_no_harm():
    person = start_rigging()
    for value in ("PRESS", "RELEASE"):
        bpy.context.window.event_simulate("ESC", value)
    person.location, person.rotation_euler = (3, 0, 0), (0, 0, np.pi)
    yield from until_done()
    armature = person.find_armature()
    before = shown(person)
    armature.pose.bones["forearm.L"].rotation_quaternion = (0.8, 0.6, 0, 0)
    moved = np.linalg.norm(shown(person) - before, axis=1) > 0.01
    assert 0.02 < moved.mean() < 0.15 and (np.abs(before[moved, 0] - 2.4) < 0.4).all()
    assert np.linalg.norm(shown(person) - before, axis=1).max() < 0.6


def cancel_changes_nothing():
    person = start_rigging()
    bpy.ops.marrow.cancel()
    yield from until_done()
    assert list(bpy.data.objects) == [person] and not person.modifiers and not person.vertex_groups


def all_steps():
    install()
    yield from esc_and_a_move_do_no_harm()
    yield from cancel_changes_nothing()


def step(steps=all_steps()):
    try:
        with bpy.context.temp_override(window=bpy.context.window_manager.windows[0]):
            next(steps)
        return 0.1
    except StopIteration:
        os._exit(0)
    except Exception:
        traceback.print_exc()
        sys.stderr.flush()
        os._exit(1)


bpy.app.timers.register(step, first_interval=0.5)
