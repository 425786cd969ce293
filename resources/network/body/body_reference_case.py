#!/usr/bin/python3
"""Writes tests/fixtures/body-network-case.txt: PyTorch's answer for the shipped weights on a made-up surface."""

from __future__ import annotations

from pathlib import Path

import numpy as np
import torch
from body_network import BodyNetwork, farthest_points

HERE = Path(__file__).resolve().parent
POINTS = 1280


def main() -> None:
    network = BodyNetwork()
    network.load(HERE / "body.net")
    # An upright ellipsoid. The points lie unevenly, so that no two distances tie.
    index = np.arange(POINTS)
    normals = np.stack([np.sin(0.37 * index ** 1.5), np.sin(0.91 * index ** 1.3 + 1), np.cos(0.53 * index ** 1.4)], 1)
    normals = normals / np.linalg.norm(normals, axis=1, keepdims=True)
    points = (normals * [0.6, 1.5, 0.4]).astype(np.float32)[None]
    centres = farthest_points(points)
    with torch.no_grad():
        answer = network(torch.from_numpy(points), torch.from_numpy(normals).float()[None], torch.from_numpy(centres))
    rows = ["# the probability of each kind", answer.kinds.softmax(1)[0].tolist(), "# each joint and spread"]
    rows += torch.cat([answer.joints[0], answer.log_spreads[0, :, None].exp()], 1).tolist()
    rows.append("# every sixteenth patch: its centre, and the probability of each region")
    rows += [[centres[0, patch], *answer.regions[0, patch].softmax(0).tolist()] for patch in range(0, centres.size, 16)]
    lines = [row if isinstance(row, str) else " ".join(f"{value:.5f}" for value in row) for row in rows]
    (HERE.parents[2] / "tests/fixtures/body-network-case.txt").write_text("\n".join(lines) + "\n")


if __name__ == "__main__":
    main()
