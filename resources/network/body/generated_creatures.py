"""Animals and monsters, with a trunk that is about one unit long, and things that are no creature at all."""

from __future__ import annotations

from typing import Callable

import numpy as np
from sculpt import FRONT, LEFT, UP, Sculpt
from standard_body import JOINTS, Array, Body, Kind, Rng, both_sides, log_uniform, pick, soften_joints, unit, vector


def pitched(angle: float) -> Array:
    """Forward, and up by the angle."""
    return vector(0, np.sin(angle), np.cos(angle))


def new_sculpt(rng: Rng) -> Sculpt:
    return Sculpt(rng, rng.choice([4, 9]), rng.uniform(0.05, 0.4)) if rng.random() < 0.16 else Sculpt(rng)


def add_skull(sculpt: Sculpt, start: Array, heading: Array, radius: float, snout: float) -> Array:
    """With ears, horns or antennae. Returns the tip of the snout, which is `snout` radii long."""
    rng, u = sculpt.rng, sculpt.rng.uniform
    tip, muzzle = start + heading * radius * snout, radius * u(0.1, 0.7)
    sculpt.ball(start + 0.3 * radius * heading, radius, "head", height=u(0.75, 1.1))
    sculpt.add(start, tip - muzzle * heading, (0.7 * radius, muzzle), "head", depth=u(0.55, 1.2))
    for _ in range(rng.choice(3, p=[0.3, 0.5, 0.2])):
        out, size = unit(vector(u(0.2, 1), u(-0.2, 1), u(-0.7, 0.5))), radius * log_uniform(rng, 0.06, 0.7)
        sculpt.strand(start + 0.8 * radius * out, out, radius * u(0.4, 2.2), (0.7 * size, size, size * u(0.1, 0.9)),
                      "head", "ear", curl=rng.normal(0, 0.3, 3), depth=u(0.2, 1), across=np.cross(out, FRONT),
                      links=2, twin=True)
    return tip


def add_tail(sculpt: Sculpt, root: Array, rise: float, length: float, girth: float, curl: float = 0.3) -> Array:
    u = sculpt.rng.uniform
    return sculpt.strand(root, vector(0, rise, -1), length, (girth, girth * u(0.5, 1.2), girth * u(0.1, 0.5)), "hips",
                         "tail", curl=sculpt.rng.normal(0, curl, 3) * (u() < 0.3, 1, 0.5), links=4)


def add_wings(sculpt: Sculpt, root: Array, span: float, chord: float, back: Array, bone: str = "hips") -> None:
    """Sheets that trail toward `back`, with an arm along the leading edge or without."""
    u = sculpt.rng.uniform
    normal = np.cross(back, LEFT) * (1 if np.cross(back, LEFT)[1] > 0 else -1)
    inner = unit(LEFT + normal * u(-0.4, 1.3) * (u() < 0.65) - back * u(-0.3, 0.6))
    wrist = root + 0.45 * span * inner
    tip = wrist + 0.55 * span * unit(inner + back * u(0, 0.9) - normal * u(0, 0.7))
    widest, thickness = chord * u(0.8, 1.2) / 2, u(0.03, 0.12)
    for start, end, radii in ((root, wrist, (widest * u(0.3, 1), widest)),
                              (wrist, tip, (widest, widest * u(0.6, 1.1), widest * u(0.05, 0.7)))):
        sculpt.add(start + 0.8 * radii[0] * back, end + 0.8 * radii[-1] * back, radii, bone, "wing", depth=thickness,
                   across=back, twin=True)
        if thickness < 0.07:
            sculpt.add(start, end, (0.035 * span, 0.015 * span), bone, "wing", across=back, twin=True)


def add_limb(sculpt: Sculpt, joints: list[Array], girths: list[float], regions: tuple[str, ...]) -> None:
    for index, region in enumerate(regions):
        sculpt.add(joints[index], joints[index + 1], girths[index:index + 2], "hips", region + ".L", across=FRONT,
                   twin=True)


LEG, ARM = ("thigh", "shin", "foot"), ("upper_arm", "forearm", "hand")


def add_crest(sculpt: Sculpt, start: Array, end: Array, size: float, bone: str = "hips") -> None:
    """Plates, spines or a fin along the back."""
    u, count = sculpt.rng.uniform, sculpt.rng.integers(1, 7)
    for share in np.linspace(0, 1, count + 2)[1:-1]:
        root = start + share * (end - start)
        sculpt.add(root, root + size * vector(0, u(0.7, 1), -0.3), (0.6 / count ** 0.7 * size, 0.03 * size), bone,
                   depth=u(0.1, 0.6), across=FRONT)


