"""What a character wears, carries and grows. Each is fitted to a body that is already there."""

from __future__ import annotations

from typing import Callable

import numpy as np
from sculpt import FRONT, LEFT, UP, Sculpt
from standard_body import (JOINT, JOINTS, REGION, REGION_OF_BONE, Array, Body, Kind, Rng, Skin, offsets_from_segment,
                           pick, unit, vector)


class Fitting:
    """A body's measurements, and the shapes that are put on it."""

    def __init__(self, rng: Rng, body: Body) -> None:
        self.rng, self.u, self.body, self.at = rng, rng.uniform, body, body.at
        self.sculpt = Sculpt(rng)
        points = body.skin.points
        self.height, self.ground = float(np.ptp(points[:, 1])), float(points[:, 1].min())
        skull = points[body.skin.regions == REGION["head"]]
        skull = skull if len(skull) > 5 else points[points[:, 1].argsort()[-30:]]
        self.head = (skull.min(0) + skull.max(0)) / 2 * (0, 1, 1)
        self.head_radius = float(np.median(np.linalg.norm(skull - self.head, axis=1)))

    def girth(self, bone: str) -> float:
        index, skin = JOINT[bone], self.body.skin
        own = skin.points[skin.regions == REGION_OF_BONE[index]]
        if len(own) < 3:
            return 0.02 * self.height
        return float(np.median(np.linalg.norm(offsets_from_segment(own, *self.body.joints[index:index + 2]), axis=1)))

    def section(self, level: Array) -> tuple[Array, float, float]:
        """The trunk's middle at that height, its half width, and its depth as a part of that."""
        skin = self.body.skin
        of_trunk = np.isin(skin.regions, [REGION["torso"], REGION["thigh.L"], REGION["thigh.R"]])
        ring = skin.points[of_trunk & (np.abs(skin.points[:, 1] - level[1]) < 0.04 * self.height)]
        if len(ring) < 6:
            return level, 0.08 * self.height, 0.8
        width, _, depth = np.ptp(ring, axis=0) / 2 + 0.01 * self.height
        middle = vector(0, float(level[1]), float(ring[:, 2].min() + ring[:, 2].max()) / 2)
        return middle, width, min(depth / width, 1.3)

    def back(self, share: float) -> Array:
        """A point on the back, from the hips (0) to the neck (1)."""
        middle, width, depth = self.section(self.at("hips") + share * (self.at("neck") - self.at("hips")))
        return middle - 0.9 * width * depth * FRONT

    def curl(self, amount: float) -> Array:
        return self.rng.normal(0, amount, 3)


def skirt(fit: Fitting) -> None:
    """From a mini skirt to a robe that hides the feet, beneath which there may be no legs at all."""
    u, hips = fit.u, fit.at("hips")
    top, waist, depth = fit.section(hips + (fit.at("neck") - hips) * (u(0, 0.35) if u() < 0.75 else u(0.35, 0.8)))
    seat, leg = max(waist, fit.section(fit.at("thigh.L"))[1]) * u(0.95, 1.15), fit.at("thigh.L")[1] - fit.ground
    hem = fit.at("thigh.L")[1] - leg * min(1, u(0.15, 1.25))
    heights = np.linspace(top[1], hem, 7)
    flare = (top[1] - hem) * u(0, 0.6) * u(0.3, 1) * np.linspace(0, 1, 7) ** u(0.5, 1.6)
    radii = np.interp(-heights, [-top[1], -fit.at("thigh.L")[1]], [waist, seat]) + flare
    is_coat = u() < 0.2  # It hangs behind, and shows the legs in front.
    fit.sculpt.add(top, vector(0, hem, top[2] - radii[-1] * (0.45 if is_coat else u(0, 0.12))), radii.tolist(), "hips",
                   "skirt", depth=depth * u(0.5, 0.8) if is_coat else u(depth, max(depth, 1)),
                   cap=0.02 * (u() < 0.25), sheerness=u(-0.3, 1.3))


