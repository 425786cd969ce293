"""Animals and monsters that have no standard body, and things that are no creature at all."""

from __future__ import annotations

from typing import Callable

import numpy as np
from animal_parts import ARM, LEG, add_crest, add_limb, add_skull, add_tail, add_wings, new_sculpt, pitched
from generated_quadrupeds import quadruped_shapes
from sculpt import FRONT, LEFT, UP, Sculpt
from standard_body import JOINTS, Array, Body, Kind, Rng, log_uniform, pick, unit, vector


def bug(sculpt: Sculpt) -> None:
    """An insect or a centipede. It may hover, or rear up as a mantis does."""
    rng, u = sculpt.rng, sculpt.rng.uniform
    girth, pairs = log_uniform(rng, 0.1, 0.4), rng.choice([2, 3, 4, 6], p=[0.14, 0.69, 0.1, 0.07])
    hovers, rears = u() < 0.25, u() < 0.17 or pairs == 2
    along = pitched(u(0, 1.1) if hovers else u(0, 0.15))
    half = u(0.1, 0.3) * (2.5 if pairs > 4 else 1) * along
    sculpt.add(-half, half, (girth, girth * u(0.7, 1.1)), "hips", depth=u(0.55, 1.1))
    if u() < 0.88:  # The abdomen.
        size, heading = girth * u(0.6, 1.8), unit(-along + UP * u(-0.9 * hovers - 0.2, 0.4))
        start = -half + heading * size * u(0.4, 1.1)
        sculpt.add(start, start + heading * u(0.02, 0.8), (0.85 * size, size, size * u(0.2, 0.9)), "hips", "tail",
                   depth=u(0.6, 1))
    chest = half + pitched(u(0.7, 1.5)) * u(0.3, 0.8) * rears
    sculpt.add(half, chest, (0.6 * girth, girth * u(0.4, 0.9)), "hips")
    is_cartoon = u() < 0.3
    head = girth * (u(0.9, 2) if is_cartoon else u(0.45, 1.1))
    add_skull(sculpt, chest + 0.9 * girth * (UP if rears else along), pitched(u(-0.7, 0)), head, u(1.2, 2))
    reach, limb, knee_height = log_uniform(rng, 0.2, 1.3), girth * log_uniform(rng, 0.07, 0.35), u(-0.1, 0.55)
    if is_cartoon:
        reach, limb = girth * u(0.5, 1.8), girth * u(0.1, 0.45)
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


def arachnid(sculpt: Sculpt) -> None:
    """A spider, a scorpion or a crab: eight legs, and no head to speak of."""
    rng, u = sculpt.rng, sculpt.rng.uniform
    style, girth = pick(rng, spider=0.45, scorpion=0.37, crab=0.18), u(0.16, 0.3)
    half = girth * {"spider": u(0.1, 0.7), "scorpion": u(0.8, 2), "crab": 0.1}[style] * FRONT
    width = girth * (u(1.3, 2) if style == "crab" else 1)
    sculpt.add(-half, half, (width, width * u(0.75, 1)), "hips", depth=u(0.5, 1) * girth / width)
    sculpt.ball(half + 0.8 * girth * FRONT, girth * u(0.25, 0.7), "hips", "head")
    sculpt.strand(half + girth * vector(0.3, -0.1, 1), vector(0.2, u(-1, 0.4), 1), girth * u(0.4, 1.6),
                  (0.15 * girth, 0.05 * girth), "hips", "head", curl=-0.5 * UP, links=2, twin=True)
    if style == "spider":
        size = girth * u(1, 2.1)
        start = -half + (0.5 * girth + 0.8 * size) * unit(vector(0, u(-0.1, 0.6), -1))
        sculpt.add(start, start - size * u(0.02, 0.8) * FRONT, (size, size * u(0.6, 1)), "hips", "tail")
    elif style == "scorpion":
        place, turn, link, size = -half - 0.6 * girth * FRONT, u(0.2, 0.7), u(0.17, 0.32), girth * u(0.3, 0.55)
        for angle in u(0, 1) + turn * np.arange(6):
            place, start = place + link * vector(0, np.sin(angle), -np.cos(angle)), place
            sculpt.add(start, place, (0.75 * size, size, 0.75 * size), "hips", "tail")
        sculpt.add(place, place + link * vector(0, -0.7, 0.8), (size * u(0.8, 1.5), size, 0.1 * size), "hips", "tail")
    reach = u(0.6, 1.5) if style == "spider" else u(0.3, 0.8)
    limb, arch, drop = girth * log_uniform(rng, 0.08, 0.3), u(0, 0.45), girth * u(0.6, 1.2) + reach * u(0, 0.6)
    for place in np.linspace(-1, 1, rng.choice([3, 4, 4, 4])):
        hip, out = place * (half + 0.4 * girth * FRONT) + 0.75 * width * LEFT, unit(vector(1, 0, place * u(0.5, 1.5)))
        knee, toe = hip + reach * (0.45 * out + arch * UP), hip + reach * out - drop * UP
        add_limb(sculpt, [hip, knee, knee + (toe - knee) * (0.9, 0.35, 0.9), toe], [limb, limb, 0.8 * limb, 0.4 * limb],
                 LEG)
    if style != "spider":
        size, shoulder = u(0.2, 0.45), half + vector(0.6 * width, 0, 0.6 * girth)
        elbow = shoulder + size * unit(vector(1, u(-0.2, 0.4), u(0, 1.2)))
        wrist, claw = elbow + size * unit(vector(u(-0.2, 0.6), u(-0.2, 0.3), 1)), girth * u(0.3, 0.7)
        add_limb(sculpt, [shoulder, elbow, wrist], [0.25 * girth, 0.25 * girth, 0.3 * girth], ARM[:2])
        for inward in (-0.1, -0.6):
            sculpt.add(wrist, wrist + size * u(0.9, 1.5) * vector(inward, 0, 1), (0.7 * claw, claw, 0.1 * claw), "hips",
                       "hand.L", depth=0.7, twin=True)