def quadruped_shapes(sculpt: Sculpt, has_head: bool = True) -> dict[str, Array]:
    """From a gazelle to a tortoise, a crocodile or a dragon. Returns the trunk's joints and the left side's."""
    rng, u = sculpt.rng, sculpt.rng.uniform
    sprawls = u() < 0.17
    girth = u(0.14, 0.42) if sprawls else log_uniform(rng, 0.16, 0.55)
    leg = girth * u(0.5, 1.5) if sprawls else max(u(0.3, 1.15), girth * u(1.1, 1.7))
    limb, crook = min(0.3 * leg, girth * log_uniform(rng, 0.11, 0.42)), u(0, 0.2)
    head = max(0.1, girth * u(0.45, 0.9)) if u() < 0.8 else girth * u(0.9, 1.6)
    side, out = girth * u(0.4, 0.7), u(0.15, 0.35) * sprawls
    withers = leg * u(-0.1, 0.25)
    neck = vector(0, leg + withers + 0.25 * girth, 1)
    skull = neck + pitched(u(-0.2, 0.2) if sprawls else u(-0.3, 1.2)) * (u(0.15, 0.6) if u() < 0.9 else u(0.6, 1.6))
    front = leg + withers
    at = {"neck": neck, "head": skull, "upper_arm": vector(side, 0.88 * front, 0.88),
          "forearm": vector(side + out, (0.49 + 0.25 * sprawls) * front, 0.86 - 0.3 * out),
          "hand": vector(side + 1.2 * out, 0.15 * front, 0.88), "thigh": vector(side, leg, 0),
          "hand_tip": vector(side + 1.5 * out, 0.4 * limb, 0.9 + limb * u(0.3, 2) + 0.4 * out),
          "shin": vector(side + out, (0.66 + 0.15 * sprawls) * leg, crook * leg + 0.4 * out),
          "foot": vector(side + 1.1 * out, 0.35 * leg, -crook * leg),
          "toes": vector(side + 1.3 * out, 0.1 * leg, -0.5 * crook * leg),
          "toe_tip": vector(side + 1.6 * out, 0.4 * limb, limb * u(0.3, 2) + 0.3 * out)}
    at["hips"] = 0.88 * at["thigh"] * (0, 1, 1) + 0.12 * neck
    at["waist"] = (at["hips"] + neck) / 2
    depth, belly = u(0.4, 0.9) if sprawls else u(0.9, 1.45), girth * u(0.75, 1.2)
    middle, rump = at["waist"] - 0.15 * girth * UP, vector(0, leg, 0.05)
    sculpt.add(rump, middle, (girth * u(0.7, 1), belly), "hips", depth=depth)
    sculpt.add(middle, vector(0, front, 0.85), (belly, girth * u(0.8, 1.15)), "waist", depth=depth)
    taper = u(0.6, 1.15)
    for names, girths in ((("upper_arm", "forearm", "hand", "hand_tip"), (1.6, 1, taper, 0.8 * taper)),
                          (("thigh", "shin", "foot", "toes", "toe_tip"),
                           (u(1.5, max(1.6, 0.7 * girth / limb)), 1.4, taper, taper, 0.8 * taper))):
        for index, name in enumerate(names[:-1]):
            sculpt.add(at[name], at[names[index + 1]], (limb * girths[index], limb * girths[index + 1]), name + ".L",
                       across=FRONT if index < len(names) - 2 else LEFT, twin=True)
    if u() < 0.92:
        is_heavy = sprawls or u() < 0.2
        add_tail(sculpt, rump + girth * vector(0, 0.4 * (not is_heavy), -0.6), u(-0.4, 0) if is_heavy else u(-2, 1.5),
                 u(0.7, 2) if is_heavy else u(0.1, 1.1), girth * (u(0.5, 0.8) if is_heavy else u(0.08, 0.45)))
    if has_head:
        sculpt.add(neck - 0.1 * FRONT, skull, (girth * u(0.55, 0.95), head * u(0.5, 0.9)), "neck")
        heading = pitched(u(-0.15, 0.1) if sprawls else u(-0.9, 0.1))
        at["head_tip"] = add_skull(sculpt, skull, heading, head, u(1.4, 4.5 if sprawls else 2.8))
        adorn_quadruped(sculpt, at, girth, head)
    return at


