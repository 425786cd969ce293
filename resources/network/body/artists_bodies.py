"""Reads artists' characters, and puts their joints and weights onto the standard body."""

from __future__ import annotations

import csv
import json
import re
from pathlib import Path
from typing import Iterator

import numpy as np
from standard_body import (JOINT, JOINTS, REGION, REGION_OF_BONE, SEGMENTS, UNLABELLED, Array, Body, Kind, Skin,
                           offsets_from_segment, unit, vector)

SKIN_POINTS = 3600

HUMANOID_NAMES = {
    "neck": "neck_01|Neck", "head": "head|Head",
    "upper_arm": "upperarm_{s}|UpperArm.{S}|{Side}Arm|Arm_{S}|ArmUpper.{S}",
    "forearm": "lowerarm_{s}|LowerArm.{S}|{Side}ForeArm|Forearm_{S}|ArmLower.{S}",
    "hand": "hand_{s}|Wrist.{S}|Palm.{S}|Fist.{S}|{Side}Hand|Hand_{S}|Hand.{S}",
    "thigh": "thigh_{s}|UpperLeg.{S}|{Side}UpLeg|Leg_{S}|LegUpper.{S}",
    "shin": "calf_{s}|LowerLeg.{S}|{Side}Leg|Shin_{S}|LegLower.{S}",
    "foot": "foot_{s}|Foot.{S}|{Side}Foot|Foot_{S}", "toes": "ball_{s}|{Side}ToeBase"}
QUADRUPED_NAMES = {
    "neck": "Neck1|Spine_3|Shoulders", "head": "Head",
    "upper_arm": "FrontUpperLeg.{S}|Front_Leg_Upper_{S}|FrontUpLeg.{S}",
    "forearm": "FrontLowerLeg.{S}|Front_Leg_Lower_{S}|FrontLowLeg.{S}",
    "hand": "IKFrontLeg.{S}|Front_Leg_Ankle_{S}|FrontFoot.{S}",
    "thigh": "Back_Leg_Upper_{S}|BackLeg.{S}", "shin": "BackUpperLeg.{S}|Back_Leg_Lower_{S}|BackUpLeg.{S}",
    "foot": "BackLowerLeg.{S}|Back_Leg_Ankle_{S}|BackLowLeg.{S}",
    "toes": "IKBackLeg.{S}|Back_Leg_Foot_{S}|BackFoot.{S}"}
NO_STANDARD_BODY = {"blob", "fish", "bird", "snake_tentacle", "insect_spider", "monster_flying", "monster_other",
                    "dinosaur"}


def read_ply(path: Path) -> tuple[Array, Array]:
    header, data = path.read_bytes().split(b"end_header\n", 1)
    count = int(header.split(b"element vertex ")[1].split()[0])
    faces = np.frombuffer(data[12 * count:], np.dtype([("size", "u1"), ("vertices", "<i4", 3)]))
    return np.frombuffer(data, "<f4", 3 * count).reshape(-1, 3), faces["vertices"]


def visible_skin(positions: Array, faces: Array, rng: np.random.Generator) -> tuple[Skin, Array]:
    """Points that can be seen from outside, by depth images, and the vertex nearest to each."""
    dense, pixels, views = 150_000, 110, 24
    corners = positions[faces]
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    areas = np.linalg.norm(normals, axis=1).astype(float) / 2
    face = rng.choice(len(faces), dense, p=areas / areas.sum())
    shares = rng.dirichlet([1, 1, 1], dense)
    points, normals = np.einsum("nk,nkd->nd", shares, corners[face]), unit(normals[face])
    pixel = np.linalg.norm(np.ptp(points, axis=0)) / pixels
    seen, facing = np.zeros(dense), np.zeros(dense)
    for _ in range(views):
        axes = np.linalg.qr(rng.normal(size=(3, 3)))[0]
        local = points @ axes
        cells = ((local[:, :2] - local[:, :2].min(0)) / pixel).astype(int) @ [pixels + 1, 1]
        for sign in (-1, 1):
            order = np.argsort(sign * local[:, 2])
            nearest = np.zeros((pixels + 1) ** 2)
            nearest[cells[order]] = sign * local[order, 2]
            visible = sign * local[:, 2] > nearest[cells] - 0.8 * pixel
            seen += visible
            facing += visible * sign * (normals @ axes[:, 2])
    outside = np.flatnonzero(seen >= 3)
    kept = rng.choice(outside, SKIN_POINTS, replace=False)
    skin = Skin(points[kept], normals[kept] * np.where(facing[kept] < 0, -1, 1)[:, None],
                np.full(SKIN_POINTS, areas.sum() * len(outside) / dense / SKIN_POINTS),
                np.zeros((SKIN_POINTS, len(JOINTS)), np.float32), np.zeros(SKIN_POINTS, int))
    return skin, faces[face[kept], shares[kept].argmax(1)]


