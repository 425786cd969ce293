"""The stacked hourglass network of Xu 2019, and the file that core/predict/network.cpp reads."""

from __future__ import annotations

import struct
import zlib
from pathlib import Path
from typing import Sequence

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional as F

CHANNELS = 5
HEADS = 2
SUBCELLS = 8
"""The hourglasses work at half the grid's resolution, and give each head's value for the eight cells of one."""


class Conv(nn.Conv3d):
    def header(self) -> bytes:
        return struct.pack("<4I", self.out_channels, self.in_channels, self.kernel_size[0], self.stride[0])

    def forward(self, x: Tensor) -> Tensor:
        if self.stride[0] == 2 and min(x.shape[2:]) < 6:
            # oneDNN 2.6's bfloat16 gradient of a strided convolution is garbage on some grids this small.
            with torch.autocast("cpu", enabled=False):
                return super().forward(x.float().to_mkldnn()).to_dense()
        if torch.is_autocast_cpu_enabled() or not torch.backends.mkldnn.is_available():
            return super().forward(x)
        # For a batch of one, PyTorch would pick its own convolution, which is some twenty times slower than oneDNN's.
        return super().forward(x.to_mkldnn()).to_dense()


def conv(inputs: int, outputs: int, kernel: int, stride: int = 1) -> nn.Conv3d:
    layer = Conv(inputs, outputs, kernel, stride, padding=(kernel - 1) // 2)
    nn.init.kaiming_normal_(layer.weight, nonlinearity="relu")
    return layer


class Residual(nn.Module):
    """Starts as the identity, which lets the network train one sample at a time with no normalisation."""

    def __init__(self, width: int) -> None:
        super().__init__()
        self.first = conv(width, width, 3)
        self.second = conv(width, width, 3)
        nn.init.zeros_(self.second.weight)

    def forward(self, x: Tensor) -> Tensor:
        return F.relu(x + self.second(F.relu(self.first(x))))


class Hourglass(nn.Module):
    """One level and all below it. The detail joins at the bottom and on the way up."""

    def __init__(self, widths: Sequence[int]) -> None:
        super().__init__()
        self.down = conv(widths[0], widths[1], 3, 2)
        self.encode = Residual(widths[1])
        self.inner = Hourglass(widths[1:]) if len(widths) > 2 else None
        self.up = conv(widths[1] + 1, widths[0], 1)
        self.decode = Residual(widths[0])
        self.up.weight.data *= 0.5

    def forward(self, x: Tensor, detail: float) -> Tensor:
        coarse = self.encode(F.relu(self.down(x)))
        if self.inner is not None:
            coarse = self.inner(coarse, detail)
        coarse = self.up(torch.cat([coarse, torch.full_like(coarse[:, :1], 4 * detail - 2)], 1))
        depth, height, width = x.shape[2:]
        return self.decode(x + F.interpolate(coarse, scale_factor=2.0)[:, :, :depth, :height, :width])


class Stack(nn.Module):
    def __init__(self, widths: Sequence[int], is_last: bool) -> None:
        super().__init__()
        self.hourglass = Hourglass(widths)
        self.heads = conv(widths[0], HEADS * SUBCELLS, 3 if is_last else 1)
        self.feedback = None if is_last else conv(HEADS * SUBCELLS, widths[0], 1)
        self.heads.weight.data *= 0.1
        assert self.heads.bias is not None
        nn.init.constant_(self.heads.bias, -3.5)


class Network(nn.Module):
    def __init__(self, widths: Sequence[int] = (32, 48, 48, 64), stacks: int = 2) -> None:
        super().__init__()
        self.shape = (len(widths), stacks)
        self.stem = conv(CHANNELS, widths[0], 4, 2)
        self.stacks = nn.ModuleList(Stack(widths, index == stacks - 1) for index in range(stacks))

    def forward(self, volume: Tensor, detail: float) -> list[Tensor]:
        """Each stack's logits, 1 x 2 x Z x Y x X: joints, then bones."""
        x = F.relu(self.stem(volume))
        outputs = []
        for stack in self.stacks:
            x = stack.hourglass(x, detail)
            logits = stack.heads(x)
            if stack.feedback is not None:
                x = x + stack.feedback(torch.sigmoid(logits))
            cells = logits.reshape(1, HEADS, 2, 2, 2, *logits.shape[2:]).permute(0, 1, 5, 2, 6, 3, 7, 4)
            outputs.append(cells.reshape(1, HEADS, *volume.shape[2:]))
        return outputs

    def convolutions(self) -> list[Conv]:
        """In the order in which they run."""
        return [layer for layer in self.modules() if isinstance(layer, Conv)]

    def export(self, path: Path) -> None:
        """Little-endian: a tag, a checksum of the rest, the shape, and each convolution's sizes, kernel and bias."""
        body = struct.pack("<2I", *self.shape)
        for layer in self.convolutions():
            body += layer.header()
            body += b"".join(values.detach().numpy().astype("<f4").tobytes() for values in layer.parameters())
        path.write_bytes(b"MARROWNN" + struct.pack("<I", zlib.crc32(body)) + body)

    def load(self, path: Path) -> None:
        """Takes the weights that `export` wrote for a network of this shape."""
        data, at = path.read_bytes(), struct.calcsize("<8s3I")
        for layer in self.convolutions():
            if not data.startswith(layer.header(), at):
                raise SystemExit(f"{path} is not a model of this network's shape.")
            at += len(layer.header())
            for values in layer.parameters():
                values.data = torch.from_numpy(np.frombuffer(data, "<f4", values.numel(), at).copy()).view_as(values)
                at += 4 * values.numel()
