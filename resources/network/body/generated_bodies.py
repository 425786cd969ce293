"""Bodies and outfits made from numbers."""

from __future__ import annotations

import numpy as np
from standard_body import (JOINT, JOINTS, REGION, REGION_OF_BONE, TWINS, Array, Body, Kind, Skin,
                           offsets_from_segment, turn_between, unit, vector)

Rng = np.random.Generator


def flesh(rng: Rng, start: Array, end: Array, radii: tuple[float, float], bone: str, region: str = "",
          squash: tuple[float, float, float] = (1, 1, 1), count: int = 150) -> Skin:
    """A tapered capsule that follows one bone."""
    length, radius = float(np.linalg.norm(end - start)), sum(radii) / 2
    along = unit(end - start)
    normals = unit(rng.normal(size=(count, 3)))
    on_side = rng.random(count) < length / (length + 2 * radius)
    normals[on_side] = unit(normals[on_side] - (normals[on_side] @ along)[:, None] * along)
    place = np.where(on_side, rng.random(count), normals @ along > 0)[:, None]
    points = start + place * (end - start) + (radii[0] + place * (radii[1] - radii[0])) * normals * squash
    weights = np.zeros((count, len(JOINTS)), np.float32)
    weights[:, JOINT[bone]] = 1
    area = 2 * np.pi * radius * (length + 2 * radius) * np.prod(squash) ** (1 / 3)
    return Skin(points, unit(normals / squash), np.full(count, area / count), weights,
                np.full(count, REGION[region] if region else REGION_OF_BONE[JOINT[bone]]))


def without_capsule(skin: Skin, start: Array, end: Array, radius: float) -> Skin:
    return skin.where((offsets_from_segment(skin.points, start, end) ** 2).sum(1) > radius * radius)


def strand(rng: Rng, start: Array, heading: Array, length: float, radii: tuple[float, float], bone: str, region: str,
           bend: float = 0.4, squash: tuple[float, float, float] = (1, 1, 1)) -> Skin:
    """A chain that wanders, such as a tail."""
    links, curl = [], rng.normal(size=3) * bend * (0.5, 1, 1)
    for near, far in zip(np.linspace(*radii, 4), np.linspace(*radii, 4)[1:]):
        end = start + unit(heading) * length / 3
        links.append(flesh(rng, start, end, (near, far), bone, region, squash, 50))
        start, heading = end, unit(heading) + curl
    return links[0] + links[1] + links[2]


def fleshed(rng: Rng, kind: Kind, at: dict[str, Array], radii: dict[str, tuple[float, float]], depth: float) -> Body:
    """`at` has the trunk's joints and the left side's, and `radii` the flesh of each bone."""
    joints = np.array([at[name.split(".")[0]] * (-1 if name.endswith("R") else 1, 1, 1) for name in JOINTS])
    bones = [bone for bone, name in enumerate(JOINTS) if "tip" not in name]
    pieces, cores = [], []
    for bone in bones:
        name = JOINTS[bone].split(".")[0]
        start, end = joints[bone], joints[bone + 1]
        squash = (1.0, 1.0, 1.0)
        if name in ("hips", "waist"):
            squash = (1, 0.6, depth) if kind == Kind.HUMANOID else (depth, 1, 1)
            end = start + (end - start) * (0.6 if name == "waist" else 1)
        elif name == "head":
            end = end - unit(end - start) * radii[name][1]
            start = start + (end - start) * (0.8 if kind == Kind.HUMANOID else 0)
        pieces.append(flesh(rng, start, end, radii[name], JOINTS[bone], "", squash, 300 if bone < 4 else 130))
        cores.append((start, end, min(radii[name]) * min(squash)))
    skin = sum(pieces[1:], pieces[0])
    for start, end, radius in cores:
        skin = without_capsule(skin, start, end, 0.97 * radius)
    return Body(kind, skin, joints)


