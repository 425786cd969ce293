#!/usr/bin/python3
"""Trains the body network on one core. Run it again to resume. It needs python3-torch and an optimised BLAS."""

from __future__ import annotations

import argparse
import pickle
import time
from pathlib import Path
from typing import NamedTuple

import numpy as np
import torch
from artists_bodies import read_families
from body_network import Answer, BodyNetwork, farthest_points
from body_samples import random_sample
from standard_body import Body, Kind
from torch import Tensor
from torch.nn import functional as F

BATCH = 12
MATRIX_RATE = 0.012
OTHER_RATE = 0.003


class Batch(NamedTuple):
    """Several samples, stacked."""

    points: Tensor
    normals: Tensor
    regions: Tensor
    joints: Tensor
    kind: Tensor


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
            step = (step.T if tall else step) / (step.norm() + 1e-9)
            for _ in range(4):
                gram = step @ step.T
                step = torch.addmm(step, torch.addmm(gram, gram, gram, beta=-4.775, alpha=2.0315), step, beta=3.4445)
            matrix.mul_(1 - 0.02 * rate).sub_(step.T if tall else step, alpha=rate)


def losses(answer: Answer, batch: Batch, centres: Tensor) -> dict[str, Tensor]:
    rows = torch.arange(BATCH)[:, None]
    known = (batch.kind != Kind.OTHER).float()[:, None] / BATCH
    misses = (answer.joints - batch.joints).norm(dim=2)
    # Every patch learns to vote for the joints near it, whether or not it is trusted yet.
    near = (-4 * (batch.points[rows, centres][:, :, None] - batch.joints[:, None]).norm(dim=3)).softmax(1)
    votes = (near * (answer.votes - batch.joints[:, None]).norm(dim=3)).sum(1)
    regions = F.cross_entropy(answer.regions.transpose(1, 2), batch.regions[rows, centres], reduction="none")
    spreads = misses.detach() * (-answer.log_spreads).exp() + answer.log_spreads
    return {name: (known * values).sum(0).mean() for name, values in
            (("joints", 6 * misses), ("votes", 3 * votes), ("regions", regions), ("spreads", 0.15 * spreads))
            } | {"kind": 0.3 * F.cross_entropy(answer.kinds, batch.kind)}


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
    parser.add_argument("--steps", type=int, default=10000)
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
    checkpoint, first = arguments.work / "body.checkpoint", 0
    if checkpoint.exists():
        first, weights, moments = torch.load(checkpoint)
        network.load_state_dict(weights)
        adam.load_state_dict(moments)
    rng = np.random.default_rng(first)
    history: list[list[float]] = []
    for step in range(first + 1, arguments.steps + 1):
        batch = Batch(*(torch.from_numpy(np.array(column))
                        for column in zip(*(random_sample(rng, families) for _ in range(BATCH)))))
        centres = torch.from_numpy(farthest_points(batch.points.numpy()))
        terms = losses(network(batch.points, batch.normals, centres), batch, centres)
        network.zero_grad()
        torch.stack(list(terms.values())).sum().backward()
        torch.nn.utils.clip_grad_norm_(network.parameters(), 2)
        rate = min(step / 100, 1, 0.02 + 1.6 * (1 - step / arguments.steps))
        adam.param_groups[0]["lr"] = rate * OTHER_RATE
        adam.step()
        muon.step(rate * MATRIX_RATE)
        history.append([float(term) for term in terms.values()])
        if step % 100 == 0 or step == arguments.steps:
            means = " ".join(f"{name} {mean:.3f}" for name, mean in zip(terms, np.mean(history, 0)))
            print(f"{step} steps, {time.process_time():.0f} s: {means}", flush=True)
            history.clear()
            torch.save((step, network.state_dict(), adam.state_dict()), checkpoint)
            network.save(arguments.work / "body.net")


if __name__ == "__main__":
    main()
