"""Surfaces made from numbers: the union of lathed shapes, as points."""

from __future__ import annotations

from typing import NamedTuple, Sequence

import numpy as np
from standard_body import JOINT, JOINTS, REGION, REGION_OF_BONE, REGION_TWINS, TWINS, Array, Rng, Skin, unit, vector

KNOTS = 7
LEFT, UP, FRONT = vector(1, 0, 0), vector(0, 1, 0), vector(0, 0, 1)


class Lathe(NamedTuple):
    """A profile turned about a segment. With many in one, each field has a row for each."""

    start: Array
    along: Array
    across: Array
    bow: Array
    """How far its middle is pushed aside."""
    radii: Array
    depth: Array
    """The cross-section's thickness, as a part of its width."""
    exponent: Array
    """Of the cross-section: 2 is an ellipse, and 8 nearly a rectangle."""
    cap: Array
    """How far each end bulges, in radii. An open end has none."""
    sheerness: Array
    """How much of what is inside can be seen through the far end."""
    bone: Array
    region: Array
    is_mirrored: Array


class Sculpt:
    """Collects shapes, which are round or boxy unless they say otherwise."""

    def __init__(self, rng: Rng, exponent: float = 2, cap: float = 1) -> None:
        self.rng, self.exponent, self.cap = rng, exponent, cap
        self.rows: list[tuple[object, ...]] = []

    def add(self, start: Array, end: Array, radii: Sequence[float], bone: str, region: str = "", *, depth: float = 1,
            across: Array = LEFT, bow: Array = 0 * UP, exponent: float = 0, cap: float | None = None,
            sheerness: float = 0, twin: bool = False) -> None:
        """`radii` are spread evenly from start to end. `twin` adds the mirror image, on the other side's bone."""
        profile = np.interp(np.arange(KNOTS) * (len(radii) - 1) / (KNOTS - 1), np.arange(len(radii)), radii)
        index = JOINT[bone]
        label = REGION[region] if region else REGION_OF_BONE[index]
        shape = (start, end - start, across, bow, profile, depth, exponent or self.exponent,
                 self.cap if cap is None else cap, sheerness)
        self.rows.append((*shape, index, label, False))
        if twin:
            self.rows.append((*shape, TWINS[index], REGION_TWINS[label], True))

    def ball(self, centre: Array, radius: float, bone: str, region: str = "", *, depth: float = 1, height: float = 1,
             twin: bool = False) -> None:
        reach = radius * height * max(0.01, 1 - self.cap) * UP
        self.add(centre - reach, centre + reach, (radius, radius), bone, region, depth=depth,
                 cap=self.cap * height / depth ** 0.5, twin=twin)

    def strand(self, start: Array, heading: Array, length: float, radii: Sequence[float], bone: str, region: str = "",
               *, curl: Array, depth: float = 1, across: Array = LEFT, links: int = 3, twin: bool = False) -> Array:
        """A chain that turns by `curl` at each link, such as a tail. Returns its tip."""
        sizes = np.interp(np.linspace(0, len(radii) - 1, links + 1), np.arange(len(radii)), radii)
        for link in range(links):
            end = start + unit(heading) * length / links
            self.add(start, end, sizes[link:link + 2].tolist(), bone, region, depth=depth, across=across, twin=twin)
            start, heading = end, unit(heading) + curl
        return start

    def solids(self) -> Solids:
        return Solids(Lathe(*(np.array(column, np.float32) for column in zip(*self.rows))))

    def alone(self) -> Skin:
        """With some 3,000 points, whatever its size."""
        with_hidden = 4800
        return self.skin(float(self.solids().areas().sum() / with_hidden) ** 0.5)

    def skin(self, spacing: float, under: Skin | None = None) -> Skin:
        """The outside of all the shapes together, about `spacing` apart, with what they leave bare of `under`."""
        solids = self.solids()
        own, owners = solids.sampled(self.rng, spacing)
        own = own.where(~solids.hide(self.rng, own.points, owners))
        if under is None:
            return own
        bare = under.where(~solids.hide(self.rng, under.points, np.full(len(under.points), -1)))
        return bare + own.where(~is_beneath(own.points, under, spacing))


