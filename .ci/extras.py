"""Prints the requirements of an extra, so that make can install them without a rebuild."""

import sys
import tomllib
from pathlib import Path

EXTRAS = tomllib.loads(Path("pyproject.toml").read_text())["project"]["optional-dependencies"]


def requirements(extra):
    for requirement in EXTRAS[extra]:
        if requirement.startswith("skipcts["):
            for other in requirement.removeprefix("skipcts[").removesuffix("]").split(","):
                yield from requirements(other)
        else:
            yield requirement


if __name__ == "__main__":
    print(*requirements(sys.argv[1]), sep="\n")