def puff(sculpt: Sculpt) -> None:
    """A ball that is head and trunk in one, with a face, and with wings or small feet but no arms."""
    u = sculpt.rng.uniform
    radius, tall = 0.4, u(0.8, 1.4)
    sculpt.ball(0 * UP, radius, "hips", height=tall)
    sculpt.ball(radius * vector(0.35, 0.25, 0.8), radius * u(0.1, 0.3), "hips", "head", twin=True)
    if u() < 0.6:
        sculpt.add(0.8 * radius * FRONT, radius * vector(0, -0.15, u(1.1, 1.6)), (0.25 * radius, 0.03), "hips", "head")
    if u() < 0.6:
        out = unit(vector(u(0.3, 0.8), tall, 0))
        sculpt.add(0.8 * radius * out * tall, radius * tall * u(1.2, 1.9) * out, (0.25 * radius, 0.03), "hips", "ear",
                   twin=True)
    if u() < 0.75:
        span = u(0.4, 1.2)
        add_wings(sculpt, radius * vector(0.85, 0.2, 0), span, span * u(0.4, 0.8), -pitched(u(0.3, 1.57)))
    if u() < 0.75:
        add_hind_legs(sculpt, radius * vector(0.4, -0.75 * tall, 0), u(0.1, 0.35), u(0.04, 0.09), u(0.03, 0.08))
    if u() < 0.4:
        add_tail(sculpt, -0.8 * radius * FRONT, u(-1, 0.5), u(0.2, 0.8), u(0.03, 0.15))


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
    for spread in np.linspace(0, u(0.1, 0.5), rng.integers(1, 4)) if u() < 0.15 else ():  # Plumes.
        sculpt.strand(-half, spread * LEFT - along, u(1, 2.8), (0.04, u(0.05, 0.2), 0.04), "hips", "tail", depth=0.1,
                      curl=u(-0.3, 0.3) * UP, twin=spread > 0)
    shoulder = 0.7 * half + 0.8 * girth * LEFT
    if flies:
        span = u(0.6, 3)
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
    girth, along = u(0.18, 0.36), pitched(u(-0.05, 0.6) if u() < 0.75 else u(0.6, 1.1))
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
    if u() < 0.35:
        add_wings(sculpt, chest + 0.6 * girth * UP, u(1, 2.6), u(0.5, 1), -along)


