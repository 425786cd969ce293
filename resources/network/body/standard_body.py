"""The joints and skin regions that the body network finds, in the order of core/anatomy/body_joints.h."""

from __future__ import annotations

from dataclasses import dataclass
from enum import IntEnum
from typing import Any, TypeAlias

import numpy as np

Array: TypeAlias = "np.ndarray[Any, Any]"
Rng: TypeAlias = np.random.Generator

TRUNK = ["hips", "waist", "neck", "head", "head_tip"]
ARM = ["upper_arm", "forearm", "hand", "hand_tip"]
LEG = ["thigh", "shin", "foot", "toes", "toe_tip"]
JOINTS = TRUNK + [f"{name}.{side}" for side in "LR" for name in ARM + LEG]
JOINT = {name: index for index, name in enumerate(JOINTS)}
PARENTS = [-1, 0, 1, 2, 3, 1, 5, 6, 7, 0, 9, 10, 11, 12, 1, 14, 15, 16, 0, 18, 19, 20, 21]
TWINS = [JOINT[name.translate(str.maketrans("LR", "RL"))] for name in JOINTS]
SEGMENTS = [(index, index + 1) for index, name in enumerate(JOINTS) if "tip" not in name]
"""Each bone, from its own joint to the next."""

LIMB_REGIONS = ["upper_arm", "forearm", "hand", "thigh", "shin", "foot"]
REGIONS = (["torso", "head"] + [f"{name}.{side}" for side in "LR" for name in LIMB_REGIONS]
           + ["hair", "skirt", "prop", "tail", "wing", "ear", "floor"])
REGION = {name: index for index, name in enumerate(REGIONS)}
UNLABELLED = -1
REGION_TWINS = np.array([REGION[name.translate(str.maketrans("LR", "RL"))] for name in REGIONS] + [UNLABELLED])
REGION_OF_BONE = np.array([REGION.get(name.replace("toes", "foot"), REGION["torso"]) for name in JOINTS])


class Kind(IntEnum):
    NOTHING = 0  # Also any body that is not upright and facing +Z.
    HUMANOID = 1
    QUADRUPED = 2
    CREATURE = 3  # Its skin has regions, but it has no standard joints.

    def has_joints(self) -> bool:
        return self in (Kind.HUMANOID, Kind.QUADRUPED)


@dataclass
class Skin:
    """Points on the visible surface."""

    points: Array
    normals: Array
    areas: Array
    weights: Array
    """Points x joints."""
    regions: Array

    def where(self, chosen: Array) -> Skin:
        return Skin(self.points[chosen], self.normals[chosen], self.areas[chosen], self.weights[chosen],
                    self.regions[chosen])

    def __add__(self, other: Skin) -> Skin:
        return Skin(*(np.concatenate(pair) for pair in zip(vars(self).values(), vars(other).values())))


@dataclass
class Body:
    """A character that stands Y up and faces +Z."""

    kind: Kind
    skin: Skin
    joints: Array

    def at(self, name: str) -> Array:
        return self.joints[JOINT[name]]


def both_sides(at: dict[str, Array]) -> Array:
    """All the joints, from those of the trunk and the left side."""
    return np.array([at[name.split(".")[0]] * (-1 if name.endswith("R") else 1, 1, 1) for name in JOINTS])


def pick(rng: Rng, **chances: float) -> str:
    return list(chances)[int(np.searchsorted(np.cumsum(list(chances.values()))[:-1], rng.random()))]


def log_uniform(rng: Rng, low: float, high: float) -> float:
    return float(low * (high / low) ** rng.random())


def unit(vectors: Array) -> Array:
    return vectors / (np.sqrt((vectors * vectors).sum(-1, keepdims=True)) + 1e-12)


def vector(x: float, y: float, z: float) -> Array:
    return np.array([x, y, z], np.float32)


def rotation(axis_angle: Array) -> Array:
    angle = float(np.linalg.norm(axis_angle))
    x, y, z = axis_angle / (angle + 1e-12)
    cross = np.array([[0, -z, y], [z, 0, -x], [-y, x, 0]])
    return np.eye(3) + np.sin(angle) * cross + (1 - np.cos(angle)) * cross @ cross


def turn_between(start: Array, end: Array) -> Array:
    (a, b, c), (x, y, z) = unit(start), unit(end)
    axis = np.array([b * z - c * y, c * x - a * z, a * y - b * x])
    return rotation(unit(axis) * np.arctan2(np.linalg.norm(axis), a * x + b * y + c * z))


def offsets_from_segment(points: Array, start: Array, end: Array) -> Array:
    along = end - start
    place = np.clip((points - start) @ along / (along @ along + 1e-12), 0, 1)
    return points - start - place[:, None] * along


def squared_distances_to_bones(body: Body) -> Array:
    """Segments x points."""
    starts, ends = body.joints[np.array(SEGMENTS).T].astype(np.float32)
    points, along = body.skin.points.T.astype(np.float32), ends - starts
    squares = (along * along).sum(1, keepdims=True) + 1e-12
    dots = along @ points - (along * starts).sum(1, keepdims=True)
    places = np.clip(dots / squares, 0, 1)
    to_starts = (points * points).sum(0) - 2 * starts @ points + (starts * starts).sum(1, keepdims=True)
    return to_starts + places * (places * squares - 2 * dots)


def soften_joints(body: Body) -> None:
    """Skin that follows one bone gives up to half of its weight to the next, within about a radius of their joint."""
    skin = body.skin
    rows = np.flatnonzero(skin.weights.max(1) == 1)
    bones = skin.weights[rows].argmax(1)
    offsets, along = skin.points[rows] - body.joints[bones], body.joints[bones + 1] - body.joints[bones]
    heights = (offsets * unit(along)).sum(1)
    radii = np.linalg.norm(offsets - heights[:, None] * unit(along), axis=1) + 1e-9
    is_last = np.array(["tip" in name for name in JOINTS])[bones + 1]
    for others, distances, has_none in ((np.array(PARENTS)[bones], heights, bones == 0),
                                        (bones + 1, np.linalg.norm(along, axis=1) - heights, is_last)):
        shares = np.clip(0.5 - 0.6 * distances / radii, 0, 0.5) * ~has_none
        skin.weights[rows, others] += shares
        skin.weights[rows, bones] -= shares


def body_axes(kind: Kind, joints: Array) -> Array:
    """Rows for left, up and front, in any pose. core/anatomy/body_joints.cpp does the same."""
    def across(name: str) -> Array:
        return unit(joints[JOINT[name + ".L"]] - joints[JOINT[name + ".R"]])

    hips, neck = joints[JOINT["hips"]], joints[JOINT["neck"]]
    left = across("thigh") + across("upper_arm")
    if kind == Kind.QUADRUPED:
        front = unit(joints[JOINT["upper_arm.L"]] + joints[JOINT["upper_arm.R"]] - 2 * hips)
        up = unit(np.cross(front, left))
    else:
        up = unit(unit(neck - hips) + 0.7 * unit(2 * hips - joints[JOINT["foot.L"]] - joints[JOINT["foot.R"]]))
        front = unit(np.cross(left, up))
    return np.array([np.cross(up, front), up, front])