def hair(fit: Fitting) -> None:
    """Short or to the knees, loose or in tails."""
    u, head, radius, sculpt = fit.u, fit.head, fit.head_radius, fit.sculpt
    length = (head[1] - fit.ground) * u(0.12, 1) * u(0.6, 1.1)
    sculpt.ball(head + radius * vector(0, 0.15, -0.2), radius * u(0.95, 1.3), "head")
    style = pick(fit.rng, loose=0.34, tails=0.28, tail=0.13, spiky=0.08, buns=0.17)
    if style == "loose":
        end = vector(0, head[1] - length, min(fit.back(0.6)[2], head[2] - radius) - radius * u(0, 0.5))
        sculpt.add(head - 0.5 * radius * FRONT, end, (radius, radius * u(0.9, 1.7), radius * u(0.4, 2.2)), "head",
                   "hair", depth=u(0.25, 0.7), cap=0.5)
    elif style == "spiky":
        for heading in unit(fit.rng.normal(size=(6, 3)) + vector(0, 0.8, -0.5)):
            sculpt.add(head, head + heading * radius * u(1.4, 2.3), (0.6 * radius, 0.03 * radius), "head", twin=True)
    elif style == "buns":
        for _ in range(fit.rng.integers(1, 4)):
            out = unit(vector(u(0, 1.2), u(-0.5, 1), -u(0, 1)))
            sculpt.add(head + radius * out, head + radius * u(1.2, 2) * out, (0.3 * radius, radius * u(0.2, 0.75)),
                       "head", cap=u(0.3, 1), twin=True)
    else:
        out = unit(vector(u(0.7, 2) * (style == "tails"), u(0, 0.8), -u(0.2, 1)))
        girth = radius * u(0.15, 0.5) + length * u(0, 0.13)
        sculpt.strand(head + 1.1 * radius * out, out * u(0.2, 0.8) - UP, length,
                      (0.3 * girth, 0.8 * girth, girth, girth * u(0.1, 0.8)), "head", "hair",
                      curl=-u(0, 0.8) * UP - u(0, 0.3) * out, depth=u(0.4, 1.2), links=4, twin=style == "tails")


def beard(fit: Fitting) -> None:
    chin = fit.head + fit.head_radius * vector(0, -0.5, 0.6)
    middle, width, depth = fit.section(chin - fit.height * fit.u(0.05, 0.25) * UP)
    fit.sculpt.add(chin, middle + 1.1 * width * depth * FRONT,
                   (0.7 * fit.head_radius, fit.u(0.1, 0.7) * fit.head_radius), "head", depth=0.6)


def hat(fit: Fitting) -> None:
    """With a brim or a crown, or a hood that reaches the shoulders."""
    u, radius = fit.u, min(fit.head_radius, 0.2 * fit.height)
    if u() < 0.3:
        fit.sculpt.add(fit.at("neck"), fit.head + radius * vector(0, 0.3, -u(0, 0.5)),
                       (radius * u(1, 1.7), 1.25 * radius, radius * u(0.8, 1.2)), "head", cap=u(0.5, 1))
        return
    base, tilt = fit.head + 0.6 * fit.head_radius * UP, unit(vector(0, 1, u(-0.4, 0.1)))
    fit.sculpt.add(base, base + 0.02 * radius * tilt, (radius * u(1, 2.6),) * 2, "head", cap=u(0.04, 0.35))
    fit.sculpt.add(base, base + radius * u(0.3, 2.4) * tilt, (radius, radius * u(0.05, 1.2)), "head", cap=0.3)


def ears(fit: Fitting) -> None:
    """Or horns, or antennae."""
    u, radius = fit.u, fit.head_radius
    heading, size = unit(vector(u(0.2, 1), u(-0.3, 1.2), -0.15)), radius * u(0.06, 0.55)
    fit.sculpt.strand(fit.head + 0.85 * radius * heading, heading, radius * u(0.3, 2.3), (0.7 * size, size, size * u()),
                      "head", "ear", curl=fit.curl(0.3), depth=u(0.25, 1), across=np.cross(heading, FRONT),
                      twin=True)


