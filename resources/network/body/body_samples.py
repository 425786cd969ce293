"""Turns a body into what the network learns from: dressed, posed, and seen as a scanner or a generator gives it."""

from __future__ import annotations

from typing import Iterator, NamedTuple

import numpy as np
from body_poses import posed, rebuilt
from generated_creatures import creature
from generated_people import humanoid
from generated_quadrupeds import quadruped
from outfits import dressed
from sculpt import UP, Sculpt, nearest_points
from standard_body import REGION_TWINS, TWINS, UNLABELLED, Array, Body, Kind, Rng, Skin, body_axes, rotation, unit

POINTS = 1280


class Sample(NamedTuple):
    points: Array
    normals: Array
    regions: Array
    joints: Array
    kind: int


def with_holes(rng: Rng, skin: Skin, size: float) -> Skin:
    for centre in rng.choice(skin.points, rng.integers(1, 5)):
        skin = skin.where(np.linalg.norm(skin.points - centre, axis=1) > size * rng.uniform(0.02, 0.07))
    return skin


def on_base(rng: Rng, skin: Skin, size: float) -> Skin:
    """A piece of floor, a disc, a plinth or a rock."""
    low = skin.points[skin.points[:, 1] < skin.points[:, 1].min() + 0.1 * size]
    top = (low.min(0) + low.max(0)) / 2 * (1, 0, 1) + (low[:, 1].min() + 0.01 * size) * UP
    width, _, depth = np.ptp(low, axis=0) / 2 + size * rng.uniform(0.02, 0.2)
    height = size * rng.uniform(0.07, 0.9) ** 2
    bulge = 0.4 * min(height, width) * rng.choice([0.05, 0.05, 1])
    base = Sculpt(rng, rng.choice([2, 9]), bulge / (width * depth) ** 0.5)
    base.add(top - height * UP, top - bulge * UP, (width * rng.uniform(1, 1.3), width * rng.uniform(0.7, 1), width),
             "hips", "floor", depth=depth / width)
    return base.skin(1.3 * float(skin.areas.mean()) ** 0.5, skin)


def blobby(rng: Rng, skin: Skin, size: float) -> Skin:
    """With its gaps and creases filled, as a generator or a coarse scan leaves it: the surface is swollen, what is then
    inside is dropped, and the rest shrinks back (a morphological closing)."""
    swell = size * rng.uniform(0.012, 0.04)
    swollen, few = skin.points + swell * skin.normals, skin.points[::3]
    is_outside = np.linalg.norm(swollen - few[nearest_points(swollen, few)], axis=1) > 0.9 * swell
    points = swollen - swell * rng.uniform(0.6, 1) * skin.normals
    return Skin(points, skin.normals, skin.areas, skin.weights, skin.regions).where(is_outside)


def seen_axes(rng: Rng, body: Body) -> tuple[Array, Kind]:
    """Near the body's own, or as a search for the upright meets them on its way: mostly quarter and half turns off."""
    axes, kind = body_axes(body.kind, body.joints) if body.kind.has_joints() else np.eye(3), body.kind
    if kind == Kind.QUADRUPED and rng.random() < 0.5:  # One that sits is as upright as one that stands.
        axes = np.eye(3)
    if kind == Kind.NOTHING or rng.random() < (0.13 if kind.has_joints() else 0.4):
        wrong = rotation(np.eye(3)[rng.choice(3, p=[0.3, 0.5, 0.2])] * rng.choice([-0.5, 0.5, 1, 1]) * np.pi)
        if rng.random() < 0.35:
            second = rotation(np.eye(3)[rng.integers(3)] * rng.integers(4) * np.pi / 2) @ wrong
            wrong = second if np.trace(second) < 2 else wrong
        axes, kind = wrong @ axes, Kind.NOTHING
    return rotation(rng.normal(0, rng.choice([0.04, 0.13, 0.3]), 3) * (0.8, 1.3, 0.8)) @ axes, kind


