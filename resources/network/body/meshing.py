"""Closes a generated body's points into a mesh, as a generator or a scanner's software would."""

from __future__ import annotations

from pathlib import Path

import numpy as np
from scipy import ndimage
from scipy.spatial import cKDTree
from skimage.measure import marching_cubes
from standard_body import Array, Skin

CELLS = 90  # Along the longest side.
NEIGHBOURS = 6


def meshed(skin: Skin) -> tuple[Array, Array]:
    """The zero level of the points' tangent planes, blended by 1 / distance^4 (after Hoppe et al. 1992). Those run on
    past a rim, so they are cut off where a ball that is too large for any gap between the points can roll."""
    cell = float(np.ptp(skin.points, axis=0).max()) / CELLS
    tree = cKDTree(skin.points)
    ball = max(2.5 * cell, 2 * float(np.quantile(tree.query(skin.points, NEIGHBOURS)[0][:, -1], 0.8)))
    corner = skin.points.min(0) - ball - 2 * cell
    is_empty = np.ones(np.ceil((np.ptp(skin.points, axis=0) + 2 * ball) / cell).astype(int) + 5, bool)
    is_empty[tuple(np.round((skin.points - corner) / cell).astype(int).T)] = False
    is_near = ndimage.distance_transform_edt(is_empty, cell) < ball
    field = ball - cell - ndimage.distance_transform_edt(ndimage.binary_fill_holes(is_near), cell)
    is_doubtful = is_near & (field < cell)
    places = corner + cell * np.argwhere(is_doubtful)
    distances, nearest = tree.query(places, NEIGHBOURS)
    heights = ((places[:, None] - skin.points[nearest]) * skin.normals[nearest]).sum(2)
    field[is_doubtful] = np.maximum(field[is_doubtful], np.average(heights, 1, (distances + cell / 2) ** -4.0))
    vertices, faces = marching_cubes(ndimage.gaussian_filter(field, 0.5), 0, allow_degenerate=False)[:2]
    return corner + cell * vertices, faces


def write_ply(path: Path, vertices: Array, faces: Array) -> None:
    header = (f"ply\nformat binary_little_endian 1.0\nelement vertex {len(vertices)}\n"
              + "".join(f"property float {axis}\n" for axis in "xyz")
              + f"element face {len(faces)}\nproperty list uchar int vertex_indices\nend_header\n")
    rows = np.zeros(len(faces), np.dtype([("size", "u1"), ("vertices", "<i4", 3)]))
    rows["size"], rows["vertices"] = 3, faces
    path.write_bytes(header.encode() + vertices.astype("<f4").tobytes() + rows.tobytes())
