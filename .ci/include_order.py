"""Checks that each folder includes only those before it, and that Qt stays out of the library."""

import re
import sys
from pathlib import Path
from typing import Iterator

CORE = ["base", "numerics", "mesh", "rig", "anatomy", "fit", "learn", "predict", "remesh", "skin", "transfer", "scan",
        "animate", "autorig", "io", "bake", "jobs", "include"]
ORDER = [f"core/{name}" for name in CORE] + ["resources", "ui", "app"]
ROOT = Path(__file__).resolve().parent.parent


def faults() -> Iterator[str]:
    for rank, folder in enumerate(ORDER):
        allowed = tuple(name + "/" for name in ORDER[:rank + 1])
        for file in sorted((ROOT / folder).rglob("*")):
            if file.suffix not in (".h", ".cpp"):
                continue
            for bracket, header in re.findall(r'^#include ([<"])(.+)[>"]', file.read_text("utf-8"), re.MULTILINE):
                if bracket == '"' and not header.startswith(allowed):
                    yield f"{file.relative_to(ROOT)}: {folder} comes before {header}"
                if re.match("Q[A-Zt]", header) and folder != "ui":
                    yield f"{file.relative_to(ROOT)}: only ui may include {header}"


if __name__ == "__main__":
    sys.exit("\n".join(faults()) or 0)
