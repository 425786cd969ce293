"""Runs clang-tidy on every C++ source of a build folder: tidy.py BUILD [FILE...]."""

import json
import os
import re
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

CHECKS = Path(__file__).resolve().parent.parent / ".clang-tidy"


def clang_flags(command: str) -> list[str]:
    """The flags that decide what is compiled. GCC's precompiled header is left out, since Clang cannot read it."""
    words = shlex.split(command)
    flags = [word for word in words if word.startswith(("-D", "-I", "-std=", "-fPI"))]
    return flags + [word + path for word, path in zip(words, words[1:]) if word == "-isystem"]


def sources_of(unit: str, build: Path) -> set[str]:
    """Our own files that a unit compiles. A folder is checked as its one unit, since most of the time goes on Eigen."""
    joined = re.findall(r'^#include "(.+)"', Path(unit).read_text(), re.MULTILINE) if "/Unity/" in unit else [unit]
    return {file for file in joined if build not in Path(file).parents}


def is_tidy(file: str, command: str) -> bool:
    # Debian's default, Clang 14, cannot compile GCC's ranges. Parsing only the templates in use halves the time.
    arguments = ["clang-tidy-16", "--quiet", f"--config-file={CHECKS}", file, "--", "-fdelayed-template-parsing",
                 *clang_flags(command)]
    result = subprocess.run(arguments, capture_output=True, text=True, check=False)
    if result.returncode != 0:
        print(result.stdout or result.stderr, flush=True)
    return result.returncode == 0


def main() -> int:
    build = Path(sys.argv[1]).resolve()
    wanted = {str(Path(name).resolve()) for name in sys.argv[2:]}
    commands = {entry["file"]: entry["command"] for entry in json.loads((build / "compile_commands.json").read_text())
                if any(not wanted or file in wanted for file in sources_of(entry["file"], build))}
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        results = list(pool.map(is_tidy, commands.keys(), commands.values()))
    print(f"clang-tidy: {sum(results)} of {len(results)} units are clean")
    return 0 if results and all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
