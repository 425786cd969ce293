#!/usr/bin/python3
"""Trains the body network on the processor. Run it again to resume. It needs python3-torch and an optimised BLAS."""

from __future__ import annotations

import argparse
import pickle
import time
from pathlib import Path
from typing import Iterator, NamedTuple

import numpy as np
import torch
from artists_bodies import read_families
from body_network import Answer, BodyNetwork, farthest_points
from body_samples import random_samples
from standard_body import UNLABELLED, Body, Kind
from torch import Tensor
from torch.nn import functional as F
from torch.utils.data import DataLoader, IterableDataset

BATCH = 16
MATRIX_RATE = 0.008
OTHER_RATE = 0.002
PRECISION = torch.bfloat16 if "avx512_bf16" in Path("/proc/cpuinfo").read_text() else torch.float32


class Batch(NamedTuple):
    """Several samples, stacked."""

    points: Tensor
    normals: Tensor
    regions: Tensor
    joints: Tensor
    kind: Tensor
    centres: Tensor
    seconds: float
    """The processor time that it took to make."""


class Batches(IterableDataset):
    def __init__(self, families: dict[str, list[Body]], seed: list[int]) -> None:
        self.samples = random_samples(np.random.default_rng(seed), families)

    def __iter__(self) -> Iterator[Batch]:
        while True:
            start = time.process_time()
            points, normals, regions, joints, kind = (np.array(column) for column in
                                                      zip(*(next(self.samples) for _ in range(BATCH))))
            tensors = map(torch.from_numpy, (points, normals, regions, joints, kind, farthest_points(points)))
            yield Batch._make([*tensors, time.process_time() - start])


class Muon:
    """Momentum whose step is made orthogonal (Jordan et al. 2024), for the matrices within the blocks."""

    def __init__(self, matrices: list[Tensor]) -> None:
        self.matrices = matrices
        self.momenta = [torch.zeros_like(matrix) for matrix in matrices]

    @torch.no_grad()
    def step(self, rate: float) -> None:
        for matrix, momentum in zip(self.matrices, self.momenta):
            tall = matrix.shape[0] > matrix.shape[1]
            step = matrix.grad.add(momentum.mul_(0.93).add_(matrix.grad), alpha=0.93)
            step = ((step.T if tall else step) / (step.norm() + 1e-9)).to(PRECISION)
            for _ in range(4):
                gram = step @ step.T
                step = 3.4445 * step + (2.0315 * gram @ gram - 4.775 * gram) @ step
            matrix.mul_(1 - 0.03 * rate).sub_((step.T if tall else step).float(), alpha=rate)


def losses(answer: Answer, batch: Batch) -> dict[str, Tensor]:
    rows = torch.arange(BATCH)[:, None]
    known = ((batch.kind == Kind.HUMANOID) | (batch.kind == Kind.QUADRUPED)).float()[:, None] / BATCH
    misses = (answer.joints - batch.joints).norm(dim=2)
    # Every patch learns to vote for the joints near it, whether or not it is trusted yet.
    near = (-4 * torch.cdist(batch.points[rows, batch.centres], batch.joints)).softmax(1)
    votes = (near * ((answer.votes - batch.joints[:, None]).square().sum(3) + 1e-6).sqrt()).sum(1)
    regions = F.cross_entropy(answer.regions.flatten(0, 1), batch.regions[rows, batch.centres].flatten(),
                              ignore_index=UNLABELLED, reduction="none")
    spreads = misses.detach() * (-answer.log_spreads).exp() + answer.log_spreads
    return {name: (known * values).sum(0).mean() for name, values in
            (("joints", 6 * misses), ("votes", 3 * votes), ("spreads", 0.15 * spreads))
            } | {"regions": regions.mean(), "kind": 0.3 * F.cross_entropy(answer.kinds, batch.kind)}


def cached_families(arguments: argparse.Namespace) -> dict[str, list[Body]]:
    cache = arguments.work / "bodies.pickle"
    if not cache.exists():
        families: dict[str, list[Body]] = {}
        for family, body in read_families(arguments.people, arguments.characters, arguments.leave_out):
            families.setdefault(f"{family} {body.kind.name}" if family != "people" else family, []).append(body)
        cache.write_bytes(pickle.dumps(families))
    return pickle.loads(cache.read_bytes())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("people", type=Path, help="meshes with their skeletons (.json) and weights (.npz)")
    parser.add_argument("characters", type=Path, help="index.tsv and training/")
    parser.add_argument("--leave-out", default="^$", help="a pattern of the names that must not be trained on")
    parser.add_argument("--steps", type=int, default=30000, help="the rate falls to nothing over the last half")
    parser.add_argument("--start-from", type=Path, help="a body.net to train further")
    parser.add_argument("--rate", type=float, default=1, help="scales the learning rates; take less to train further")
    parser.add_argument("--seed", type=int, default=0, help="of the samples; take another to train further")
    parser.add_argument("--work", type=Path, default=Path("build-training"), help="for the checkpoint and the result")
    arguments = parser.parse_args()
    arguments.work.mkdir(exist_ok=True)
    torch.set_num_threads(1)
    torch.set_flush_denormal(True)
    torch.manual_seed(0)
    families, network = cached_families(arguments), BodyNetwork()
    matrices = [values for values in network.blocks.parameters() if values.dim() == 2]
    muon = Muon(matrices)
    adam = torch.optim.Adam([values for values in network.parameters() if all(values is not m for m in matrices)],
                            betas=(0.9, 0.98))
    checkpoint, first, seconds = arguments.work / "body.checkpoint", 0, 0.0
    if checkpoint.exists():
        first, seconds, weights, moments = torch.load(checkpoint)
        network.load_state_dict(weights)
        adam.load_state_dict(moments)
    elif arguments.start_from:
        network.load(arguments.start_from)
    batches = DataLoader(Batches(families, [arguments.seed, first]), batch_size=None, num_workers=1, prefetch_factor=30)
    history: list[list[float]] = []
    for step, batch in zip(range(first + 1, arguments.steps + 1), batches):
        start = time.process_time()
        terms = losses(network(batch.points, batch.normals, batch.centres, PRECISION), batch)
        network.zero_grad(set_to_none=True)
        torch.stack(list(terms.values())).sum().backward()
        torch.nn.utils.clip_grad_norm_(network.parameters(), 2, error_if_nonfinite=True)
        rate = arguments.rate * min(step / 200, 1, 0.01 + 2 * (1 - step / arguments.steps))
        adam.param_groups[0]["lr"] = rate * OTHER_RATE
        adam.step()
        muon.step(rate * MATRIX_RATE)
        history.append([term.item() for term in terms.values()])
        seconds += batch.seconds + time.process_time() - start
        if step % 250 == 0 or step == arguments.steps:
            means = " ".join(f"{name} {mean:.3f}" for name, mean in zip(terms, np.mean(history, 0)))
            print(f"{step} steps, {seconds / 60:.1f} processor minutes: {means}", flush=True)
            history.clear()
            torch.save((step, seconds, network.state_dict(), adam.state_dict()), checkpoint)
            network.save(arguments.work / "body.net")


if __name__ == "__main__":
    main()
