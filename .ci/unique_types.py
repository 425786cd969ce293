"""Fails if two headers define a type of one name. The linker would use one's destructor for both, and say nothing."""

import re
import sys
from collections import defaultdict
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
FOLDERS = ("core", "ui", "app", "resources", "tests")
SCOPE_OR_TYPE = re.compile(r"^namespace (\S+) \{|^(?:struct|class|enum class) (\w+)(?: [^;\n(]*)?\{", re.MULTILINE)


def main() -> int:
    homes: dict[str, set[str]] = defaultdict(set)
    for header in (path for folder in FOLDERS for path in (ROOT / folder).rglob("*.h")):
        namespace = ""
        for opened, name in SCOPE_OR_TYPE.findall(header.read_text()):
            namespace = opened or namespace
            if name:
                homes[f"{namespace}::{name}"].add(str(header.relative_to(ROOT)))
    doubled = {name: headers for name, headers in homes.items() if len(headers) > 1}
    for name, headers in doubled.items():
        print(f"{name} is defined in {' and '.join(sorted(headers))}. Rename one.")
    return 1 if doubled else 0


if __name__ == "__main__":
    sys.exit(main())
