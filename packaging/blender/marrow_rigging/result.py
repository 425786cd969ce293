"""Reads the skeleton, the weights and the clips from a GLB that Marrow wrote."""

import json
import struct
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from mathutils import Matrix, Quaternion, Vector

from .meshes import Array
from .program import Refusal

COMPONENTS = {5121: "u1", 5123: "<u2", 5125: "<u4", 5126: "<f4"}
WIDTHS = {"SCALAR": 1, "VEC3": 3, "VEC4": 4, "MAT4": 16}


@dataclass
class Bone:
    name: str
    parent: int
    bind: Matrix
    """To the world, which is Y up."""
    role: str


@dataclass
class Clip:
    name: str
    seconds: Array
    poses: list[list[Matrix]]
    """For each bone and key, to its parent."""


class Result:
    def __init__(self, path: Path) -> None:
        data = path.read_bytes()
        (length,) = struct.unpack_from("<I", data, 12)
        self.json = json.loads(data[20:20 + length])
        self.binary = data[28 + length:]
        if "skins" not in self.json:
            raise Refusal("It has no rig yet. Rig it in Marrow, and save it.")
        skin = self.json["skins"][0]
        self.joints: list[int] = skin["joints"]
        nodes = self.json["nodes"]
        parents = {child: bone for bone, node in enumerate(self.joints) for child in nodes[node].get("children", [])}
        self.bones = [
            Bone(nodes[node]["name"], parents.get(node, -1), Matrix(inverse.reshape(4, 4).T).inverted(),
                 nodes[node].get("extras", {}).get("marrow_role", ""))
            for node, inverse in zip(self.joints, self.array(skin["inverseBindMatrices"]))
        ]

    def array(self, index: int) -> Array:
        accessor = self.json["accessors"][index]
        view = self.json["bufferViews"][accessor["bufferView"]]
        kind, width = np.dtype(COMPONENTS[accessor["componentType"]]), WIDTHS[accessor["type"]]
        start = view.get("byteOffset", 0) + accessor.get("byteOffset", 0)
        strides = (view.get("byteStride", width * kind.itemsize), kind.itemsize)
        return np.ndarray((accessor["count"], width), kind, self.binary, start, strides)

    def skin(self) -> tuple[Array, Array, Array]:
        """Each vertex's position, bones and weights. Scenery has weights of zero."""
        pieces = [primitive["attributes"] for mesh in self.json["meshes"] for primitive in mesh["primitives"]]
        sets = range(max(sum(key.startswith("JOINTS_") for key in piece) for piece in pieces))

        def column(piece: dict[str, int], key: str) -> Array:
            return self.array(piece[key]) if key in piece else np.zeros((len(self.array(piece["POSITION"])), 4), int)

        def gathered(keys: list[str]) -> Array:
            return np.vstack([np.hstack([column(piece, key) for key in keys]) for piece in pieces])

        return gathered(["POSITION"]), gathered([f"JOINTS_{n}" for n in sets]), gathered([f"WEIGHTS_{n}" for n in sets])

    def clips(self) -> list[Clip]:
        clips = []
        for animation in self.json.get("animations", []):
            curves = {
                (channel["target"]["node"], channel["target"]["path"]): animation["samplers"][channel["sampler"]]
                for channel in animation["channels"]
                if channel["target"]["path"] != "weights"
            }
            seconds = max((self.array(curve["input"])[:, 0] for curve in curves.values()), key=len)
            poses = []
            for node in self.joints:
                parts = []
                for path, usual in (("translation", (0, 0, 0)), ("rotation", (0, 0, 0, 1)), ("scale", (1, 1, 1))):
                    curve = curves.get((node, path))
                    values = self.array(curve["output"]) if curve else [self.json["nodes"][node].get(path, usual)]
                    parts.append(np.resize(values, (len(seconds), len(usual))))
                poses.append(
                    [Matrix.LocRotScale(Vector(t), Quaternion(np.roll(r, 1)), Vector(s)) for t, r, s in zip(*parts)]
                )
            clips.append(Clip(animation["name"], seconds, poses))
        return clips