def named_bones(names: list[str], patterns: dict[str, str]) -> dict[str, int]:
    bones = {}
    for joint in JOINTS:
        side = joint[-1]
        pattern = patterns.get(joint.split(".")[0], "").format(S=side, s=side.lower(),
                                                               Side="Left" if side == "L" else "Right")
        found = [names.index(name) for name in pattern.split("|") if name in names]
        if found:
            bones[joint] = found[0]
    return bones


def furthest(points: Array, start: Array, direction: Array, reach: float) -> Array:
    """The middle of the end of the skin that lies within `reach` of a ray."""
    along = (points - start) @ direction
    near = np.linalg.norm(points - start - along[:, None] * direction, axis=1) < reach
    if not near.any():
        return start + direction * reach
    return points[near][np.argsort(-along[near])[:6]].mean(0)


def complete_joints(kind: Kind, at: dict[str, Array], points: Array) -> Array:
    """Adds the joints that artists leave out or place as they please, so that all characters agree on them."""
    height, ground = float(np.ptp(points[:, 1])), float(points[:, 1].min())
    for side in "LR":
        arm, elbow, thigh, foot = (at[f"{name}.{side}"] for name in ("upper_arm", "forearm", "thigh", "foot"))
        own = points[points[:, 0] * np.sign(thigh[0] - at["neck"][0]) > at["neck"][0] * np.sign(thigh[0])]
        if kind == Kind.HUMANOID:
            tip = furthest(points, elbow, unit(at.get("hand." + side, 2 * elbow - arm) - elbow), 0.1 * height)
            at.setdefault("hand." + side, elbow + 0.55 * (tip - elbow))
            toe = furthest(own[own[:, 1] < ground + 0.05 * height], foot, vector(0, 0, 1), 0.12 * height)
            at.setdefault("toes." + side, foot + (toe - foot) * (0.65, 0.9, 0.65))
        else:
            if np.linalg.norm(thigh - at["shin." + side]) < 0.6 * np.linalg.norm(at["shin." + side] - foot):
                at["thigh." + side] = at["shin." + side] + vector(0, 0.8 * (at["shin." + side] - foot)[1], 0)
            for name, above in (("hand.", elbow), ("toes.", foot)):
                if at[name + side][1] < ground + 0.15 * (above[1] - ground):
                    at[name + side] = at[name + side] + 0.2 * (above - at[name + side])
            tip, toe = (furthest(own, at[name + side], unit(vector(0, -1, 1)), 0.1 * height)
                        for name in ("hand.", "toes."))
        at["hand_tip." + side], at["toe_tip." + side] = tip, toe
    at["hips"] = 0.44 * (at["thigh.L"] + at["thigh.R"]) + 0.12 * at["neck"]
    at["waist"] = (at["hips"] + at["neck"]) / 2
    at["head_tip"] = (furthest(points, at["head"], vector(0, 1, 0), 0.04 * height) if kind == Kind.HUMANOID
                      else furthest(points, at["head"], unit(vector(0, -0.4, 1)), 0.12 * height))
    return np.array([at[name] for name in JOINTS])


def weigh_by_distance(body: Body) -> None:
    """Each point goes to the bones that are near to it and that it faces away from."""
    skin = body.skin
    costs = np.full(skin.weights.shape, np.inf)
    for bone, end in SEGMENTS:
        offsets = offsets_from_segment(skin.points, body.joints[bone], body.joints[end])
        bulk = 1.5 if JOINTS[bone] in ("hips", "waist", "head") else 1
        costs[:, bone] = np.linalg.norm(offsets, axis=1) * (1.6 - 0.6 * (unit(offsets) * skin.normals).sum(1)) / bulk
    if body.kind == Kind.HUMANOID:
        chin = body.at("head")[1] + 0.12 * (body.at("head_tip") - body.at("head"))[1]
        near = np.abs(skin.points[:, 0] - body.at("head")[0]) < 1.2 * (body.at("head_tip") - body.at("head"))[1]
        costs[(skin.points[:, 1] > chin) & near, JOINT["head"]] *= 0.3
    weights = (costs.min(1, keepdims=True) / costs) ** 8
    skin.weights = (weights / weights.sum(1, keepdims=True)).astype(np.float32)


def mark_appendages(body: Body, names: list[str], places: Array) -> None:
    """Skin that is nearer to an artist's tail or ear bones than to any of the standard body."""
    points = body.skin.points
    usual = np.min([np.linalg.norm(offsets_from_segment(points, *body.joints[[a, b]]), axis=1) for a, b in SEGMENTS], 0)
    for pattern, region, bone in ((r"Tail(?!1|_Base)", "tail", "hips"), (r"Ear(?!1|_[LR])", "ear", "head")):
        own = places[[index for index, name in enumerate(names) if re.match(pattern, name)]]
        if len(own):
            chosen = np.linalg.norm(points[:, None] - own, axis=2).min(1) < 0.6 * usual
            body.skin.regions[chosen] = REGION[region]
            body.skin.weights[chosen] = np.eye(len(JOINTS))[JOINT[bone]]


