"""Gives a body another build and a pose."""

from __future__ import annotations

import numpy as np
from standard_body import (JOINT, JOINTS, PARENTS, REGION, REGION_OF_BONE, SEGMENTS, Array, Body, Kind, Rng, Skin,
                           pick, rotation, squared_distances_to_bones, turn_between, unit, vector)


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
    return Body(body.kind, Skin(points, normals, areas, skin.weights, skin.regions), joints)


def rebuilt(rng: Rng, body: Body) -> Body:
    """Longer or shorter, stouter or thinner, limb by limb."""
    amount = rng.choice([0.15, 0.5, 1.2])
    groups = {"hips": "trunk", "waist": "trunk", "upper_arm": "arm", "forearm": "arm", "thigh": "leg", "shin": "leg"}
    stoutness = rng.normal(0.05, 0.15)
    factors: dict[str, Array] = {}
    has_small_head = np.linalg.norm(body.at("head_tip") - body.at("head")) < 0.25 * np.ptp(body.skin.points[:, 1])
    if has_small_head and rng.random() < 0.2:  # As a chibi or a dwarf.
        factors = {"head": np.full(2, rng.uniform(0, 0.7)), "leg": rng.uniform([-0.7, 0], [-0.2, 0.3]),
                   "arm": rng.uniform([-0.4, -0.1], [0, 0.4]), "trunk": rng.uniform([-0.3, 0], [0, 0.4])}
    linear = np.tile(np.eye(3), (len(JOINTS), 1, 1))
    for bone, end in SEGMENTS:
        name = JOINTS[bone].split(".")[0]
        length, girth = factors.setdefault(groups.get(name, name), amount * rng.normal([0, stoutness], [0.17, 0.17]))
        if name in ("head", "hand"):
            length = girth = 1.3 * length + 0.1 * amount
        along = unit(body.joints[end] - body.joints[bone])
        linear[bone] = np.exp(girth) * np.eye(3) + (np.exp(length) - np.exp(girth)) * np.outer(along, along)
    return deformed(body, linear)


def lowest_lift(body: Body) -> float:
    """The angle below level at which the left arm meets the trunk or the skirt."""
    skin, shoulder = body.skin, body.at("upper_arm.L")
    offsets = (skin.points[np.isin(skin.regions, [REGION["torso"], REGION["skirt"]])] - shoulder)[:, :2]
    reaches = np.linalg.norm(offsets, axis=1) / np.linalg.norm(body.at("hand_tip.L") - shoulder)
    met = offsets[(reaches > 0.5) & (reaches < 1) & (offsets[:, 1] < 0) & (offsets[:, 0] > 0)]
    return float(np.percentile(np.arctan2(met[:, 1], met[:, 0]), 90)) if len(met) > 5 else -np.pi / 2