def adorn_quadruped(sculpt: Sculpt, at: dict[str, Array], girth: float, head: float) -> None:
    u = sculpt.rng.uniform
    if u() < 0.1:  # An elephant's trunk, tusks and ears.
        sculpt.strand(at["head_tip"] - 0.3 * head * FRONT, vector(0, -u(0, 2), 1), u(0.4, 1.1), (0.4 * head, 0.04),
                      "head", curl=vector(0, u(-0.6, 0.8), 0))
        sculpt.add(at["head"], at["head_tip"] + head * vector(0.7, -0.6, u(0, 1.5)), (0.2 * head, 0.02), "head",
                   twin=True)
        sculpt.add(at["head"] + 0.9 * head * LEFT, at["head"] + head * vector(u(1.2, 2), -0.2, -0.6),
                   (head * u(0.6, 1.2),) * 2, "head", "ear", depth=0.1, across=UP, twin=True)
    if u() < 0.15:  # A mane.
        sculpt.add(at["neck"], at["head"], (girth * u(0.8, 1.3), head * u(1, 1.6)), "neck", depth=u(0.9, 1.4))
    if u() < 0.12:  # A shell, a hump or a saddle.
        sculpt.ball(at["waist"] + girth * u(0.1, 0.9) * UP, girth * u(0.6, 1.6), "waist", depth=1.3, height=u(0.5, 1))
    if u() < 0.15:
        add_crest(sculpt, at["hips"] + 0.7 * girth * UP, at["neck"] + 0.5 * girth * UP, u(0.15, 0.5), "waist")
    if u() < 0.13:
        span = u(0.6, 2.4)
        add_wings(sculpt, at["upper_arm"] + 0.9 * girth * UP, span, span * u(0.3, 0.6), -FRONT, "waist")


def quadruped(rng: Rng) -> Body:
    sculpt = new_sculpt(rng)
    at = quadruped_shapes(sculpt)
    body = Body(Kind.QUADRUPED, sculpt.alone(), both_sides(at))
    soften_joints(body)
    return body


def bug(sculpt: Sculpt) -> None:
    """An insect, a spider, a crab or a scorpion. It may hover, or rear up as a mantis does."""
    rng, u = sculpt.rng, sculpt.rng.uniform
    girth, pairs = log_uniform(rng, 0.1, 0.4), rng.choice([2, 3, 4, 6], p=[0.1, 0.52, 0.33, 0.05])
    hovers, rears = u() < 0.25, u() < 0.17 or pairs == 2
    along = pitched(u(0, 1.1) if hovers else u(0, 0.15))
    half = u(0.1, 0.3) * (2.5 if pairs > 4 else 1) * along
    sculpt.add(-half, half, (girth, girth * u(0.7, 1.1)), "hips", depth=u(0.55, 1.1))
    if u() < 0.15:  # A sting that curls over its back.
        sculpt.strand(-half, -FRONT, u(0.9, 1.8), (0.6 * girth, 0.3 * girth, 0.2 * girth), "hips", "tail",
                      curl=vector(0, 0.7, u(0.3, 0.6)), links=5)
    elif u() < 0.85:  # The abdomen.
        size, heading = girth * u(0.6, 1.8), unit(-along + UP * u(-0.9 * hovers - 0.2, 0.4))
        start = -half + heading * size * u(0.4, 1.1)
        sculpt.add(start, start + heading * u(0.02, 0.8), (0.85 * size, size, size * u(0.2, 0.9)), "hips", "tail",
                   depth=u(0.6, 1))
    chest = half + pitched(u(0.7, 1.5)) * u(0.3, 0.8) * rears
    sculpt.add(half, chest, (0.6 * girth, girth * u(0.4, 0.9)), "hips")
    is_cartoon = u() < 0.3
    head = girth * (u(0.9, 1.6) if is_cartoon else u(0.45, 1.1))
    add_skull(sculpt, chest + 0.9 * girth * (UP if rears else along), pitched(u(-0.7, 0)), head, u(1.2, 2))
    reach, limb, knee_height = log_uniform(rng, 0.2, 1.3), girth * log_uniform(rng, 0.07, 0.35), u(-0.1, 0.55)
    if is_cartoon:
        reach, limb = girth * u(0.5, 1.8), girth * u(0.1, 0.4)
    for place in np.linspace(-1, 1, pairs):
        hip = place * half + girth * vector(0.7, -0.4, 0)
        out = unit(vector(1, 0, place * u(0.6, 1.4) * (0.3 if pairs > 4 else 1) + 0.8 * hovers))
        knee = hip + reach * (out * (0.3 if hovers else 0.5) + UP * (-0.2 if hovers else knee_height))
        toe = hip * (1, hovers, 1) + reach * out * (0.4 if hovers else 1) - (0.8 * girth + 0.45 * reach) * UP
        add_limb(sculpt, [hip, knee, knee + (toe - knee) * (0.85, 0.65, 0.85), toe],
                 [limb, limb * u(0.8, 1.4), 0.8 * limb, 0.4 * limb], LEG)
    if rears or u() < 0.25:  # Claws.
        size, shoulder = u(0.25, 0.6), chest + 0.6 * girth * LEFT
        elbow = shoulder + size * unit(vector(1, u(-1, 0.2), u(0, 1)))
        wrist = elbow + size * unit(vector(u(-0.2, 0.7), u(-0.2, 0.9), 1))
        add_limb(sculpt, [shoulder, elbow, wrist, wrist + 0.7 * size * unit(vector(-0.2, u(-1.5, 0.2), 1))],
                 [1.2 * limb, 1.2 * limb, limb * u(1, 3), 0.5 * limb], ARM)
    for pair in range(rng.integers(1, 3) if hovers or u() < 0.25 else 0):
        span = u(0.4, 1.8)
        add_wings(sculpt, 0.6 * girth * UP - pair * half, span, span * u(0.25, 0.9), -along)


