"""Animals on four legs, with a trunk that is about one unit long."""

from __future__ import annotations

import numpy as np
from animal_parts import add_crest, add_skull, add_tail, add_wings, new_sculpt, pitched
from sculpt import FRONT, LEFT, UP, Sculpt
from standard_body import Array, Body, Kind, Rng, both_sides, log_uniform, soften_joints, vector


def quadruped_shapes(sculpt: Sculpt, has_head: bool = True) -> dict[str, Array]:
    """From a gazelle to a tortoise, a crocodile or a dragon. Returns the trunk's joints and the left side's."""
    rng, u = sculpt.rng, sculpt.rng.uniform
    sprawls = u() < 0.26
    girth = u(0.14, 0.42) if sprawls else log_uniform(rng, 0.16, 0.55)
    leg = girth * u(0.25, 1.5) if sprawls else max(u(0.3, 1.15), girth * u(1.1, 1.7))
    limb, crook = min(0.3 * max(leg, girth), girth * log_uniform(rng, 0.11, 0.42)), u(0, 0.2)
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
    if sprawls and u() < 0.25:  # Modelled as it swims, with its legs straight out.
        for names in (("upper_arm", "forearm", "hand", "hand_tip"), ("thigh", "shin", "foot", "toes", "toe_tip")):
            reach = u(0.4, 0.8) * vector(1, u(-0.25, 0.15), u(-0.3, 0.4))
            for name, share in zip(names[1:], np.linspace(0.4, 1, len(names) - 1)):
                at[name] = at[names[0]] + share * reach + u(-0.04, 0.04) * FRONT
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
        span = u(0.6, 3.2)
        add_wings(sculpt, at["upper_arm"] + 0.9 * girth * UP, span, span * u(0.3, 0.6), -FRONT, "waist")


def quadruped(rng: Rng) -> Body:
    sculpt = new_sculpt(rng)
    at = quadruped_shapes(sculpt)
    body = Body(Kind.QUADRUPED, sculpt.alone(), both_sides(at))
    soften_joints(body)
    return body
