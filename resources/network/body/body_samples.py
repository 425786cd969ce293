"""Turns a body into what the network learns from: another build, posed, fused, and seen as a scanner sees it."""

from __future__ import annotations

from typing import NamedTuple

import generated_bodies
import numpy as np
from generated_bodies import Rng
from standard_body import (JOINT, JOINTS, PARENTS, REGION_OF_BONE, REGION_TWINS, SEGMENTS, TWINS, Array, Body,
                           Kind, Skin, body_axes, offsets_from_segment, rotation, turn_between, unit, vector)

POINTS = 1280


class Sample(NamedTuple):
    points: Array
    normals: Array
    regions: Array
    joints: Array
    kind: int


def deformed(body: Body, linear: Array, shifts: Array | None = None) -> Body:
    """Linear blend skinning. `linear` has each bone's whole 3 x 3 map, and `shifts` moves joints in their parents."""
    joints = body.joints.copy()
    for bone, parent in enumerate(PARENTS):
        if parent >= 0:
            offset = body.joints[bone] - body.joints[parent] + (0 if shifts is None else shifts[bone])
            joints[bone] = joints[parent] + linear[parent] @ offset
    skin = body.skin
    blend = (skin.weights @ linear.reshape(-1, 9)).reshape(-1, 3, 3)
    points = (blend * skin.points[:, None]).sum(2) + skin.weights @ (joints - (linear * body.joints[:, None]).sum(2))
    areas = skin.areas * (skin.weights @ np.abs(np.linalg.det(linear)) ** (2 / 3))
    normals = unit((blend * skin.normals[:, None]).sum(2))
    return Body(body.kind, Skin(points, normals, areas, skin.weights, skin.regions),
                joints)


def rebuilt(rng: Rng, body: Body) -> Body:
    """Longer or shorter, stouter or thinner, limb by limb."""
    amount = rng.choice([0.3, 0.6, 1.2])
    groups = {"hips": "trunk", "waist": "trunk", "upper_arm": "arm", "forearm": "arm", "thigh": "leg", "shin": "leg"}
    stoutness = rng.normal(0.05, 0.15)
    factors: dict[str, Array] = {}
    linear = np.tile(np.eye(3), (len(JOINTS), 1, 1))
    for bone, end in SEGMENTS:
        name = JOINTS[bone].split(".")[0]
        length, girth = factors.setdefault(groups.get(name, name), amount * rng.normal([0, stoutness], [0.17, 0.17]))
        if name in ("head", "hand"):
            length = girth = 1.3 * length + 0.1 * amount
        along = unit(body.joints[end] - body.joints[bone])
        linear[bone] = np.exp(girth) * np.eye(3) + (np.exp(length) - np.exp(girth)) * np.outer(along, along)
    return deformed(body, linear)