def add_hind_legs(sculpt: Sculpt, hip: Array, length: float, thigh: float, shank: float, trails: bool = False) -> None:
    """With the ankle high, and three toes."""
    u = sculpt.rng.uniform
    down, ahead = (pitched(-2.6), -UP) if trails else (-UP, FRONT)
    knee = hip + length * (0.35 * down + u(0, 0.25) * ahead + u(0, 0.1) * LEFT)
    ankle, ball = knee + length * (0.35 * down - u(0.05, 0.35) * ahead), hip + length * (down + u(0, 0.12) * LEFT)
    add_limb(sculpt, [hip, knee, ankle, ball], [thigh, (thigh * shank) ** 0.5, shank, shank], LEG)
    toe = max(length * u(0.15, 0.4), 2.5 * shank)
    for spread in (-0.6, 0, 0.6):
        sculpt.add(ball, ball + toe * (ahead + spread * LEFT), (0.8 * shank, 0.4 * shank), "hips", "foot.L", twin=True)


def bird(sculpt: Sculpt) -> None:
    """Or a bat or a wyvern: two wings, and two legs or none."""
    rng, u = sculpt.rng, sculpt.rng.uniform
    flies, girth = u() < 0.6, u(0.17, 0.45)
    along = pitched(u(0, 0.4) if flies and u() < 0.6 else u(0.1, 1.35))
    half = along * u(0.05, 0.35)
    sculpt.add(-half, half, (girth * u(0.6, 1), girth, girth * u(0.7, 1)), "hips")
    head = girth * (u(0.35, 0.65) if u() < 0.7 else u(0.65, 1.1))
    skull = half + unit(along + UP * u(0, 1.5)) * (0.8 * girth + (u(0, 0.25) if u() < 0.75 else u(0.3, 0.9)))
    sculpt.add(half, skull, (0.6 * girth, head * u(0.4, 0.9)), "hips")
    add_skull(sculpt, skull, pitched(u(-0.4, 0.1)), head, u(1.4, 3.2))
    if u() < 0.7:  # A fan of feathers.
        root, width = -half - 0.6 * girth * along, girth * u(0.3, 1.3)
        sculpt.add(root, root + u(0.2, 1) * unit(-along + UP * u(-0.2, 1.2) * (not flies)), (0.5 * girth, width),
                   "hips", "tail", depth=u(0.08, 0.5), across=LEFT if u() < 0.75 else UP)
    elif u() < 0.7:
        add_tail(sculpt, -half, -2 * along[1], u(0.7, 2.4), girth * u(0.3, 0.8))
    shoulder = 0.7 * half + 0.8 * girth * LEFT
    if flies:
        span = u(0.6, 2.4)
        add_wings(sculpt, shoulder, span, max(0.4, span * u(0.25, 0.6)), -along)
    else:
        sculpt.add(shoulder, -half * 1.5 + girth * (u(0.7, 1.3) * LEFT - 0.5 * along),
                   (0.6 * girth, 0.7 * girth, 0.2 * girth), "hips", "wing", depth=0.25, across=np.cross(along, LEFT),
                   twin=True)
    if not flies or u() < 0.8:
        add_hind_legs(sculpt, -0.5 * half + girth * vector(0.45, -0.6, 0), log_uniform(rng, 0.25, 1.1),
                      girth * u(0.12, 0.45), girth * u(0.05, 0.14), flies and u() < 0.4)


