"""People as artists draw them: adults, chibis, brutes, mascots, robots and skeletons, about one unit tall."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from sculpt import FRONT, LEFT, UP, Sculpt
from standard_body import (JOINT, REGION, Array, Body, Kind, Rng, both_sides, log_uniform, pick, soften_joints, unit,
                           vector)


@dataclass
class Build:
    """Lengths and radii."""

    head: float
    neck: float
    trunk: float
    leg: float
    arm: float
    chest: float
    belly: float
    hips: float
    depth: float
    arm_girth: float
    leg_girth: float
    hand: float
    foot: float


def random_build(rng: Rng, style: str) -> Build:
    u = rng.uniform
    head = {"adult": u(0.115, 0.17), "stylised": u(0.15, 0.3), "chibi": u(0.28, 0.6), "brute": u(0.09, 0.26)}[style]
    neck = u(0.015, 0.05) if style == "adult" else u(-0.03, 0.03) + 0.08 * (rng.random() < 0.05)
    legs = {"adult": u(0.56, 0.69), "stylised": u(0.42, 0.66), "chibi": u(0.3, 0.6), "brute": u(0.26, 0.56)}[style]
    leg, trunk = (1 - head - neck) * legs, (1 - head - neck) * (1 - legs)
    chest = trunk * {"adult": u(0.2, 0.35), "stylised": u(0.2, 0.46), "chibi": u(0.24, 0.55), "brute": u(0.33, 0.55)}[
        style]
    belly = chest * (u(0.65, 1.05) if style == "adult" or rng.random() < 0.45 else u(0.55, 1.45))
    hips = (chest * belly) ** 0.5 * (u(0.95, 1.3) if style == "adult" else u(0.7, 1.2))
    if style == "adult":
        return Build(head, neck, trunk, leg, trunk * u(0.85, 1.1), chest, belly, hips, u(0.6, 0.85),
                     min(0.075, chest * u(0.2, 0.4)), min(0.33 * leg, hips * u(0.36, 0.55)), u(0.08, 0.11),
                     u(0.09, 0.13))
    has_thin_arms = rng.random() < 0.22
    has_thin_legs = rng.random() < (0.75 if has_thin_arms else 0.15)
    is_ape = style == "brute" and rng.random() < 0.35
    arm_girth = min(0.075, chest * (u(0.08, 0.2) if has_thin_arms else u(0.2, 0.4))) * (u(1, 1.5) if is_ape else 1)
    return Build(head, neck, trunk, leg, trunk * u(0.6, 1.45), chest, belly, hips, u(0.6, 1.05), arm_girth,
                 min(0.33 * leg, hips * (u(0.12, 0.3) if has_thin_legs else u(0.36, 0.55))),
                 u(0.15, 0.3) if is_ape else u(0.06, 0.17), u(0.05, 0.18))


def joints_of(rng: Rng, build: Build) -> dict[str, Array]:
    """The trunk's and the left side's, in a T-pose."""
    u = rng.uniform
    top = build.leg + build.trunk
    shoulder = vector(build.chest * u(0.92, 1.2), top - max(build.arm_girth * u(0.7, 1.3), 0.13 * build.trunk),
                      -0.08 * build.chest)
    thigh = vector(max(0.5 * build.hips, build.hips - build.leg_girth * u(0.9, 2.2)), build.leg, 0)
    ankle = vector(thigh[0] * u(0.85, 1.35), min(0.3 * build.leg, build.foot * u(0.42, 0.72)), -0.1 * build.foot)
    knee = thigh + (ankle - thigh) * u(0.45, 0.52) + 0.03 * build.leg * FRONT
    if rng.random() < 0.06:  # It stands on its toes, as a beast does.
        ankle = ankle + build.leg * vector(0, u(0.08, 0.17), -u(0.03, 0.14))
        knee = knee + build.leg * vector(0, 0.08, u(0.05, 0.2))
    heading = unit(vector(u(-0.05, 0.35), 0, 1))
    toes = ankle * (1, 0, 0) + 0.62 * build.foot * heading + 0.12 * build.foot * UP - 0.1 * build.foot * FRONT
    wrist = shoulder + build.arm * LEFT
    return {"neck": top * UP, "head": (top + max(build.neck, 0) + 0.12 * min(build.head, 0.22)) * UP,
            "head_tip": vector(0, 1, 0), "upper_arm": shoulder,
            "forearm": shoulder + build.arm * vector(u(0.48, 0.54), 0, -0.03), "hand": wrist,
            "hand_tip": wrist + build.hand * LEFT, "thigh": thigh, "shin": knee, "foot": ankle, "toes": toes,
            "toe_tip": toes + 0.38 * build.foot * heading}


def add_head(sculpt: Sculpt, build: Build, at: dict[str, Array]) -> None:
    rng, u = sculpt.rng, sculpt.rng.uniform
    radius = build.head / 2 * (u(0.68, 0.95) if build.head < 0.2 else u(0.75, 1.3))
    depth = u(0.8, 1.25)
    centre = vector(0, 1 - build.head / 2, radius * u(0, 0.3))
    sculpt.ball(centre, radius, "head", depth=depth, height=build.head / 2 / radius)
    girth = min(radius * u(0.25, 0.75), 0.6 * build.chest)
    sculpt.add(at["neck"] - 0.02 * UP, at["head"], (girth * u(1, 1.5), girth), "neck", exponent=2, cap=1)
    face = centre + radius * depth * 0.75 * FRONT
    if rng.random() < 0.6:  # The jaw.
        sculpt.ball(face - vector(0, 0.28 * build.head, 0.3 * radius), radius * u(0.4, 0.65), "head")
    if rng.random() < 0.75:  # A nose, a snout or a beak.
        size = radius * log_uniform(rng, 0.08, 0.5)
        sculpt.add(face - 0.1 * build.head * UP, face + vector(0, -0.15 * build.head, radius * u(0.25, 0.9)),
                   (size, size * u(0.2, 1)), "head")


def add_hand(sculpt: Sculpt, build: Build, at: dict[str, Array], wrist: float) -> None:
    rng, u, length = sculpt.rng, sculpt.rng.uniform, build.hand
    style = pick(rng, fingers=0.5, mitten=0.25, fist=0.15, stump=0.1)
    start, tip = at["hand"], at["hand_tip"]
    if style == "stump":
        sculpt.add(start, tip - 0.6 * wrist * LEFT, (wrist, 0.6 * wrist), "hand.L", across=FRONT, twin=True)
        return
    if style == "fist":
        sculpt.ball((start + tip) / 2, 0.5 * length, "hand.L", height=u(0.7, 1), twin=True)
        return
    across = FRONT if rng.random() < 0.75 else UP
    width = max(length * u(0.2, 0.32), 0.9 * wrist)
    knuckles = start + (tip - start) * (0.42 if style == "fingers" else 0.8)
    sculpt.add(start + 0.1 * length * LEFT, knuckles, (0.75 * width, width), "hand.L", depth=u(0.35, 0.7),
               across=across, twin=True)
    digits, fan = rng.integers(2, 5), u(1, 2)
    girth = min(width / digits, 0.12 * length)
    sculpt.add(start + 0.2 * length * LEFT, start + 0.5 * length * LEFT + across * (width + length * u(0.05, 0.3)),
               (1.4 * girth, girth), "hand.L", across=UP, twin=True)
    for offset in np.linspace(-1, 1, digits) * (width - girth) if style == "fingers" else ():
        sculpt.add(knuckles + offset * across, tip + fan * offset * across - girth * LEFT, (girth, 0.7 * girth),
                   "hand.L", across=UP, twin=True)


def add_foot(sculpt: Sculpt, build: Build, at: dict[str, Array], ankle: float) -> None:
    u = sculpt.rng.uniform
    width = max(ankle * u(0.9, 1.3), build.foot * u(0.2, 0.42))
    height = min(width, build.foot * u(0.18, 0.42))
    heel, tip = at["foot"] * (1, 0, 0) + vector(0, height, -0.12 * build.foot), at["toe_tip"] * (1, 0, 1)
    if sculpt.rng.random() < 0.09:  # A peg or a hoof.
        sole = ankle * u(0.5, 1.3)
        sculpt.add(at["foot"], at["foot"] * (1, 0, 1) + 0.5 * sole * UP, (ankle, sole), "foot.L", cap=0.5, twin=True)
        at["toes"], at["toe_tip"] = (at["foot"] * (1, 0, 1) + sole * vector(0, 0.3, ahead) for ahead in (0.5, 1))
        return
    sculpt.add(at["foot"], heel, (ankle, 0.8 * width), "foot.L", cap=0.5, twin=True)
    if sculpt.rng.random() < 0.1:  # Claws.
        for spread in (-0.5, 0, 0.5):
            sculpt.add(heel, tip + vector(spread * build.foot, 0.3 * height, 0), (0.7 * height, 0.25 * height),
                       "foot.L", twin=True)
    else:
        toe = u(0.6, 1.15)
        sculpt.add(heel, tip + height * toe * UP - 0.6 * width * unit(tip - heel), (0.85 * width, width, toe * width),
                   "foot.L", depth=height / width, exponent=u(2, 4), twin=True)


def add_limbs(sculpt: Sculpt, build: Build, at: dict[str, Array], gap: float) -> None:
    """With a `gap`, in girths, each segment is a piece of its own, and thinner rods or balls may join them."""
    rng, u = sculpt.rng, sculpt.rng.uniform
    links, ball = rng.random() < 0.75, u(0.5, 1.25) * (rng.random() < 0.6)
    ends = []
    for names, girth in ((("upper_arm", "forearm", "hand"), build.arm_girth),
                         (("thigh", "shin", "foot"), build.leg_girth)):
        taper = u(0.45, 0.8) if rng.random() < 0.6 else u(0.8, 1.5)
        muscle = u(1, 1.3) if rng.random() < 0.7 else 1
        girths = girth * np.array([1, (0.9 * taper) ** 0.6, taper])
        for segment in (0, 1):
            start, end, bone = at[names[segment]], at[names[segment + 1]], names[segment] + ".L"
            near, far = girths[segment:segment + 2] * (u(0.7, 1.4) if gap else 1)
            inset = unit(end - start) * min(gap * girth, 0.25 * float(np.linalg.norm(end - start)))
            sculpt.add(start + inset, end - inset, (near, muscle * (0.67 * near + 0.33 * far),
                       muscle ** 0.3 * (0.33 * near + 0.67 * far), far), bone, across=FRONT, twin=True)
            if gap and links:
                sculpt.add(start, end, (0.35 * girth, 0.3 * girth), bone, across=FRONT, exponent=2, twin=True)
            if gap and ball:
                sculpt.ball(start, ball * girths[segment], bone, twin=True)
        ends.append(girths[2])
    add_hand(sculpt, build, at, ends[0] * (0.6 if gap else 1))
    add_foot(sculpt, build, at, ends[1] * (0.6 if gap else 1))


def add_trunk(sculpt: Sculpt, build: Build, at: dict[str, Array], gap: float) -> None:
    rng, u = sculpt.rng, sculpt.rng.uniform
    crotch = build.leg - min(0.3 * build.leg, max(build.leg_girth * u(0.75, 1.35), 0.14 * build.trunk))
    cap = min(sculpt.cap, 0.55)
    low = (crotch + cap * build.hips * build.depth ** 0.5) * UP
    high = at["neck"] - cap * 0.85 * build.chest * build.depth ** 0.5 * UP
    if gap and rng.random() < 0.7:  # A pelvis and a chest on a spine.
        sculpt.add(low, low + 0.12 * build.trunk * UP, (build.hips, build.hips), "hips", depth=build.depth, cap=cap)
        sculpt.add(low + (high - low) * u(0.45, 0.7), high, (build.belly * u(0.7, 1), build.chest), "hips",
                   depth=build.depth, cap=cap)
        sculpt.add(low, high, (build.hips * u(0.2, 0.7),) * 2, "hips", exponent=2, cap=0.3)
        return
    sculpt.add(low, high, (build.hips, (build.hips + build.belly) / 2, build.belly, build.chest, 0.92 * build.chest),
               "hips", depth=build.depth, bow=build.belly * u(0, 0.25) * FRONT, cap=cap,
               exponent=max(sculpt.exponent, u(2, 2.8)))
    if not gap:
        sculpt.add(at["neck"] - 0.8 * build.arm_girth * UP, at["upper_arm"], (build.arm_girth,) * 2, "hips",
                   across=FRONT, twin=True)
    if rng.random() < 0.3 and sculpt.exponent < 3:  # A bust and a seat.
        size = build.chest * u(0.3, 0.52)
        sculpt.ball(at["neck"] + vector(0.42 * build.chest, -0.35 * build.trunk, 0.8 * build.chest * build.depth),
                    size, "hips", twin=True)
        sculpt.ball(at["thigh"] * (0.85, 1, 0) - 0.45 * build.hips * build.depth * FRONT, 0.55 * build.hips, "hips",
                    twin=True)


def add_ribcage(sculpt: Sculpt, build: Build, at: dict[str, Array]) -> None:
    rod, ribs = 0.09 * build.chest, sculpt.rng.integers(3, 7)
    back = -0.55 * build.chest * build.depth * FRONT
    sculpt.add(at["thigh"] * UP + 0.5 * back, at["neck"] + 0.5 * back, (2 * rod, 1.6 * rod), "hips", bow=0.4 * back)
    sculpt.add(at["neck"] - 2 * rod * UP, at["upper_arm"], (rod, rod), "hips", across=FRONT, twin=True)
    sculpt.add(at["thigh"] * (0.2, 0.96, 1), at["thigh"] * (1.15, 1, 1) + 0.17 * build.trunk * UP,
               (0.3 * build.hips, 0.5 * build.hips), "hips", depth=0.4, across=FRONT, twin=True)
    for down in np.linspace(0.15, 0.62, ribs):
        level = at["neck"] - down * build.trunk * UP
        sculpt.add(level + back, level - 1.5 * back - 0.06 * build.trunk * UP, (rod, rod), "hips",
                   bow=build.chest * (0.5 + 0.45 * np.sin(3.6 * down)) * LEFT, twin=True)


def add_mascot(sculpt: Sculpt, build: Build) -> dict[str, Array]:
    """An egg, a box, a pear or a banana that is head and trunk in one. Sets the build to suit, and gives the joints."""
    rng, u = sculpt.rng, sculpt.rng.uniform
    bottom = u(0.06, 0.45)
    tall = 1 - bottom
    width, depth = tall * log_uniform(rng, 0.13, 0.55), u(0.75, 1.1) if rng.random() < 0.8 else u(0.25, 0.7)
    profile = width * np.array([u(0.5, 1), u(0.9, 1.1), u(0.75, 1.05), u(0.6, 1.1), u(0.35, 1)])
    caps = min(sculpt.cap, 0.3 * tall / width) * depth ** 0.5 * profile[[0, -1]]
    bow = tall * rng.normal(0, 0.09) * FRONT * (rng.random() < 0.35)
    low, high = (bottom + caps[0]) * UP - 0.6 * bow, (1 - caps[1]) * UP - 0.6 * bow
    sculpt.add(low, high, profile.tolist(), "hips", depth=depth, bow=bow, cap=caps[0] / profile[0] / depth ** 0.5)
    shoulders = bottom + tall * u(0.33, 0.66)
    build.arm_girth, build.leg_girth = log_uniform(rng, 0.007, 0.06), min(0.45 * width, log_uniform(rng, 0.01, 0.09))
    build.leg = bottom + max(build.leg_girth * u(0.8, 1.4), 0.09 * tall) + 0.5 * caps[0]
    build.trunk = shoulders + 0.07 * tall - build.leg
    build.chest = max(0.6 * width, float(np.interp(shoulders, np.linspace(low[1], high[1], 5), profile))
                      - build.arm_girth * u(0.2, 1) - width * u(0, 0.3))
    build.hips, build.arm = max(0.7 * width, 2 * build.leg_girth), u(0.15, 0.45)
    build.neck, build.head = 0.02, 1 - build.leg - build.trunk
    if rng.random() < 0.6:  # Eyes, or a beak.
        face = vector(width * u(0, 0.4), shoulders + (1 - shoulders) * u(0.2, 0.6), 0.75 * profile[3] * depth)
        sculpt.add(face, face + width * u(0.1, 0.5) * FRONT, (width * u(0.1, 0.25),) * 2, "hips", twin=True)
    return joints_of(rng, build)


def weigh_trunk(body: Body) -> None:
    """What was given to the hips passes, with height, to the waist and the head."""
    skin, bones = body.skin, [JOINT["hips"], JOINT["waist"], JOINT["head"]]
    own = skin.weights[:, JOINT["hips"]] > 0
    hips, neck, head = (body.at(name)[1] for name in ("hips", "neck", "head"))
    heights = skin.points[own, 1]
    chest, skull = np.clip((heights - hips) / (neck - hips) * 1.3, 0, 1), np.clip((heights - neck) / 0.08, 0, 1)
    skin.weights[np.ix_(own, bones)] = np.c_[1 - chest, chest * (1 - skull), chest * skull]
    skin.regions[own & (skin.points[:, 1] > head)] = REGION["head"]


def humanoid(rng: Rng) -> Body:
    make = pick(rng, flesh=0.55, mascot=0.17, robot=0.17, blocks=0.06, bones=0.05)
    build = random_build(rng, pick(rng, adult=0.22, stylised=0.33, chibi=0.27, brute=0.18))
    is_boxy = make == "blocks" or rng.random() < {"robot": 0.6, "mascot": 0.3}.get(make, 0)
    sculpt = Sculpt(rng, rng.choice([2, 4, 9]), rng.uniform(0.05, 0.5)) if is_boxy else Sculpt(rng)
    gap = rng.uniform(0.3, 1.2) * (make in ("robot", "bones")) + sculpt.cap * (make == "robot")
    at = add_mascot(sculpt, build) if make == "mascot" else joints_of(rng, build)
    if make == "bones":
        build.arm_girth, build.leg_girth = rng.uniform(0.008, 0.018), rng.uniform(0.011, 0.022)
        add_ribcage(sculpt, build, at)
    elif make != "mascot":
        add_trunk(sculpt, build, at, gap)
    if make != "mascot":
        add_head(sculpt, build, at)
    add_limbs(sculpt, build, at, gap)
    at["hips"] = 0.88 * at["thigh"] * (0, 1, 1) + 0.12 * at["neck"]
    at["waist"] = (at["hips"] + at["neck"]) / 2
    body = Body(Kind.HUMANOID, sculpt.alone(), both_sides(at))
    weigh_trunk(body)
    if not gap:
        soften_joints(body)
    return body
