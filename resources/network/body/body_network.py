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
from standard_body import JOINTS, REGIONS, Array, Kind
from torch import Tensor, nn
from torch.nn import functional as F

PATCHES = 144
PATCH_POINTS = 16
POINT_WIDTH = 32
WIDTH = 160
NEARNESS = (16.0, 5.0, 1.2, 0.0)
"""How much each head of attention prefers near patches."""
HEADS = len(NEARNESS)
BLOCKS = 8
HEADER = struct.pack(f"<8s5I{HEADS}f", b"MARROWB2", PATCHES, PATCH_POINTS, WIDTH, HEADS, BLOCKS, *NEARNESS)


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
        for layer in (self.gather, self.narrow):
            layer.weight.data *= 0.3

    def forward(self, x: Tensor, places: Tensor, bias: Tensor) -> Tensor:
        """`x` has a row for each patch of each shape, and the others a matrix for each head of each shape."""
        parts = self.attend(normalised(x)).view(-1, PATCHES, 3, HEADS, WIDTH // HEADS).permute(2, 0, 3, 1, 4)
        query, key, value = (part.reshape(len(bias), PATCHES, -1) for part in parts)
        weights = (bias + (query * query.shape[-1] ** -0.5) @ key.transpose(1, 2)).softmax(2)
        seen = weights @ torch.cat([value, places], 2) - F.pad(places, (value.shape[-1], 0))
        x = x + self.gather(seen.view(-1, HEADS, *seen.shape[1:]).transpose(1, 2).reshape(len(x), -1)).float()
        return x + self.narrow(F.relu(self.widen(normalised(x)))).float()


class BodyNetwork(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.point = nn.Linear(6, POINT_WIDTH)
        self.point_again = nn.Linear(POINT_WIDTH, POINT_WIDTH)
        self.patch = nn.Linear(POINT_WIDTH + 21, WIDTH)
        self.blocks = nn.ModuleList(Block() for _ in range(BLOCKS))
        self.per_patch = nn.Linear(WIDTH, len(REGIONS) + 5 * len(JOINTS))
        self.whole = nn.Linear(WIDTH, len(Kind))
        self.per_patch.weight.data *= 0.2

    def forward(self, points: Tensor, normals: Tensor, patch_centres: Tensor,
                precision: torch.dtype = torch.float32) -> Answer:
        """`precision` is that of the blocks' products."""
        rows = torch.arange(len(points))[:, None]
        centres = points[rows, patch_centres]
        near = torch.baddbmm(points.square().sum(2)[:, None] / 2, centres, points.transpose(1, 2), alpha=-1)
        members = near.topk(PATCH_POINTS, largest=False, sorted=False).indices
        local = torch.cat([8 * (points[rows[..., None], members] - centres[:, :, None]),
                           normals[rows[..., None], members]], 3)
        shapes = self.point_again(F.relu(self.point(local.view(-1, 6)))).view(*members.shape, -1).max(2).values
        waves = [wave(frequency * centres) for frequency in (1.5, 3, 6) for wave in (torch.sin, torch.cos)]
        x = self.patch(torch.cat([shapes, centres, *waves], 2))
        bias = (torch.tensor(NEARNESS)[:, None, None] * -torch.cdist(centres, centres).square()[:, None]).clamp(-40)
        bias, places = bias.flatten(0, 1).to(precision), centres.repeat_interleave(HEADS, 0).to(precision)
        x = x.flatten(0, 1)
        with torch.autocast("cpu", enabled=precision == torch.bfloat16):
            for block in self.blocks:
                x = block(x, places, bias)
        x = normalised(x).view(-1, PATCHES, WIDTH)
        regions, rest = self.per_patch(x).split([len(REGIONS), 5 * len(JOINTS)], 2)
        rest = rest.reshape(len(x), PATCHES, len(JOINTS), 5)
        votes = centres[:, :, None] + 0.5 * rest[..., :3]
        trust = (2 * rest[..., 3]).softmax(1)
        return Answer(self.whole(x.mean(1)), regions, votes, (trust[..., None] * votes).sum(1),
                      (trust * rest[..., 4]).sum(1) - 2)

    def save(self, path: Path) -> None:
        """The sizes, the parameters in half precision in the order in which they run, and a checksum."""
        data = HEADER + b"".join(values.detach().numpy().astype("<f2").tobytes() for values in self.parameters())
        path.write_bytes(data + struct.pack("<I", zlib.crc32(data)))

    def load(self, path: Path) -> None:
        data = path.read_bytes()
        if not data.startswith(HEADER):
            raise ValueError(f"{path} is no body network of these sizes")
        numbers = torch.from_numpy(np.frombuffer(data[len(HEADER):-4], "<f2").astype(np.float32))
        for values, read in zip(self.parameters(), numbers.split([values.numel() for values in self.parameters()])):
            values.data = read.view_as(values).clone()