def sleeves(fit: Fitting) -> None:
    """Bells, and those that hang far below the arm."""
    u, girth = fit.u, fit.girth("upper_arm.L")
    shoulder, elbow, wrist = (fit.at(name + ".L") for name in ("upper_arm", "forearm", "hand"))
    cuff = girth * u(1.2, 1.8) + float(np.linalg.norm(wrist - shoulder)) * u(0, 0.3)
    middle, sag = (girth + cuff) * u(0.4, 0.65), u(0, 0.9)
    below = unit(np.cross(wrist - shoulder, FRONT))
    bend = elbow + sag * max(0, middle - girth) * below
    if u() < 0.75:
        fit.sculpt.add(shoulder, bend, (1.15 * girth, middle), "upper_arm.L", depth=(girth / middle) ** (0.6 * sag),
                       across=below, cap=0.4, twin=True)
    fit.sculpt.add(bend, elbow + (wrist - elbow) * u(0.7, 1.3) + sag * (cuff - girth) * below, (middle, cuff),
                   "forearm.L", depth=(girth / cuff) ** (0.6 * sag), across=below, cap=0, sheerness=u(), twin=True)


def trousers(fit: Fitting) -> None:
    """Baggy, flared or short."""
    u, girth = fit.u, fit.girth("thigh.L")
    hip, knee, ankle = (fit.at(name + ".L") for name in ("thigh", "shin", "foot"))
    at_knee = girth * u(1, 1.7)
    fit.sculpt.add(hip, knee, (1.15 * girth, girth * u(1.1, 1.7), at_knee), "thigh.L", cap=0.3, twin=True)
    if u() < 0.7:
        fit.sculpt.add(knee, knee + (ankle - knee) * u(0.6, 1.1), (at_knee, at_knee * u(0.6, 1.3)), "shin.L", cap=0.2,
                       twin=True)


def armour(fit: Fitting) -> None:
    """Shoulder plates, gauntlets, boots, a belt and a collar, with spikes or without."""
    rng, u, sculpt = fit.rng, fit.u, fit.sculpt
    is_spiky, exponent = u() < 0.3, rng.choice([2, 2, 5])
    for bone, first, last, most in (("upper_arm.L", -0.1, 0.3, 2.6), ("forearm.L", 0.25, 0.95, 2),
                                    ("shin.L", 0.15, 1, 1.9), ("shin.L", -0.05, 0.05, 1.6)):
        if u() < 0.55:
            start, end = fit.body.joints[JOINT[bone]:JOINT[bone] + 2]
            girth, twin = min(fit.girth(bone) * u(1.15, most), 0.12 * fit.height), u() < 0.9
            out = UP if "arm" in bone else FRONT
            near, far = (start + (end - start) * (share + u(-0.1, 0.1)) + out * girth * u(0, 0.4) * (first < 0)
                         for share in (first, last))
            sculpt.add(near, far, (girth * u(0.75, 1.1), girth * u(0.7, 1.1)), bone, across=FRONT, exponent=exponent,
                       cap=u(0.1, 0.9), twin=twin)
            for _ in range(rng.integers(1, 4) * is_spiky):
                sculpt.add(near, near + unit(out + fit.curl(0.5)) * girth * u(1.5, 3), (0.5 * girth, 0.02 * girth),
                           bone, twin=twin)
    for share, grown in ((u(0, 0.3), 1.1), (u(0.55, 0.75), 1.15), (0.97, 0.8)):
        if u() < 0.4:
            middle, width, depth = fit.section(fit.at("hips") + share * (fit.at("neck") - fit.at("hips")))
            reach = fit.height * u(0.01, 0.05) * UP
            sculpt.add(middle - reach, middle + reach, (width * grown * u(0.9, 1.15), width * grown * u(0.8, 1.15)),
                       "waist" if share > 0.5 else "hips", depth=depth, exponent=exponent, cap=u(0.1, 0.4))