def humanoid_turns(rng: Rng, body: Body) -> tuple[Array, Array]:
    u = rng.uniform
    style = rng.choice(["modelled", "relaxed", "active", "crouched", "bent"], p=[0.24, 0.26, 0.32, 0.1, 0.08])
    sway = {"modelled": 0.02, "relaxed": 0.09}.get(style, 0.2)
    turns, shifts = np.tile(np.eye(3), (len(JOINTS), 1, 1)), np.zeros((len(JOINTS), 3))
    stoop = {"crouched": u(0, 0.5), "bent": u(0.3, 0.9)}.get(style, 0)
    for bone in (1, 2, 3):
        turns[bone] = turns[bone - 1] @ rotation(rng.normal(0, sway, 3) * (1, 1.6, 0.8) + (stoop * (bone == 1), 0, 0))
    sit, seed = {"crouched": u(0.8, 2.1), "bent": u(0.5, 1.4)}.get(style, 0), rng.integers(1 << 30)
    for side, sign in (("L", 1), ("R", -1)):
        own = np.random.default_rng(seed) if style == "modelled" or rng.random() < 0.2 else rng
        u, flip = own.uniform, np.array([1, sign, sign])
        arm, leg = JOINT["upper_arm." + side], JOINT["thigh." + side]
        hangs = style == "relaxed" and own.random() < 0.6
        lift = (u(-1.0, 0.1) if style == "modelled" else u(-1.5, -1.1) if hangs else u(-1.45, 1.4))
        swing = u(-0.1, 0.25) if style == "modelled" else u(-0.7, 1.9)
        heading = vector(sign * np.cos(lift) * np.cos(swing), np.sin(lift), np.cos(lift) * np.sin(swing))
        level = turn_between(body.joints[arm + 1] - body.joints[arm], vector(sign, 0, 0))
        twist = rotation(vector(0 if style == "modelled" else u(-1.3, 1.1) * (0.5 if hangs else 1), 0, 0))
        upper = turns[1] @ turn_between(vector(sign, 0, 0), heading)
        bend = u(0, 0.35) if style == "modelled" or own.random() < 0.35 else u(0, 1 if hangs else 2.4)
        straight = turn_between(level @ (body.joints[arm + 2] - body.joints[arm + 1]), vector(sign, 0, 0))
        turns[arm] = upper @ level
        turns[arm + 1] = upper @ twist @ rotation(flip * (0, -bend, 0)) @ straight @ level
        turns[arm + 2] = turns[arm + 1] @ rotation(flip * own.normal(0, 0.1 + 1.5 * sway, 3))
        shifts[arm] = np.linalg.norm(body.joints[arm] - body.at("neck")) * max(0.0, lift) * vector(-0.1 * sign, 0.25, 0)
        is_calm = style in ("modelled", "relaxed")
        raised = sit + (u(-0.2, 0.3) * sway * 10 if style != "active" else u(-0.6, 1.6) * own.random() ** 0.5)
        knee = (u(0.9, 1.25) * sit if style == "crouched" else u(0, 4 * sway) if style != "active"
                else u(0, 2.2) * own.random())
        spread = u(-0.1, 0.15) if is_calm else u(-0.15, 0.6)
        turns[leg] = rotation(flip * (-raised, 0, 0)) @ rotation(flip * (0, own.normal(0.05, 1.5 * sway), spread))
        turns[leg + 1] = turns[leg] @ rotation(vector(knee, 0, 0))
        turns[leg + 2] = turns[leg + 3] = turns[leg + 1] @ rotation(flip * own.normal(0, 1.3 * sway, 3))
    return turns, shifts


def quadruped_turns(rng: Rng) -> Array:
    amount = rng.choice([0.1, 0.5, 1.0])
    turns = np.tile(np.eye(3), (len(JOINTS), 1, 1))
    for bone, parent in list(enumerate(PARENTS))[1:]:
        spread = (0.25, 0.3, 0.15) if bone == 1 else (0.4, 0.4, 0.2) if bone < 5 else (0.6, 0.1, 0.12)
        turns[bone] = turns[parent] @ rotation(amount * rng.normal(0, spread))
    return turns


