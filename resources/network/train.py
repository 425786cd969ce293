#!/usr/bin/python3
"""Trains the skeleton network, and writes skeleton.net beside this file. Run it again to resume."""

from __future__ import annotations

import argparse
import copy
import math
import os
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Iterator

import numpy as np
import torch
from hourglass import CHANNELS, Network
from torch import Tensor
from torch.nn import functional as F

HERE = Path(__file__).resolve().parent
BUILD = HERE.parents[1] / "build"
SAMPLES_PER_STEP = 2
POOL_SIZE = 64


@dataclass
class Sample:
    fields: Tensor
    """The input channels, the two targets and the mask."""
    detail: float


def fresh_samples(generator: Path, characters: Path, seed: int) -> Iterator[Sample]:
    with subprocess.Popen([generator, characters, str(seed)], stdout=subprocess.PIPE) as process:
        assert process.stdout is not None
        while header := process.stdout.read(16):
            x, y, z = (int(size) for size in np.frombuffer(header, "<i4", 3))
            values = np.frombuffer(process.stdout.read(4 * (CHANNELS + 3) * x * y * z), "<f4")
            detail = float(np.frombuffer(header, "<f4")[3])
            yield Sample(torch.from_numpy(values.copy()).view(1, -1, z, y, x), detail)
    raise SystemExit(f"{generator} stopped")


def mixed_samples(fresh: Iterator[Sample], random: np.random.Generator) -> Iterator[Sample]:
    """Uses each volume about twice, mirrored and turned differently, since making one takes time too."""
    pool = [next(fresh) for _ in range(POOL_SIZE)]
    while True:
        slot = int(random.integers(POOL_SIZE))
        fields = pool[slot].fields.flip([axis for axis in (2, 4) if random.random() < 0.5])
        if random.random() < 0.5:
            fields = fields.transpose(2, 4)
        if random.random() < 0.6:
            fields[:, CHANNELS - 1] = 0  # The vertex density of a scan says nothing.
        yield Sample(fields, pool[slot].detail)
        if random.random() < 0.5:
            pool[slot] = next(fresh)


def loss_of(network: Network, sample: Sample, half: bool) -> Tensor:
    """Cross-entropy in and near the shape, over all stacks. Each character counts alike, whatever its joint count."""
    volume, targets, mask = sample.fields.split([CHANNELS, 2, 1], 1)
    with torch.autocast("cpu", enabled=half):
        outputs = network(volume.contiguous(), sample.detail)
    scale = (targets.sum((2, 3, 4), keepdim=True) + torch.tensor([200.0, 600.0]).view(1, 2, 1, 1, 1)).reciprocal()
    losses = [F.binary_cross_entropy_with_logits(out.float(), targets, mask * scale, reduction="sum")
              for out in outputs]
    return losses[-1] + 0.5 * sum(losses[:-1])


def learning_rate(progress: float) -> float:
    return 1.2e-3 * min(1.0, 0.02 + progress / 0.02) * (0.02 + 0.98 * 0.5 * (1 + math.cos(math.pi * progress)))


def train(options: argparse.Namespace) -> None:
    torch.manual_seed(0)
    network = Network()
    if options.start is not None:
        network.load(options.start)
    average = copy.deepcopy(network)
    optimiser = torch.optim.AdamW(network.parameters(), betas=(0.9, 0.99), weight_decay=0.05)
    parts = {"network": network, "average": average, "optimiser": optimiser}
    state = torch.load(options.checkpoint) if options.checkpoint.exists() else {"step": 0, "seconds": 0.0}
    for name in parts.keys() & state.keys():
        parts[name].load_state_dict(state[name])  # type: ignore[attr-defined]

    first, start, losses = state["step"], time.process_time() - state["seconds"], []
    fresh = fresh_samples(options.generator, options.characters, first * SAMPLES_PER_STEP)
    samples = mixed_samples(fresh, np.random.default_rng(first))
    for step in range(first + 1, options.steps + 1):
        optimiser.param_groups[0]["lr"] = learning_rate(step / options.steps)
        optimiser.zero_grad()
        for _ in range(SAMPLES_PER_STEP):
            loss = loss_of(network, next(samples), options.bfloat16)
            loss.backward()
            losses.append(loss.item())
        if torch.nn.utils.clip_grad_norm_(network.parameters(), 5.0).isfinite():
            optimiser.step()
        for mean, value in zip(average.parameters(), network.parameters()):
            mean.data.lerp_(value.data, max(0.002, 10 / (step + 10)))
        if step % 200 == 0 or step == options.steps:
            seconds = time.process_time() - start
            saved = {name: part.state_dict() for name, part in parts.items()}  # type: ignore[attr-defined]
            torch.save(saved | {"step": step, "seconds": seconds}, options.checkpoint.with_suffix(".tmp"))
            options.checkpoint.with_suffix(".tmp").replace(options.checkpoint)
            average.export(options.output)
            print(f"step {step}: loss {np.mean(losses):.3f} after {seconds / 60:.1f} processor minutes", flush=True)
            losses.clear()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("characters", type=Path, help="the folder with index.tsv and training/")
    parser.add_argument("--steps", type=int, default=30000)
    parser.add_argument("--start", type=Path, help="a model to go on from, in place of random weights")
    parser.add_argument("--threads", type=int, default=1)
    parser.add_argument("--bfloat16", action="store_true", help="faster on processors that have it")
    parser.add_argument("--checkpoint", type=Path, default=BUILD / "training.pt")
    parser.add_argument("--output", type=Path, default=HERE / "skeleton.net")
    parser.add_argument("--generator", type=Path, help="marrow_training_samples; built if not given")
    options = parser.parse_args()
    if options.start is not None and options.checkpoint.exists():
        parser.error(f"{options.checkpoint} exists. Leave out --start to resume from it, or else remove it.")
    if options.generator is None:
        subprocess.run([HERE.parents[1] / "run", "--version"], check=True)
        subprocess.run(["cmake", "--build", BUILD, "--target", "marrow_training_samples"], check=True)
        options.generator = BUILD / "bin" / "marrow_training_samples"
    # Each size of grid needs its own compiled kernels, and the default cache is too small to keep them.
    os.environ.setdefault("ONEDNN_PRIMITIVE_CACHE_CAPACITY", "30000")
    torch.set_num_threads(options.threads)
    train(options)


if __name__ == "__main__":
    main()