def dinosaur(sculpt: Sculpt) -> None:
    """On two legs, with its trunk balanced by its tail."""
    u = sculpt.rng.uniform
    girth, along = u(0.18, 0.36), pitched(u(-0.05, 0.6))
    chest = along * u(0.5, 0.9)
    sculpt.add(0 * UP, chest, (0.85 * girth, girth, 0.8 * girth), "hips", depth=u(1, 1.35))
    skull, head = chest + pitched(u(0.2, 1.2)) * u(0.3, 0.8), girth * u(0.45, 1)
    sculpt.add(chest, skull, (0.7 * girth, 0.7 * head), "hips")
    add_skull(sculpt, skull, pitched(u(-0.4, 0.1)), head, u(2, 3.2))
    add_tail(sculpt, 0 * UP, -0.7 * along[1], u(1, 2.4), 0.8 * girth, 0.12)
    add_hind_legs(sculpt, 0.65 * girth * LEFT, u(0.7, 1.3), girth * u(0.5, 0.85), girth * u(0.14, 0.3))
    size, shoulder = u(0.06, 0.25), chest + girth * vector(0.65, -0.5, 0)
    elbow = shoulder + size * vector(0.4, -0.9, 0)
    add_limb(sculpt, [shoulder, elbow, elbow + size * FRONT, elbow + size * vector(0, -0.4, 1.5)],
             [0.22 * girth, 0.14 * girth, 0.1 * girth, 0.08 * girth], ARM)
    if u() < 0.2:
        add_crest(sculpt, girth * UP - 0.4 * FRONT, chest + 0.8 * girth * UP, u(0.1, 0.5))
    if u() < 0.15:
        add_wings(sculpt, chest + 0.6 * girth * UP, u(1, 2), u(0.5, 1), -along)


def fish(sculpt: Sculpt) -> None:
    """Or a whale or a ray."""
    u = sculpt.rng.uniform
    is_ray, girth = u() < 0.2, u(0.1, 0.3)
    depth = u(0.3, 0.5) if is_ray else u(0.9, 2.3)
    sculpt.add(0.25 * FRONT, 0.45 * FRONT, (girth, girth * u(0.5, 0.9)), "hips", "head", depth=depth)
    sculpt.add(-0.3 * FRONT, 0.25 * FRONT, (0.7 * girth, girth, girth), "hips", depth=depth)
    end = -FRONT * u(0.6, 1.3)
    sculpt.add(-0.3 * FRONT, end, (girth * (0.2 if is_ray else 0.7), 0.03), "hips", "tail", depth=depth)
    span = u(0.6, 1.2) if is_ray else u(0.15, 0.6)
    sculpt.add(vector(0.5 * girth, 0, 0.1), vector(0.5 * girth + span, -span * u(-0.2, 0.5), -span * u(0, 0.5)),
               (span * u(0.25, 0.5), span * u(0.03, 0.2)), "hips", "wing", depth=0.12, across=FRONT, twin=True)
    if not is_ray:
        add_crest(sculpt, 0.7 * girth * depth * UP - 0.4 * FRONT, 0.8 * girth * depth * UP + 0.3 * FRONT, u(0.1, 0.5))
        lobe, size = UP if u() < 0.7 else LEFT, u(0.15, 0.5)
        for sign in (-1, 1):
            sculpt.add(end, end + size * (sign * lobe - u(0.4, 1) * FRONT), (0.3 * size, 0.08 * size), "hips", "tail",
                       depth=0.15, across=FRONT)


