"""A transformer over patches of a surface, and the file that core/predict/body/body_network.cpp reads.

Each patch names the region of the body that it lies on, and votes for the place of every joint.
"""

from __future__ import annotations

import struct
import zlib
from pathlib import Path
from typing import NamedTuple

import numpy as np
import torch
from standard_body import JOINTS, REGIONS, Array
from torch import Tensor, nn
from torch.nn import functional as F

PATCHES = 144
PATCH_POINTS = 12
WIDTH = 96
HEADS = 3
BLOCKS = 6
KINDS = 3
HEADER = struct.pack("<8s5I", b"MARROWBN", PATCHES, PATCH_POINTS, WIDTH, HEADS, BLOCKS)


class Answer(NamedTuple):
    kinds: Tensor
    regions: Tensor
    votes: Tensor
    """Batch x patches x joints x 3."""
    joints: Tensor
    log_spreads: Tensor
    """How far off each joint is expected to be."""


def farthest_points(points: Array) -> Array:
    """For each shape of a batch, the indices of the patches' centres."""
    rows, across = np.arange(len(points)), np.ascontiguousarray(points.transpose(0, 2, 1))
    centres = np.zeros((len(points), PATCHES), np.int64)
    nearest = np.full(points.shape[:2], np.inf, np.float32)
    halves = (points ** 2).sum(2) / 2
    for patch in range(1, PATCHES):
        last = centres[:, patch - 1]
        np.minimum(nearest, halves + halves[rows, last, None] - (points[rows, last, None] @ across)[:, 0], out=nearest)
        centres[:, patch] = nearest.argmax(1)
    return centres


def normalised(x: Tensor) -> Tensor:
    return F.layer_norm(x, x.shape[-1:])


class Block(nn.Module):
    """Attention that prefers near patches, and that also learns where what it attended to lies."""

    def __init__(self) -> None:
        super().__init__()
        self.attend = nn.Linear(WIDTH, 3 * WIDTH)
        self.gather = nn.Linear(WIDTH + 3 * HEADS, WIDTH)
        self.widen = nn.Linear(WIDTH, 2 * WIDTH)
        self.narrow = nn.Linear(2 * WIDTH, WIDTH)
        self.log_nearness = nn.Parameter(torch.tensor([14.0, 3.0, 0.2]).log())
        for layer in (self.gather, self.narrow):
            layer.weight.data *= 0.3

    def forward(self, x: Tensor, centres: Tensor) -> Tensor:
        batch = len(x)
        query, key, value = self.attend(normalised(x)).view(batch, PATCHES, 3, HEADS, -1).permute(2, 0, 3, 1, 4)
        # -nearness · |a - b|² is, but for a constant of each row, a product of two more coordinates.
        places = centres[:, None].expand(-1, HEADS, -1, -1)
        nearness = self.log_nearness.exp()[None, :, None, None]
        query = torch.cat([query * query.shape[-1] ** -0.5, nearness * F.pad(2 * places, (0, 1), value=-1)], 3)
        key = torch.cat([key, places, places.square().sum(3, keepdim=True)], 3)
        seen = (query @ key.transpose(2, 3)).softmax(3) @ torch.cat([value, places], 3)
        seen = seen - F.pad(places, (value.shape[-1], 0))
        x = x + self.gather(seen.transpose(1, 2).flatten(2))
        return x + self.narrow(F.relu(self.widen(normalised(x))))


class BodyNetwork(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.point = nn.Linear(6, 32)
        self.point_again = nn.Linear(32, 32)
        self.patch = nn.Linear(32 + 21, WIDTH)
        self.blocks = nn.ModuleList(Block() for _ in range(BLOCKS))
        self.per_patch = nn.Linear(WIDTH, len(REGIONS) + 5 * len(JOINTS))
        self.whole = nn.Linear(WIDTH, KINDS)
        self.per_patch.weight.data *= 0.2

    def forward(self, points: Tensor, normals: Tensor, patch_centres: Tensor) -> Answer:
        rows = torch.arange(len(points))[:, None]
        centres = points[rows, patch_centres]
        near = (points.square().sum(2)[:, None] / 2 - centres @ points.transpose(1, 2)).numpy()
        members = torch.from_numpy(np.argpartition(near, PATCH_POINTS, 2)[..., :PATCH_POINTS])
        local = torch.cat([8 * (points[rows[..., None], members] - centres[:, :, None]),
                           normals[rows[..., None], members]], 3)
        shapes = self.point_again(F.relu(self.point(local))).max(2).values
        waves = [wave(frequency * centres) for frequency in (1.5, 3, 6) for wave in (torch.sin, torch.cos)]
        x = self.patch(torch.cat([shapes, centres, *waves], 2))
        for block in self.blocks:
            x = block(x, centres)
        x = normalised(x)
        regions, rest = self.per_patch(x).split([len(REGIONS), 5 * len(JOINTS)], 2)
        rest = rest.reshape(len(x), PATCHES, len(JOINTS), 5)
        votes = centres[:, :, None] + 0.5 * rest[..., :3]
        trust = (2 * rest[..., 3]).softmax(1)
        return Answer(self.whole(x.mean(1)), regions, votes, (trust[..., None] * votes).sum(1),
                      (trust * rest[..., 4]).sum(1) - 2)

    def stored_parameters(self) -> list[tuple[Tensor, bool]]:
        """In the order in which they run, each with whether the file holds its exponential."""
        def of_layers(*layers: nn.Module) -> list[tuple[Tensor, bool]]:
            return [(values, False) for layer in layers for values in layer.parameters()]

        stored = of_layers(self.point, self.point_again, self.patch)
        for block in self.blocks:
            stored += [(block.log_nearness, True), *of_layers(block.attend, block.gather, block.widen, block.narrow)]
        return stored + of_layers(self.per_patch, self.whole)

    def save(self, path: Path) -> None:
        """The sizes, the parameters and a checksum."""
        data = HEADER + b"".join((values.exp() if is_log else values).detach().numpy().astype("<f4").tobytes()
                                 for values, is_log in self.stored_parameters())
        path.write_bytes(data + struct.pack("<I", zlib.crc32(data)))

    def load(self, path: Path) -> None:
        data = path.read_bytes()
        if not data.startswith(HEADER):
            raise ValueError(f"{path} is no body network of these sizes")
        numbers = torch.from_numpy(np.frombuffer(data[len(HEADER):-4], "<f4").copy())
        stored = self.stored_parameters()
        for (values, is_log), read in zip(stored, numbers.split([values.numel() for values, _ in stored])):
            values.data = (read.log() if is_log else read).view_as(values)