def leftward(names: list[str], places: Array) -> Array | None:
    """From the skeleton's pairs of bones, or else from its head and its tail."""
    twins = [re.sub(r"(?<=[._])l$", "r", re.sub(r"(?<=[._])L$", "R", name)) for name in names]
    pairs = [(index, names.index(twin)) for index, twin in enumerate(twins) if twin in names and twin != names[index]]
    if pairs:
        return unit(sum(places[left] - places[right] for left, right in pairs) * vector(1, 0, 1))
    head, tail = ([index for index, name in enumerate(names) if re.fullmatch(pattern, name)]
                  for pattern in ("[Hh]ead|Face|Main1", "[Tt]ail(_tip)?|Main6"))
    return unit(np.cross((0, 1, 0), places[head[0]] - places[tail[0]])) if head and tail else None


def read_creature(skin: Skin, names: list[str], places: Array) -> Body | None:
    """None if nothing says which way it faces."""
    left = leftward(names, places)
    if left is None:
        return None
    axes = np.array([left, (0, 1, 0), np.cross(left, (0, 1, 0))]).T
    skin.points, skin.normals = skin.points @ axes, skin.normals @ axes
    skin.weights[:, 0], skin.regions[:] = 1, UNLABELLED
    return Body(Kind.CREATURE, skin, np.zeros((len(JOINTS), 3)))


def read_body(path: Path, kind: Kind, rng: np.random.Generator) -> Body | None:
    """None if the skeleton lacks a limb of its kind."""
    skin, vertices = visible_skin(*read_ply(path), rng)
    skeleton = json.loads(path.with_suffix(".json").read_text())
    places = np.array(skeleton["joints"])
    if kind == Kind.CREATURE:
        hands = [index for index, name in enumerate(skeleton["names"]) if name == "FrontFoot.L"]
        if not hands or places[hands[0], 1] - skin.points[:, 1].min() > 0.1 * np.ptp(skin.points[:, 1]):
            return read_creature(skin, skeleton["names"], places)
        kind = Kind.QUADRUPED  # A dinosaur on all fours.
    bones = named_bones(skeleton["names"], HUMANOID_NAMES if kind == Kind.HUMANOID else QUADRUPED_NAMES)
    needed = ["upper_arm", "forearm", "thigh", "shin", "foot"] + (["hand", "toes"] if kind == Kind.QUADRUPED else [])
    if not {"neck", "head", *(f"{name}.{side}" for name in needed for side in "LR")} <= set(bones):
        return None
    left = unit((places[bones["thigh.L"]] - places[bones["thigh.R"]]) * (1, 0, 1))
    axes = np.array([left, (0, 1, 0), np.cross(left, (0, 1, 0))]).T
    centre = places[bones["neck"]]
    skin.points, skin.normals, places = (skin.points - centre) @ axes, skin.normals @ axes, (places - centre) @ axes
    body = Body(kind, skin, complete_joints(kind, {name: places[bone] for name, bone in bones.items()}, skin.points))
    weigh_by_distance(body)
    if path.with_suffix(".npz").exists():
        # The artist's weights are by limb. The trunk's share is divided as distance has it.
        given = np.load(path.with_suffix(".npz"))["weights"][vertices]
        trunk = skin.weights[:, :3] + 1e-6
        skin.weights[:] = 0
        skin.weights[:, :3] = given[:, :1] * trunk / trunk.sum(1, keepdims=True)
        parts = ("upper_arm", "forearm", "hand", "thigh", "shin", "foot")
        limbs = [f"{name}.{side}" for side in "LR" for name in parts]
        skin.weights[:, [JOINT[name] for name in ["head", *limbs]]] = given[:, 1:]
    skin.regions = REGION_OF_BONE[skin.weights.argmax(1)]
    mark_appendages(body, skeleton["names"], places)
    return body


def read_families(people: Path, characters: Path, left_out: str) -> Iterator[tuple[str, Body]]:
    """Each usable character with the name of its family. `left_out` is a pattern of the names to skip."""
    rng = np.random.default_rng(0)
    wanted = [("people", path, Kind.HUMANOID) for path in sorted(people.glob("*.ply"))]
    kinds = {"humanoid": Kind.HUMANOID, "monster_biped": Kind.HUMANOID, "quadruped": Kind.QUADRUPED,
             **dict.fromkeys(NO_STANDARD_BODY, Kind.CREATURE)}
    with (characters / "index.tsv").open() as index:
        wanted += [(row["family"], characters / (row["name"] + ".ply"), kinds[row["category"]])
                   for row in csv.DictReader(index, delimiter="\t")
                   if row["name"].startswith("training/") and row["category"] in kinds]
    most_of_a_family = {Kind.CREATURE: 4, Kind.HUMANOID: 16, Kind.QUADRUPED: 9}  # Beyond that they hardly differ.
    taken: list[str] = []
    for family, path, kind in wanted:
        if not re.search(left_out, path.stem) and taken.count(family) < most_of_a_family[kind]:
            if body := read_body(path, kind, rng):
                taken.append(family)
                yield family, body