class Solids:
    """Many lathes at once, each in its own axes: x across, y along and z through."""

    def __init__(self, lathes: Lathe) -> None:
        self.lathes = lathes
        self.lengths = np.linalg.norm(lathes.along, axis=1) + 1e-6
        along = unit(lathes.along + 1e-9 * UP)
        through = unit(np.cross(lathes.across + vector(0, 1e-4, 1e-3), along))
        axes = np.stack([np.cross(along, through), along, through], 1)
        self.bows = np.einsum("nij,nj->ni", axes, lathes.bow)
        mirror = 1 - 2 * lathes.is_mirrored[:, None] * LEFT
        self.axes, self.starts = axes * mirror[:, None], lathes.start * mirror
        self.caps = (lathes.cap * lathes.depth ** 0.5)[:, None] * lathes.radii[:, [0, -1]]

    def radius(self, lathe: Array, place: Array) -> Array:
        knot = np.minimum((place * (KNOTS - 1)).astype(int), KNOTS - 2)
        near, far = self.lathes.radii[lathe, knot], self.lathes.radii[lathe, knot + 1]
        return near + (far - near) * (place * (KNOTS - 1) - knot).astype(np.float32)

    def surface(self, lathe: Array, place: Array, angle: Array) -> Array:
        """`place` runs from 0 to 1 along the side, and one further at each end to cover the caps."""
        side = np.clip(place, 0, 1)
        arc = (place - side) * (np.pi / 2)
        x, z, exponent = np.cos(angle), np.sin(angle), self.lathes.exponent[lathe]
        reach = self.radius(lathe, side) * np.cos(arc) / (np.abs(x) ** exponent + np.abs(z) ** exponent) ** (
            1 / exponent)
        y = side * self.lengths[lathe] + np.sin(arc) * self.caps[lathe, (place > 1).astype(int)]
        bulge = (4 * side * (1 - side))[:, None] * self.bows[lathe] * vector(1, 0, 1)
        return np.stack([reach * x, y, reach * z * self.lathes.depth[lathe]], 1) + bulge

    def areas(self) -> Array:
        """Roughly, for each lathe: those of the first cap, the side and the last cap."""
        lathes = self.lathes
        ends = lathes.radii[:, [0, -1]]
        lids = ends * np.maximum(ends * lathes.depth[:, None], self.caps) * 5 * (lathes.cap[:, None] > 0)
        return np.c_[lids[:, 0], self.lengths * lathes.radii.mean(1) * (4 + 2.3 * lathes.depth), lids[:, 1]]

    def sampled(self, rng: Rng, spacing: float) -> tuple[Skin, Array]:
        """Points with the areas that they stand for, and the lathe of each."""
        lathes = self.lathes
        counts = np.ceil(self.areas().ravel() / spacing ** 2).astype(int)
        lathe, stretch = np.divmod(np.repeat(np.arange(len(counts)), counts), 3)
        step = 2e-3
        place = (stretch - 1 + rng.random(len(lathe)) * (1 - step)).astype(np.float32)
        angle = rng.uniform(0, 2 * np.pi, len(lathe)).astype(np.float32)
        local = self.surface(lathe, place, angle)
        normals = np.cross(self.surface(lathe, place + step, angle) - local,
                           self.surface(lathe, place, angle + step) - local) / step ** 2
        areas = 2 * np.pi * np.linalg.norm(normals, axis=1) / np.repeat(counts, counts) + 1e-12
        points, normals = (np.einsum("ni,nij->nj", vectors, self.axes[lathe]) for vectors in (local, unit(normals)))
        weights = np.eye(len(JOINTS), dtype=np.float32)[lathes.bone.astype(int)[lathe]]
        return Skin(points + self.starts[lathe], normals, areas, weights, lathes.region.astype(int)[lathe]), lathe

    def hide(self, rng: Rng, points: Array, owners: Array) -> Array:
        """Which points are inside a lathe other than their own."""
        lathes = self.lathes
        middles = self.starts + self.axes[:, 1] * self.lengths[:, None] / 2
        reaches = np.hypot(self.lengths / 2 + self.caps.max(1),
                           1.3 * lathes.radii.max(1) * np.maximum(lathes.depth, 1) + np.abs(self.bows).sum(1))
        near = middles @ points.T.astype(np.float32) - (points * points).sum(1).astype(np.float32) / 2
        lathe, point = np.nonzero(near > (((middles ** 2).sum(1) - reaches ** 2) / 2)[:, None])
        x, y, z = np.einsum("nij,nj->in", self.axes[lathe], (points[point] - self.starts[lathe]).astype(np.float32))
        side = np.clip(y / self.lengths[lathe], 0, 1)
        radius, bulge, exponent = self.radius(lathe, side) + 1e-6, 4 * side * (1 - side), lathes.exponent[lathe]
        x = np.minimum(np.abs(x - bulge * self.bows[lathe, 0]) / radius, 2)
        z = np.minimum(np.abs(z - bulge * self.bows[lathe, 2]) / (radius * lathes.depth[lathe]), 2)
        beyond = (y - side * self.lengths[lathe]) / (self.caps[lathe, (y > 0).astype(int)] + 1e-5)
        inside = ((x ** exponent + z ** exponent) ** (2 / exponent) + beyond ** 2 < 0.98) & (owners[point] != lathe)
        glimpsed = rng.random(len(points))[point] < lathes.sheerness[lathe] * side ** 2
        hidden = np.zeros(len(points), bool)
        hidden[point[inside & ~glimpsed]] = True
        return hidden


def nearest_points(points: Array, others: Array) -> Array:
    others = others.astype(np.float32)
    return (points.astype(np.float32) @ others.T - (others * others).sum(1) / 2).argmax(1)


def is_beneath(points: Array, skin: Skin, margin: float) -> Array:
    """By the nearest point of the skin, and which way that faces."""
    few = 1 + len(skin.points) // 700
    nearest = few * nearest_points(points, skin.points[::few])
    offsets = points - skin.points[nearest]
    return (offsets * skin.normals[nearest]).sum(1) < -np.maximum(0.3 * margin, 0.5 * np.linalg.norm(offsets, axis=1))