def humanoid(rng: Rng) -> Body:
    u = rng.uniform
    leg, trunk, arm, head, limb = u(0.25, 0.55), u(0.25, 0.4), u(0.22, 0.38), u(0.055, 0.17), u(0.02, 0.05)
    width, foot = u(0.08, 0.17), u(0.06, 0.14)
    shoulder = vector(width * u(0.85, 1.1), leg + trunk * 0.85, 0)
    at = {"hips": vector(0, leg + 0.12 * trunk, 0), "waist": vector(0, leg + 0.56 * trunk, 0),
          "neck": vector(0, leg + trunk, 0), "head": vector(0, leg + trunk + 0.04, 0),
          "head_tip": vector(0, leg + trunk + 0.03 + 2 * head, 0), "upper_arm": shoulder,
          "forearm": shoulder + (0.52 * arm, 0, -0.01), "hand": shoulder + (arm, 0, 0),
          "hand_tip": shoulder + (arm + u(0.05, 0.1), 0, 0), "thigh": vector(0.55 * width, leg, 0),
          "shin": vector(0.6 * width, 0.54 * leg, 0.01), "foot": vector(0.65 * width, 0.05, 0),
          "toes": vector(0.68 * width, 0.025, 0.65 * foot), "toe_tip": vector(0.7 * width, 0.02, foot)}
    radii = {"hips": (width * u(0.8, 1.1), width * u(0.7, 1.1)), "waist": (0.9 * width, width), "neck": (0.035, 0.03),
             "head": (0.9 * head, head), "upper_arm": (1.2 * limb, limb), "forearm": (limb, 0.7 * limb),
             "hand": (limb * u(0.8, 1.3), 0.6 * limb), "thigh": (1.7 * limb, 1.25 * limb),
             "shin": (1.3 * limb, 0.9 * limb),
             "foot": (0.04, 0.028), "toes": (0.028, 0.02)}
    return fleshed(rng, Kind.HUMANOID, at, radii, u(0.6, 0.95))


def quadruped(rng: Rng) -> Body:
    u = rng.uniform
    leg, girth, limb, head, crook = u(0.3, 0.9), u(0.17, 0.42), u(0.035, 0.1), u(0.1, 0.27), u(0, 0.2)
    limb = max(limb, girth * u(0.15, 0.36))
    leg = max(leg, 1.3 * girth)
    side, rise, neck, snout = girth * u(0.4, 0.65), u(-0.2, 1.1), u(0.15, 0.6), u(-0.9, 0.1)
    skull = vector(0, leg + 0.1 + neck * np.sin(rise), 1 + neck * np.cos(rise))
    at = {"hips": vector(0, leg + 0.02, 0.12), "waist": vector(0, leg + 0.03, 0.55), "neck": vector(0, leg + 0.1, 1),
          "head": skull, "head_tip": skull + head * u(1.2, 2.6) * vector(0, np.sin(snout), np.cos(snout)),
          "upper_arm": vector(side, 0.85 * leg, 0.88), "forearm": vector(side, 0.47 * leg, 0.86),
          "hand": vector(side, 0.14 * leg, 0.88), "hand_tip": vector(side, 0.03, 0.9 + u(0, 0.1)),
          "thigh": vector(side, leg, 0), "shin": vector(side, 0.66 * leg, crook * leg),
          "foot": vector(side, 0.36 * leg, -crook * leg), "toes": vector(side, 0.1 * leg, -0.5 * crook * leg),
          "toe_tip": vector(side, 0.03, u(0.02, 0.1))}
    radii = {"hips": (girth * u(0.8, 1), girth * u(0.8, 1.05)), "waist": (girth, girth),
             "neck": (girth * u(0.55, 0.9), head * u(0.6, 1)), "head": (head, head * u(0.35, 0.8)),
             "upper_arm": (1.6 * limb, limb), "forearm": (limb, 0.8 * limb), "hand": (0.9 * limb, 0.8 * limb),
             "thigh": (max(0.6 * girth, 1.8 * limb), 1.5 * limb), "shin": (1.4 * limb, 0.9 * limb),
             "foot": (0.9 * limb, 0.8 * limb), "toes": (0.9 * limb, 0.8 * limb)}
    body = fleshed(rng, Kind.QUADRUPED, at, radii, u(0.65, 1))
    thickness = u(0.015, 0.07)
    body.skin += strand(rng, at["hips"] + (0, 0.4 * girth, -0.9 * girth), vector(0, u(-2, 1), -1), u(0.1, 1.1),
                        (thickness, thickness * u(0.4, 1.6)), "hips", "tail")
    if rng.random() < 0.15:  # A trunk.
        body.skin += strand(rng, at["head_tip"], vector(0, -1, 0.5), u(0.3, 0.9), (0.4 * head, 0.04), "head", "head")
    return with_ears(rng, body)


def mirrored(skin: Skin) -> Skin:
    """Only for outfits, whose regions have no side."""
    return Skin(skin.points * (-1, 1, 1), skin.normals * (-1, 1, 1), skin.areas, skin.weights[:, TWINS], skin.regions)


def head_ball(body: Body) -> tuple[Array, float]:
    points = body.skin.points[body.skin.regions == REGION["head"]]
    if len(points) < 5:
        return body.at("head"), 0.05 * float(np.ptp(body.skin.points[:, 1]))
    return points.mean(0), float(np.median(np.linalg.norm(points - points.mean(0), axis=1)))