def drake(sculpt: Sculpt) -> None:
    """Stands up as a person does, but has a snout, a belly that runs into its tail, a beast's legs and wide wings."""
    u = sculpt.rng.uniform
    girth, along = u(0.2, 0.42), pitched(u(0.8, 1.55))
    chest = along * u(0.3, 0.8)
    sculpt.add(0 * UP, chest, (girth * u(0.8, 1), girth, girth * u(0.6, 1)), "hips", depth=u(0.85, 1.2))
    skull, head = chest + pitched(u(0.7, 1.5)) * (0.6 * girth + u(0.1, 0.55)), girth * u(0.45, 1.1)
    sculpt.add(chest, skull, (0.6 * girth, head * u(0.5, 0.8)), "hips")
    add_skull(sculpt, skull, pitched(u(-0.5, 0.1)), head, u(1.6, 3))
    add_tail(sculpt, -0.4 * girth * FRONT, u(-1, 0.1), u(0.7, 2.2), girth * u(0.4, 0.8), 0.2)
    add_hind_legs(sculpt, girth * vector(0.65, -0.3, 0), u(0.35, 1.1), girth * u(0.35, 0.7), girth * u(0.12, 0.3))
    if u() < 0.75:
        size, shoulder, limb = u(0.12, 0.4), chest + girth * vector(0.7, -0.2, 0.2), girth * u(0.12, 0.3)
        elbow = shoulder + size * unit(vector(1, u(-1.5, 0), u(0, 0.6)))
        onward = size * unit(elbow - shoulder + size * u(0, 1.5) * FRONT)
        add_limb(sculpt, [shoulder, elbow, elbow + onward, elbow + 1.5 * onward], [limb, limb, 0.7 * limb, limb], ARM)
    span = u(0.7, 2.6)
    add_wings(sculpt, chest + girth * vector(0.4, 0, -0.6), span, span * u(0.3, 0.65), -pitched(u(0.3, 1.57)))


def beetle(sculpt: Sculpt) -> None:
    """A dome with six short legs under it."""
    rng, u = sculpt.rng, sculpt.rng.uniform
    width, half, depth = u(0.3, 0.5), u(0.02, 0.3) * FRONT, u(0.5, 1)
    sculpt.add(-half, half, (width * u(0.8, 1), width, width * u(0.7, 1)), "hips", depth=depth)
    head = width * u(0.3, 0.8)
    tip = add_skull(sculpt, half + width * vector(0, u(-0.3, 0.2), u(0.7, 1.1)), pitched(u(-0.5, 0)), head, u(1.1, 1.6))
    if u() < 0.5:  # A horn, or jaws.
        is_pair = u() < 0.5
        sculpt.strand(tip - 0.3 * head * FRONT + is_pair * 0.4 * head * LEFT, pitched(u(0, 1.2) * (not is_pair)),
                      u(0.2, 0.8), (head * u(0.15, 0.4), 0.02), "hips", "head", curl=u(0, 0.3) * UP, twin=is_pair)
    reach, limb = width * u(0.4, 1.6), width * log_uniform(rng, 0.05, 0.22)
    for place in (-1, 0, 1):
        hip = place * (half + 0.35 * width * FRONT) + width * vector(0.55, -0.6 * depth, 0)
        out = unit(vector(1, 0, place * u(0.3, 1.2)))
        knee = hip + reach * (0.5 * out + u(-0.3, 0.25) * UP)
        toe = hip + reach * (u(0.5, 1) * out - 0.4 * UP) - 0.4 * depth * width * UP
        add_limb(sculpt, [hip, knee, knee + 0.7 * (toe - knee), toe], [limb, limb, 0.8 * limb, 0.5 * limb], LEG)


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
    make.__name__: make
    for make in (bug, beetle, arachnid, bird, puff, dinosaur, drake, fish, serpent, octopus, centaur, thing)}


def creature(rng: Rng) -> Body:
    name = pick(rng, bug=0.18, beetle=0.07, arachnid=0.11, bird=0.19, puff=0.05, dinosaur=0.08, drake=0.1, fish=0.07,
                serpent=0.06, octopus=0.02, centaur=0.02, thing=0.05)
    sculpt = new_sculpt(rng)
    CREATURES[name](sculpt)
    return Body(Kind.NOTHING if name == "thing" else Kind.CREATURE, sculpt.alone(), np.zeros((len(JOINTS), 3)))