def held_thing(fit: Fitting) -> None:
    """A staff, a sword, a hammer, a shield or a book."""
    rng, u, height = fit.rng, fit.u, fit.height
    for side in rng.permutation(["L", "R"])[:rng.choice([1, 1, 2])]:
        grip, bone = (fit.at("hand." + side) + fit.at("hand_tip." + side)) / 2, "hand." + side
        along = unit(vector(0, rng.normal(0, 0.6), 1) + fit.curl(0.3))
        length, radius = height * u(0.2, 1), height * u(0.007, 0.022)
        start, style = grip - along * length * u(0.05, 0.5), pick(rng, staff=0.2, blade=0.3, hammer=0.25, slab=0.25)
        if style == "slab":
            size, middle = height * u(0.05, 0.2), grip + 0.04 * height * UP * rng.choice([-1, 1])
            fit.sculpt.add(middle, middle + 0.02 * height * UP, (size, size), bone, "prop", depth=u(0.6, 1.4),
                           exponent=rng.choice([2, 8]), cap=0.1)
            continue
        fit.sculpt.add(start, start + along * length, (radius, radius), bone, "prop")
        size = height * u(0.025, 0.09)
        if style == "blade":
            fit.sculpt.add(grip + 0.07 * height * along, start + along * length, (0.7 * size, 0.7 * size, 0.2 * size),
                           bone, "prop", depth=0.15)
        if style == "hammer":
            fit.sculpt.ball(start + along * length, size, bone, "prop", depth=u(0.4, 1.5), height=u(0.3, 1.6))


def slung_thing(fit: Fitting) -> None:
    """A sword or a quiver on the back, or a holster or a pouch at the hip."""
    u, height = fit.u, fit.height
    if u() < 0.45:
        middle, heading, bone, length = fit.back(0.6) - 0.02 * height * FRONT, vector(u(-1, 1), 1, 0), "waist", 0.4
    else:
        middle, width, _ = fit.section(fit.at("thigh.L"))
        middle, heading = middle + 1.1 * width * LEFT * fit.rng.choice([-1, 1]), vector(0, 1, u(0, 1.5))
        bone, length = "hips", 0.2
    reach = unit(heading) * height * length * u(0.2, 1)
    fit.sculpt.add(middle - reach, middle + 0.7 * reach, (height * u(0.01, 0.05),) * 2, bone, depth=u(0.4, 1), cap=0.4)


def pack(fit: Fitting) -> None:
    """Or a shell, or a hump."""
    u, size = fit.u, fit.height * fit.u(0.06, 0.19)
    depth = u(0.5, 1)
    behind = -0.7 * size * depth * FRONT
    fit.sculpt.add(fit.back(u(0.1, 0.5)) + behind, fit.back(0.8) + behind + fit.height * u(-0.03, 0.12) * UP,
                   (size, size * u(0.7, 1)), "waist", depth=depth, exponent=u(2, 6), cap=u(0.1, 0.8))


def cape(fit: Fitting) -> None:
    u, top = fit.u, fit.back(0.9)
    width = float(fit.at("upper_arm.L")[0])
    drop = (top[1] - fit.ground) * u(0.35, 1)
    fit.sculpt.add(top, top - drop * vector(0, 1, u(0.05, 0.45)), (width, width * u(1.1, 1.6), width * u(1, 2.3)),
                   "waist", depth=u(0.04, 0.3), bow=-0.06 * drop * FRONT, cap=0)


def tail(fit: Fitting) -> None:
    u = fit.u
    girth = fit.height * u(0.012, 0.08)
    fit.sculpt.strand(fit.back(0) + 0.5 * girth * FRONT, vector(0, u(-1.2, 0.4), -1), fit.height * u(0.1, 0.8),
                      (girth, girth * u(0.6, 1.5), 0.25 * girth), "hips", "tail", curl=fit.curl(0.3) * (0.5, 1, 1))