def fused(body: Body, before: Body) -> Skin:
    """Without the skin that the pose has put inside another limb. `before` is the same body, not yet posed."""
    skin = body.skin
    hidden = np.zeros(len(skin.points), bool)
    for bone, end in SEGMENTS:
        own = (skin.weights[:, bone] > 0.7) & (skin.regions == REGION_OF_BONE[bone])
        if own.sum() > 8:
            offsets = offsets_from_segment(before.skin.points[own], *before.joints[[bone, end]])
            radius = np.sort((offsets ** 2).sum(1))[own.sum() // 3]
            hidden |= ((offsets_from_segment(skin.points, *body.joints[[bone, end]]) ** 2).sum(1) < radius) & (
                skin.weights[:, bone] < 0.05)
    return skin.where(~hidden)


def scanned(rng: Rng, skin: Skin) -> Skin:
    """With the faults of a scan: holes, and a piece of floor."""
    size = float(np.ptp(skin.points, axis=0).max())
    for _ in range(rng.integers(1, 5) if rng.random() < 0.2 else 0):
        centre = skin.points[rng.integers(len(skin.points))]
        skin = generated_bodies.without_capsule(skin, centre, centre, size * rng.uniform(0.02, 0.07))
    if rng.random() < 0.06:
        low, radius = skin.points[skin.points[:, 1].argmin()], size * rng.uniform(0.1, 0.3)
        floor = generated_bodies.flesh(rng, low, low + (0, 1e-3, 0), (radius, radius), "hips", "floor", (1, 0.03, 1))
        skin += floor
    return skin


def make_sample(rng: Rng, body: Body) -> Sample:
    kind = body.kind
    if kind != Kind.OTHER:
        before = generated_bodies.dressed(rng, rebuilt(rng, body))
        body = (deformed(before, *humanoid_turns(rng, before)) if kind == Kind.HUMANOID
                else deformed(before, quadruped_turns(rng)))
        body.skin = fused(body, before)
    skin = scanned(rng, body.skin)
    axes = np.eye(3) if kind == Kind.OTHER else body_axes(kind, body.joints)
    if kind == Kind.OTHER or rng.random() < 0.13:
        # What a search for the upright meets on its way: mostly quarter turns and half turns.
        wrong = rotation(np.eye(3)[rng.choice(3, p=[0.25, 0.55, 0.2])] * rng.choice([-0.5, 0.5, 1, 1]) * np.pi)
        if rng.random() < (0.8 if kind == Kind.OTHER else 0.3):
            second = rotation(np.eye(3)[rng.integers(3)] * rng.integers(4) * np.pi / 2) @ wrong
            wrong = second if np.trace(second) < 2 or kind == Kind.OTHER else wrong
        axes, kind = wrong @ axes, Kind.OTHER
    axes = rotation(rng.normal(0, rng.choice([0.06, 0.15, 0.33]), 3) * (0.8, 1.3, 0.8)) @ axes
    chosen = np.argsort(rng.exponential(size=len(skin.areas)) / skin.areas)[:POINTS]
    if len(chosen) < POINTS or rng.random() < 0.5:
        chosen = rng.choice(len(skin.areas), POINTS, p=skin.areas / skin.areas.sum())
    points, normals, regions, joints = skin.points[chosen], skin.normals[chosen], skin.regions[chosen], body.joints
    centre = points.mean(0)
    scale = np.exp(rng.normal(0, 0.04, 3)) / np.sqrt(((points - centre) ** 2).sum(1).mean())
    points, joints, normals = (points - centre) @ axes.T * scale, (joints - centre) @ axes.T * scale, normals @ axes.T
    points += rng.normal(0, 0.006, points.shape)
    normals = unit(normals + rng.normal(0, rng.uniform(0, 0.3), normals.shape)) * (rng.random() > 0.04)
    if rng.random() < 0.5:
        points, normals, joints = points * (-1, 1, 1), normals * (-1, 1, 1), joints[TWINS] * (-1, 1, 1)
        regions = REGION_TWINS[regions]
    return Sample(points.astype(np.float32), normals.astype(np.float32), regions, joints.astype(np.float32), kind)


def random_sample(rng: Rng, families: dict[str, list[Body]]) -> Sample:
    """Draws a kind, then a family or a generated body, then one of the family."""
    kind = Kind(rng.choice(3, p=[0.07, 0.7, 0.23]))
    makers = {Kind.OTHER: (generated_bodies.many_legged, 0.25), Kind.HUMANOID: (generated_bodies.humanoid, 0.1),
              Kind.QUADRUPED: (generated_bodies.quadruped, 0.3)}
    make, chance = makers[kind]
    if rng.random() < chance:
        return make_sample(rng, make(rng))
    names = [name for name, bodies in families.items() if bodies[0].kind == kind]
    # Realistic people are what scanners see, and their weights are an artist's.
    shares = np.array([len(families[name]) ** 0.5 * (4 if name == "people" else 1) for name in names])
    bodies = families[names[rng.choice(len(names), p=shares / shares.sum())]]
    return make_sample(rng, bodies[rng.integers(len(bodies))])
