#!/usr/bin/python3
"""Rigs generated bodies, whose joints are known, and fits the weights of core/autorig/confidence.cpp to them. It also
says how often the rigs of each confidence were sound, each judged by weights that were fitted without it.
It needs python3-scipy and python3-skimage."""

from __future__ import annotations

import argparse
import json
import subprocess
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import cycle
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from body_samples import as_given, random_body
from meshing import meshed, write_ply
from scipy.optimize import minimize
from scipy.special import expit
from standard_body import JOINT, Array, Body, Kind, rotation, vector

MOST_TORN = 4
FURTHEST_JOINT = 0.08
BODY_NAMES = {Kind.HUMANOID: "humanoid", Kind.QUADRUPED: "quadruped"}
LIMB_JOINTS = {f"{side}_{role}": JOINT[f"{role.replace('paw', 'hand')}.{side[0].upper()}"] for side in ("left", "right")
               for role in ("upper_arm", "forearm", "hand", "paw", "thigh", "shin", "foot")}
# An artist may name the body, rightly or wrongly.
ASKED = ("auto",) * 6 + tuple(BODY_NAMES.values())
SIGNS = np.array([1, -1, -1, -1, -1])
"""Whether each feature speaks for a rig or against it."""
PRIOR_VARIANCE = 3
FOLDS = 5
BANDS = (0, 0.5, 0.7, 0.85, 0.95, 1)


class Trial(NamedTuple):
    is_free: bool
    features: list[float]
    is_sound: bool


def features_of(evidence: dict[str, float]) -> list[float]:
    """As in confidence.cpp, which names the numbers."""
    body, torn = evidence["body"], evidence["torn_percent"]
    return [np.log((body + 0.003) / (1.003 - body)), np.log1p(evidence["worst_spread"] / 0.01), evidence["misfit"],
            np.log1p(torn), 1 / (1 + np.exp((MOST_TORN - torn) / 0.5))]


def worst_miss(body: Body, skeleton: list[dict[str, Any]]) -> float:
    """Of the limbs' joints, as a part of the longest side."""
    misses = [np.linalg.norm(bone["joint"] - body.joints[LIMB_JOINTS[bone["role"]]])
              for bone in skeleton if bone["role"] in LIMB_JOINTS]
    return float(np.max(misses) / np.ptp(body.skin.points, axis=0).max())


def generated(seed: list[int]) -> Body:
    """A third are turned about the upright, and some of those are Z up, as files are."""
    rng = np.random.default_rng(seed)
    body = as_given(rng, random_body(rng, {}))
    turn: Array = np.eye(3)
    if rng.random() < 0.33:
        turn = rotation(vector(rng.choice([0, np.pi / 2]), 0, 0)) @ rotation(vector(0, rng.integers(4) * np.pi / 2, 0))
    body.skin.points, body.skin.normals = body.skin.points @ turn.T, body.skin.normals @ turn.T
    return Body(body.kind, body.skin, body.joints @ turn.T)


def tried(marrow: Path, work: Path, seed: list[int], asked: str) -> Trial:
    body, mesh = generated(seed), work / "{}-{}.ply".format(*seed)
    if not mesh.exists():
        write_ply(mesh, *meshed(body.skin))
    subprocess.run([marrow, "rig", mesh, "--body", asked, "--stance", "keep", "--quiet", "-o", mesh.with_suffix(".glb"),
                    "--threads", "1", "--report", mesh.with_suffix(".json")], check=True, capture_output=True)
    report: dict[str, Any] = json.loads(mesh.with_suffix(".json").read_text())
    is_free = report["body"] not in BODY_NAMES.values()
    is_sound = (report["evidence"]["torn_percent"] < MOST_TORN
                and (body.kind not in BODY_NAMES if is_free else report["body"] == BODY_NAMES.get(body.kind))
                and (is_free or worst_miss(body, report["skeleton"]) < FURTHEST_JOINT))
    return Trial(is_free, features_of(report["evidence"]), is_sound)


def fitted_weights(features: Array, truth: Array) -> Array:
    """Logistic regression, with the intercept first. A few hundred rigs cannot tell the signs of features that go
    together, so each weight has a prior that keeps its sign and avoids zero (Chung et al. 2013)."""
    signed = features * SIGNS

    def cost(unknowns: Array) -> float:
        log_odds, sizes = unknowns[0] + signed @ np.exp(unknowns[1:]), np.exp(unknowns[1:])
        prior = sizes ** 2 / (2 * PRIOR_VARIANCE) - unknowns[1:]
        return float(np.logaddexp(0, np.where(truth, -log_odds, log_odds)).sum() + prior.sum())

    best = minimize(cost, np.zeros(1 + len(SIGNS))).x
    return np.append(best[0], np.where(features.any(0), SIGNS * np.exp(best[1:]), 0))


def fitted_confidences(name: str, trials: list[Trial]) -> Array:
    """Prints the weights, and returns each trial's confidence under cross-validation, with its truth."""
    features, truth = np.array([trial.features for trial in trials]), np.array([trial.is_sound for trial in trials])
    weights = ", ".join(f"{weight:.2f}" for weight in fitted_weights(features, truth))
    print(f"constexpr FeatureWeights {name}{{{weights}}};")
    folds = np.arange(len(trials)) % FOLDS
    of_fold = np.array([fitted_weights(features[folds != fold], truth[folds != fold]) for fold in range(FOLDS)])[folds]
    return np.column_stack([expit(of_fold[:, 0] + (of_fold[:, 1:] * features).sum(1)), truth])


def print_reliability(confidences: Array) -> None:
    print("| Confidence | Rigs | Said | Sound |\n|---|---|---|---|")
    for low, high in zip(BANDS, BANDS[1:]):
        if len(band := confidences[(low < confidences[:, 0]) & (confidences[:, 0] <= high)]):
            said, sound = band.mean(0)
            print(f"| {low:.0%} to {high:.0%} | {len(band)} | {said:.0%} | {sound:.0%} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--marrow", type=Path, default=Path("build/bin/marrow"))
    parser.add_argument("--bodies", type=int, default=300)
    parser.add_argument("--seed", type=int, default=1000, help="of the bodies; not one that the network trained on")
    parser.add_argument("--work", type=Path, default=Path("build-training"), help="for the meshes and their rigs")
    arguments = parser.parse_args()
    arguments.work.mkdir(exist_ok=True)
    seeds = [[arguments.seed, index] for index in range(arguments.bodies)]
    with ProcessPoolExecutor() as pool:
        trials = list(pool.map(partial(tried, arguments.marrow, arguments.work), seeds, cycle(ASKED)))
    print_reliability(np.vstack([fitted_confidences(name, [trial for trial in trials if trial.is_free == is_free])
                                 for name, is_free in (("standard_weights", False), ("free_weights", True))]))


if __name__ == "__main__":
    main()