def serpent(sculpt: Sculpt) -> None:
    u, girth = sculpt.rng.uniform, log_uniform(sculpt.rng, 0.04, 0.25)
    wave, rise, phase = u(0, 0.4) * (u() < 0.6), u(0, 2) * (u() < 0.65), u(0, 6)
    places = [vector(wave * np.sin(phase + 8 * share) * share ** 0.5, rise * max(0, 1 - 3 * share), -2.5 * share)
              for share in np.linspace(0, 1, 11)]
    for place in places[:3]:  # What rears up stands over what lies.
        place[2] += (places[3][2] - place[2]) * min(1, 0.7 * rise)
    girths = girth * np.interp(np.arange(11), [0, 4, 10], [0.75, 1, 0.15])
    for link in range(10):
        sculpt.add(places[link], places[link + 1], girths[link:link + 2].tolist(), "hips", "tail" if link > 4 else "")
    add_skull(sculpt, places[0], FRONT, girth * u(0.8, 1.6), u(1.5, 2.8))
    if rise > 0.6 and u() < 0.7:  # A naga or a wyrm.
        out = unit(vector(1, u(-1, 0), u(0, 0.5)))
        add_limb(sculpt, [places[1] + (girth + share * u(0.3, 0.4)) * out for share in (0, 1, 1.9, 2.4)],
                 [0.4 * girth, 0.3 * girth, 0.25 * girth, 0.15 * girth], ARM)
    if u() < 0.25:
        add_wings(sculpt, places[1], u(0.6, 1.6), u(0.3, 0.8), unit(places[2] - places[1]) * (0, 1, 1))


def octopus(sculpt: Sculpt) -> None:
    u, arms = sculpt.rng.uniform, sculpt.rng.integers(2, 5)
    sculpt.ball(vector(0, 0.35, -0.1), u(0.3, 0.55), "hips", "head", height=u(0.6, 1.5))
    sculpt.ball(vector(0.18, 0.15, 0.25), 0.12, "hips", "head", twin=True)
    droop, length, girth = u(0.1, 3), u(0.5, 1.6), u(0.05, 0.13)
    for angle in (np.arange(arms) + 0.5) * np.pi / arms:
        out = vector(np.sin(angle), 0, np.cos(angle))
        sculpt.strand(0.2 * out, out - droop * UP, length, (girth, 0.2 * girth), "hips", "tail",
                      curl=0.3 * out + sculpt.rng.normal(0, 0.2, 3), twin=True)


def centaur(sculpt: Sculpt) -> None:
    u, at = sculpt.rng.uniform, quadruped_shapes(sculpt, has_head=False)
    chest, arm = at["neck"] + u(0.45, 0.8) * UP, u(0.25, 0.45)
    sculpt.add(at["neck"] - 0.1 * FRONT, chest, (0.2, u(0.14, 0.2), u(0.18, 0.28)), "hips", depth=0.75)
    add_skull(sculpt, chest + 0.33 * UP, FRONT, u(0.11, 0.2), 1.4)
    out = unit(vector(1, -u(0, 2.5), u(0, 0.4)))
    add_limb(sculpt, [chest + 0.22 * LEFT + share * arm * out for share in (0, 1, 1.9, 2.4)], [0.08, 0.06, 0.045, 0.05],
             ARM)


def thing(sculpt: Sculpt) -> None:
    """A table, a tree, a vehicle or a heap: some symmetric, and some with legs."""
    rng, u = sculpt.rng, sculpt.rng.uniform
    is_symmetric, size = u() < 0.6, np.exp(rng.normal(0, 0.5, 3)) * 0.4
    sculpt.add(-size * UP, size * UP, (size[0] * rng.uniform(0.4, 1, 3)).tolist(), "hips", depth=size[2] / size[0])
    for corner in (-1, 1) if u() < 0.35 else ():
        sculpt.add(size * (0.8, 0, 0.8 * corner), size * (0.8, -1, 0.8 * corner) - 0.5 * UP, (0.05, 0.04), "hips",
                   twin=True)
    for _ in range(rng.integers(0, 6)):
        start = size * rng.uniform(-1, 1, 3)
        sculpt.add(start, start + rng.normal(0, 0.35, 3), (log_uniform(rng, 0.02, 0.3), log_uniform(rng, 0.02, 0.3)),
                   "hips", depth=u(0.1, 1), twin=is_symmetric)


CREATURES: dict[str, Callable[[Sculpt], None]] = {
    make.__name__: make for make in (bug, bird, dinosaur, fish, serpent, octopus, centaur, thing)}


def creature(rng: Rng) -> Body:
    name = pick(rng, bug=0.31, bird=0.27, dinosaur=0.1, fish=0.09, serpent=0.07, octopus=0.03, centaur=0.03, thing=0.1)
    sculpt = new_sculpt(rng)
    CREATURES[name](sculpt)
    return Body(Kind.NOTHING if name == "thing" else Kind.CREATURE, sculpt.alone(), np.zeros((len(JOINTS), 3)))