def with_ears(rng: Rng, body: Body) -> Body:
    centre, radius = head_ball(body)
    heading = unit(vector(rng.uniform(0.2, 1), rng.uniform(-0.3, 1), -0.2))
    size = radius * rng.uniform(0.15, 0.6)
    ear = strand(rng, centre + radius * heading, heading, radius * rng.uniform(0.4, 2.4), (size, 0.6 * size), "head",
                 "ear", 0.25, (1, 1, 0.35))
    return Body(body.kind, body.skin + ear + mirrored(ear), body.joints)


def with_skirt(rng: Rng, body: Body) -> Body:
    """From a mini skirt to a gown that hides the feet, beneath which there may be no legs at all."""
    count, skin, hips = 700, body.skin, body.at("hips")
    leg = hips[1] - skin.points[:, 1].min()
    top = hips + (body.at("waist") - hips) * rng.uniform(0, 0.7)
    around = skin.points[(np.abs(skin.points[:, 1] - hips[1]) < 0.15 * leg) & np.isin(skin.regions, [0, 5, 11])]
    waist = np.abs(around - hips).max(0)[::2] * rng.uniform(0.9, 1.1) if len(around) else np.full(2, 0.2 * leg)
    length = top[1] - hips[1] + leg * min(1, rng.uniform(0.25, 1.2))
    flare, bell = length * rng.uniform(0.05, 0.55), rng.uniform(0.5, 1.3)
    angle, down = rng.uniform(0, 2 * np.pi, count), rng.random(count) ** 0.8
    pleats = 1 + rng.uniform(0, 0.08) * down * np.sin(angle * rng.integers(5, 14))
    radii = (waist + flare * down[:, None] ** bell) * pleats[:, None]
    points = top + np.c_[radii[:, 0] * np.cos(angle), -length * down, radii[:, 1] * np.sin(angle)]
    weights = np.zeros((count, len(JOINTS)), np.float32)
    follows, left = np.clip(1.3 * down, 0, 1) * rng.uniform(0.2, 1), np.clip(0.5 + np.cos(angle), 0, 1)
    weights[:, [JOINT["hips"], JOINT["thigh.L"], JOINT["thigh.R"]]] = np.c_[1 - follows, follows * left,
                                                                            follows * (1 - left)]
    area = length * np.pi * (waist.sum() + flare)
    skirt = Skin(points, unit(np.c_[np.cos(angle), np.full(count, flare / length), np.sin(angle)]),
                 np.full(count, area / count), weights,
                 np.where(points[:, 1] > body.at("thigh.L")[1], REGION["torso"], REGION["skirt"]))
    depth = (top[1] - skin.points[:, 1]) / length
    covered = (depth > 0) & (depth < 1) & np.isin(skin.regions, [0, 5, 6, 7, 11, 12, 13])
    glimpsed = rng.random(len(depth)) < depth ** 2 * rng.uniform(-0.3, 1)
    return Body(body.kind, skin.where(~covered | glimpsed) + skirt, body.joints)


def with_hair(rng: Rng, body: Body) -> Body:
    u = rng.uniform
    centre, radius = head_ball(body)
    length = float(centre[1] - body.at("hips")[1]) * u(0.3, 1.15)
    style = rng.random()
    if style < 0.55:  # Loose, over the shoulders.
        start = centre + (0, 0, -0.45 * radius)
        end = start + (0, -length, -radius * u(0.3, 1))
        hair = flesh(rng, start, end, (radius, radius * u(0.7, 1.9)), "head", "hair", (1.1, 0.6, u(0.3, 0.8)), 400)
        skin = without_capsule(body.skin, start, end, 0.6 * radius)
    else:
        heading = vector(u(0.4, 1) if style < 0.75 else 0, u(-2, 0), -u(0.2, 1))
        hair = strand(rng, centre + radius * unit(heading * (1, 0, 1)), heading, length,
                      (radius * u(0.2, 0.6), 0.2 * radius), "head", "hair", 0.2)
        hair, skin = hair + mirrored(hair) if style < 0.75 else hair, body.skin
    hair.regions[hair.points[:, 1] > body.at("head")[1]] = REGION["head"]
    return Body(body.kind, skin + without_capsule(hair, centre, centre, 0.95 * radius), body.joints)


def with_hat(rng: Rng, body: Body) -> Body:
    centre, radius = head_ball(body)
    base = centre + (0, 0.6 * radius, 0)
    brim = radius * rng.uniform(1, 2.6)
    hat = (flesh(rng, base, base + (0, 0.01 * radius, 0), (brim, brim), "head", "", (1, 0.08, 1))
           + flesh(rng, base, base + (0, radius * rng.uniform(0.3, 2.2), 0), (radius, radius * rng.uniform(0.05, 1)),
                   "head"))
    return Body(body.kind, body.skin + hat, body.joints)


