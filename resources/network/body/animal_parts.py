"""The pieces that generated animals share."""

from __future__ import annotations

import numpy as np
from sculpt import FRONT, LEFT, Sculpt
from standard_body import Array, Rng, log_uniform, unit, vector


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