def as_given(rng: Rng, body: Body) -> Body:
    """In a pose, and with the faults of its making."""
    body = posed(rng, body) if body.kind.has_joints() else body
    skin, size = body.skin, float(np.ptp(body.skin.points, axis=0).max())
    for spoil, chance in ((blobby, 0.16), (with_holes, 0.1), (on_base, 0.06 if body.kind == Kind.HUMANOID else 0.15)):
        skin = spoil(rng, skin, size) if rng.random() < chance else skin
    return Body(body.kind, skin, body.joints)


def make_sample(rng: Rng, body: Body) -> Sample:
    skin = body.skin
    axes, kind = seen_axes(rng, body)
    # Without replacement if there are points enough, as a repeated point is no part of a real sample.
    chosen = (np.argsort(rng.exponential(size=len(skin.areas)) / skin.areas)[:POINTS] if len(skin.areas) > 2 * POINTS
              else rng.choice(len(skin.areas), POINTS, p=normalised(skin.areas)))
    regions = skin.regions[chosen] if kind != Kind.NOTHING else np.full(POINTS, UNLABELLED)
    places = np.concatenate([skin.points[chosen], body.joints]) - skin.points[chosen].mean(0)
    places = places @ axes.T * np.exp(rng.normal(0, 0.04, 3)) / np.sqrt((places[:POINTS] ** 2).sum(1).mean())
    if rng.random() < 0.3:  # Lumps, as no sculptor works with lathes.
        places += np.sin(places @ rng.normal(0, 3, (3, 4)) + rng.uniform(0, 6, 4)) @ rng.normal(0, 0.014, (4, 3))
    points, joints = places[:POINTS] + rng.normal(0, 0.006, (POINTS, 3)), places[POINTS:]
    normals = skin.normals[chosen] @ axes.T + rng.normal(0, rng.uniform(0, 0.35), (POINTS, 3))
    normals = unit(normals) * (rng.random() > 0.02)
    if rng.random() < 0.5:
        points, normals, joints = points * (-1, 1, 1), normals * (-1, 1, 1), joints[TWINS] * (-1, 1, 1)
        regions = REGION_TWINS[regions]
    return Sample(points.astype(np.float32), normals.astype(np.float32), regions, joints.astype(np.float32), kind)


def normalised(shares: Array) -> Array:
    return shares.astype(float) / shares.sum(dtype=float)


def random_body(rng: Rng, families: dict[str, list[Body]]) -> Body:
    """Draws a kind, then a generated body or a family, then one of the family."""
    kind = Kind(rng.choice(4, p=[0, 0.52, 0.2, 0.28]))
    make, chance = {Kind.HUMANOID: (humanoid, 0.5), Kind.QUADRUPED: (quadruped, 0.55),
                    Kind.CREATURE: (creature, 0.83)}[kind]
    names = [name for name, bodies in families.items() if bodies[0].kind == kind]
    if rng.random() < chance or not names:
        body = make(rng)
    else:
        # Realistic people are what scanners see, and their weights are an artist's.
        shares = np.array([len(families[name]) ** 0.5 * (3.5 if name == "people" else 1) for name in names])
        bodies = families[names[rng.choice(len(names), p=normalised(shares))]]
        body = bodies[rng.integers(len(bodies))]
        body = rebuilt(rng, body) if kind.has_joints() else body
    return dressed(rng, body) if kind.has_joints() else body


def random_samples(rng: Rng, families: dict[str, list[Body]]) -> Iterator[Sample]:
    """Without end. A body costs more than a pose, and a pose more than a view, so each is used about twice."""
    bodies = [random_body(rng, families) for _ in range(200)]
    poses = [as_given(rng, body) for body in bodies]
    while True:
        bodies[rng.integers(len(bodies))] = random_body(rng, families)
        for _ in range(2):
            poses[rng.integers(len(poses))] = as_given(rng, bodies[rng.integers(len(bodies))])
            yield from (make_sample(rng, poses[index]) for index in rng.integers(len(poses), size=2))