def humanoid_turns(rng: Rng, body: Body) -> tuple[Array, Array]:
    u = rng.uniform
    style = pick(rng, modelled=0.37, hunched=0.06, relaxed=0.24, active=0.21, crouched=0.07, bent=0.05)
    sway = {"modelled": 0.012, "hunched": 0.03, "relaxed": 0.08}.get(style, 0.2)
    turns, shifts = np.tile(np.eye(3), (len(JOINTS), 1, 1)), np.zeros((len(JOINTS), 3))
    stoop = {"crouched": u(0, 0.5), "bent": u(0.3, 0.9), "hunched": u(0.1, 0.6)}.get(style, 0)
    for bone, nod in ((1, stoop), (2, 0), (3, -stoop * (style == "hunched"))):
        turns[bone] = turns[bone - 1] @ rotation(rng.normal(0, sway, 3) * (1, 1.6, 0.8) + (nod, 0, 0))
    sit = {"crouched": u(0.8, 2.1), "bent": u(0.5, 1.4), "hunched": u(0.1, 0.7)}.get(style, 0)
    seed, lowest = rng.integers(1 << 30), lowest_lift(body)
    is_modelled = style in ("modelled", "hunched")
    for side, sign in (("L", 1), ("R", -1)):
        own = np.random.default_rng(seed) if is_modelled or rng.random() < 0.2 else rng
        u, flip = own.uniform, np.array([1, sign, sign])
        arm, leg = JOINT["upper_arm." + side], JOINT["thigh." + side]
        hangs = style == "relaxed" and own.random() < 0.6
        lift = min(u(-1.35, 0.6), u(-0.1, 0.1)) if is_modelled else u(-1.5, -1.1) if hangs else u(-1.45, 1.4)
        lift = max(lift, min(lowest - u(0, 0.15), -0.3))
        swing = u(-0.1, 0.3) * u() if style == "modelled" else u(0, 0.7) if is_modelled else u(-0.7, 1.9)
        heading = vector(sign * np.cos(lift) * np.cos(swing), np.sin(lift), np.cos(lift) * np.sin(swing))
        level = turn_between(body.joints[arm + 1] - body.joints[arm], vector(sign, 0, 0))
        twist = rotation(vector(0 if style == "modelled" else u(-1.3, 1.1) * (0.5 if hangs else 1), 0, 0))
        upper = turns[1] @ turn_between(vector(sign, 0, 0), heading)
        bend = (u(-0.8, 0.8) * u() + 0.1 if style == "modelled" else u(0, 0.35) if own.random() < 0.35
                else u(0, 1 if hangs or is_modelled else 2.4))
        straight = turn_between(level @ (body.joints[arm + 2] - body.joints[arm + 1]), vector(sign, 0, 0))
        turns[arm] = upper @ level
        turns[arm + 1] = upper @ twist @ rotation(flip * (0, -max(bend, 0), 0)) @ straight @ level
        turns[arm + 2] = turns[arm + 1] @ rotation(flip * own.normal(0, 0.1 + 1.5 * sway, 3))
        shifts[arm] = np.linalg.norm(body.joints[arm] - body.at("neck")) * max(0.0, lift) * vector(-0.1 * sign, 0.25, 0)
        is_calm = is_modelled or style == "relaxed"
        raised = sit + (u(-0.2, 0.3) * sway * 10 if style != "active" else u(-0.6, 1.6) * own.random() ** 0.5)
        knee = {"crouched": u(0.9, 1.25) * sit, "hunched": u(1.2, 2) * sit, "active": u(0, 2.2) * u()}.get(
            style, u(0, 4 * sway))
        spread = u(-0.1, 0.3) * u() + 0.3 * sit if is_calm else u(-0.15, 0.6)
        turns[leg] = rotation(flip * (-raised, 0, 0)) @ rotation(flip * (0, own.normal(0.05, 1.5 * sway), spread))
        turns[leg + 1] = turns[leg] @ rotation(vector(knee, 0, 0))
        turns[leg + 2] = turns[leg + 3] = (turns[0] if style == "hunched" else turns[leg + 1]) @ rotation(
            flip * own.normal(0, 1.3 * sway, 3))
    return turns, shifts


def quadruped_turns(rng: Rng) -> Array:
    u, amount = rng.uniform, rng.choice([0.05, 0.4, 1.0], p=[0.4, 0.35, 0.25])
    rise, fold = u(0.4, 1), u(0.6, 1)
    folded = {"thigh": -fold, "shin": 1.9 * fold, "foot": -2.3 * fold}
    pitches: dict[str, dict[str, float]] = {
        "standing": {},
        "seated": {"hips": -rise, "head": rise, "upper_arm": rise, "thigh": rise - 1.3 * fold, "shin": 2.2 * fold,
                   "foot": -2.3 * fold},
        "lying": folded | {"upper_arm": 0.5 * fold, "forearm": -1.9 * fold},
        "rearing": {"hips": -rise, "head": 0.7 * rise, "thigh": 0.7 * rise, "upper_arm": -0.5 * fold,
                    "forearm": 1.3 * fold}}
    pitch = pitches[pick(rng, standing=0.82, seated=0.08, lying=0.06, rearing=0.04)]
    turns = np.tile(np.eye(3), (len(JOINTS), 1, 1))
    for bone, parent in enumerate(PARENTS):
        spread = 0 if bone == 0 else (0.25, 0.3, 0.15) if bone == 1 else (0.4, 0.4, 0.2) if bone < 5 else (
            0.6, 0.1, 0.12)
        turn = rotation(amount * (0.3 if pitch else 1) * rng.normal(0, spread, 3)
                        + (pitch.get(JOINTS[bone].split(".")[0], 0), 0, 0))
        turns[bone] = turn if parent < 0 else turns[parent] @ turn
    return turns


def fused(body: Body, before: Body) -> Skin:
    """Without the skin that the pose has put inside another limb. `before` is the same body, not yet posed."""
    skin, bones = body.skin, np.array(SEGMENTS)[:, 0]
    at_rest, in_pose = squared_distances_to_bones(before), squared_distances_to_bones(body)
    weights = skin.weights[:, bones].T
    own = (weights > 0.7) & (skin.regions == REGION_OF_BONE[bones, None])
    radii = np.array([np.sort(row[mask])[mask.sum() // 3] if mask.any() else 0 for row, mask in zip(at_rest, own)])
    return skin.where(~((in_pose < np.minimum(radii[:, None], 0.7 * at_rest)) & (weights < 0.05)).any(0))


def posed(rng: Rng, body: Body) -> Body:
    turns = humanoid_turns(rng, body) if body.kind == Kind.HUMANOID else (quadruped_turns(rng), None)
    moved = deformed(body, *turns)
    return Body(body.kind, fused(moved, body), moved.joints)