def with_prop(rng: Rng, body: Body) -> Body:
    """A staff, a sword or a shield in one hand."""
    height, side = float(np.ptp(body.skin.points[:, 1])), "LR"[rng.integers(2)]
    grip = (body.at("hand." + side) + body.at("hand_tip." + side)) / 2
    along = unit(vector(0, rng.normal(0, 0.6), 1) + rng.normal(0, 0.25, 3))
    length, radius = height * rng.uniform(0.25, 1), height * rng.uniform(0.008, 0.025)
    start = grip - along * length * rng.uniform(0.1, 0.55)
    prop = flesh(rng, start, start + along * length, (radius, radius), "hand." + side, "prop")
    if rng.random() < 0.5:
        knob = start + along * length if rng.random() < 0.7 else grip + (0, 0.04 * height, 0)
        size = height * rng.uniform(0.03, 0.15)
        prop += flesh(rng, knob, knob + 0.01 * along, (size, size), "hand." + side, "prop", (1, 0.25, 1))
    return Body(body.kind, body.skin + prop, body.joints)


def with_load(rng: Rng, body: Body) -> Body:
    """A rucksack, a cape, a tail or wings."""
    u, height = rng.uniform, float(np.ptp(body.skin.points[:, 1]))
    back, style = body.at("waist") + vector(0, 0, -0.11 * height), rng.random()
    shoulders = body.at("neck") + vector(0, -0.05 * height, -0.08 * height)
    if style < 0.3:
        size = height * u(0.06, 0.13)
        load = flesh(rng, back, shoulders + (0, 0, -0.5 * size), (size, size), "waist", "", (1, 1, 0.7), 300)
    elif style < 0.55:
        load = flesh(rng, shoulders, shoulders + height * vector(0, -u(0.3, 0.65), -u(0.03, 0.2)),
                     (0.11 * height, height * u(0.12, 0.22)), "waist", "", (1, 0.3, 0.12), 400)
    elif style < 0.8:
        load = strand(rng, body.at("hips") + (0, 0, -0.07 * height), vector(0, u(-1, 0.3), -1), height * u(0.15, 0.6),
                      (height * u(0.02, 0.06), 0.015 * height), "hips", "tail")
    else:
        load = strand(rng, shoulders + (0.04 * height, 0, 0), vector(1, u(0, 0.9), -u(0.3, 1)), height * u(0.25, 0.7),
                      (0.05 * height, height * u(0.06, 0.16)), "waist", "wing", 0.2, (0.6, 1, 0.15))
        load += mirrored(load)
    return Body(body.kind, body.skin + load, body.joints)


def dressed(rng: Rng, body: Body) -> Body:
    chances = ([(with_skirt, 0.3), (with_hair, 0.22), (with_hat, 0.1), (with_ears, 0.08), (with_load, 0.15),
                (with_prop, 0.15)] if body.kind == Kind.HUMANOID else [(with_ears, 0.15)])
    for dress, chance in chances:
        if rng.random() < chance:
            body = dress(rng, body)
    return body


def many_legged(rng: Rng) -> Body:
    """A creature of no standard body: a trunk with no limbs, or with six or eight."""
    u = rng.uniform
    girth, pairs, length = u(0.08, 0.35), rng.choice([0, 3, 3, 4, 4]), u(0.4, 1.3)
    skin = (flesh(rng, vector(0, 0, -0.4), vector(0, 0, 0.4), (girth, girth * u(0.4, 1)), "hips", count=900)
            + strand(rng, vector(0, 0, -0.4), vector(0, u(-0.5, 1), -1), u(0.1, 2), (0.7 * girth, 0.04),
                     "hips", "tail"))
    for place in np.linspace(-0.35, 0.35, pairs):
        knee = vector(girth + 0.5 * length, u(0, 0.3), 2.2 * place * length)
        leg = (flesh(rng, vector(0.7 * girth, 0, place), knee, (0.04, 0.035), "hips", count=70)
               + flesh(rng, knee, knee * (1.4, 0, 1.4) - (0, 0.5 * length, 0), (0.035, 0.02), "hips", count=70))
        skin += leg + mirrored(leg)
    lean = turn_between(vector(0, 0, 1), vector(0, u(0, 0.5), 1))
    skin.points, skin.normals = skin.points @ lean.T, skin.normals @ lean.T
    return Body(Kind.OTHER, skin, np.zeros((len(JOINTS), 3)))