def wings(fit: Fitting) -> None:
    u, height = fit.u, fit.height
    span = height * u(0.15, 0.85)
    chord = span * u(0.12, 0.3)
    fit.sculpt.strand(fit.back(0.75) + 0.02 * height * LEFT, vector(1, u(-0.2, 1.1), -u(0.2, 1)), span,
                      (0.3 * chord, chord, chord * u(0.8, 1.3), chord * u(0.1, 0.8)), "waist", "wing",
                      curl=vector(0, -u(0, 0.6), 0), depth=0.06, across=UP, twin=True)


def growths(fit: Fitting) -> None:
    """Spikes, knobs or leaves, scattered over a part of the body."""
    u, skin = fit.u, fit.body.skin
    size, taper, twin = fit.height * u(0.025, 0.12), u(0.05, 2), u() < 0.5
    near = np.linalg.norm(skin.points - fit.rng.choice(skin.points), axis=1).argsort()[:fit.rng.integers(100, 1500)]
    for point in fit.rng.choice(near, fit.rng.integers(3, 12)):
        start, girth = skin.points[point], size * u(0.1, 0.3)
        fit.sculpt.add(start, start + size * u(0.4, 1) * unit(skin.normals[point] + 0.5 * UP), (girth, girth * taper),
                       JOINTS[skin.weights[point].argmax()], depth=u(0.3, 1), twin=twin)


OUTFITS: list[tuple[Callable[[Fitting], None], float]] = [
    (skirt, 0.33), (hair, 0.36), (beard, 0.07), (hat, 0.2), (ears, 0.17), (sleeves, 0.15), (trousers, 0.13),
    (armour, 0.33), (held_thing, 0.16), (slung_thing, 0.13), (pack, 0.11), (cape, 0.09), (tail, 0.13), (wings, 0.07),
    (growths, 0.1)]


def let_cloth_follow(rng: Rng, body: Body, skin: Skin) -> None:
    """A skirt goes some of the way with the thighs. Above them it is the trunk, as hair above the jaw is the head."""
    hips = body.at("thigh.L")
    skin.regions[(skin.regions == REGION["hair"]) & (skin.points[:, 1] > body.at("head")[1])] = REGION["head"]
    skin.regions[(skin.regions == REGION["skirt"]) & (skin.points[:, 1] > hips[1])] = REGION["torso"]
    own = skin.regions == REGION["skirt"]
    follows = np.clip((hips[1] - skin.points[own, 1]) / (hips[1] - body.at("shin.L")[1]), 0, 1) * rng.uniform(0.3, 1)
    left = np.clip(0.5 + skin.points[own, 0] / (3 * abs(hips[0]) + 1e-6), 0, 1)
    skin.weights[np.ix_(own, [JOINT["hips"], JOINT["thigh.L"], JOINT["thigh.R"]])] = np.c_[
        1 - follows, follows * left, follows * (1 - left)]


def dressed(rng: Rng, body: Body) -> Body:
    lavishness = rng.choice([0, 0.6, 1, 1.5], p=[0.17, 0.33, 0.35, 0.15])
    outfits = OUTFITS if body.kind == Kind.HUMANOID else [(ears, 0.2), (growths, 0.1)]
    chosen = [outfit for outfit, chance in outfits if rng.random() < chance * lavishness]
    if not chosen:
        return body
    fit = Fitting(rng, body)
    for outfit in chosen:
        outfit(fit)
    if not fit.sculpt.rows:  # Armour may have drawn none of its pieces.
        return body
    skin = fit.sculpt.skin(1.15 * float(body.skin.areas.mean()) ** 0.5, body.skin)
    let_cloth_follow(rng, body, skin)
    return Body(body.kind, skin, body.joints)
