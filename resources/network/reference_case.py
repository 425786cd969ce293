#!/usr/bin/python3
"""Writes tests/fixtures/network-case.txt: PyTorch's answer for the shipped weights on a small made-up volume."""

from __future__ import annotations

from pathlib import Path

import torch
from hourglass import CHANNELS, Network

HERE = Path(__file__).resolve().parent


def main() -> None:
    network = Network()
    network.load(HERE / "skeleton.net")
    volume = (0.5 * torch.sin(0.37 * torch.arange(CHANNELS * 16 * 8 * 24).double())).float()
    volume = volume.view(1, CHANNELS, 16, 8, 24)
    with torch.no_grad():
        joints, bones = network(volume, 0.3)[-1].view(2, -1)
    rows = [f"{cell} {joints[cell]:.5f} {bones[cell]:.5f}\n" for cell in range(0, len(joints), 19)]
    fixture = HERE.parents[1] / "tests/fixtures/network-case.txt"
    fixture.write_text("# cell, joint logit, bone logit\n" + "".join(rows))


if __name__ == "__main__":
    main()
