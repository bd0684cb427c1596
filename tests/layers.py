"""Runs import-linter's contracts over Python and Cython alike: python -m tests.layers [FOLDER]

import-linter reads only Python. So it is run on a copy of the package, in which each Cython module
is a Python one that has just its imports and cimports.
"""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).parent.parent
IMPORT = re.compile(r"^[ \t]*((?:from +[\w.]+ +)?c?import +(?:\([^)]*\)|[^#\n]+))", re.MULTILINE)
INCLUDE = re.compile(r"""^[ \t]*include +["'](.+)["']""", re.MULTILINE)
LINTER = "import sys; from importlinter.cli import lint_imports_command as run; sys.exit(run())"


def imports_in(path):
    source = path.read_text("utf-8").replace("\\\n", "")
    found = [re.sub(r"\bcimport\b", "import", each) for each in IMPORT.findall(source)]
    for name in INCLUDE.findall(source):
        found += imports_in(path.parent / name)
    return found


def check(root):
    """The linter's finished process, for the package in the folder `root`."""
    with tempfile.TemporaryDirectory() as folder:
        package = Path(folder, "skipcts")
        shutil.copytree(root / "skipcts", package, ignore=shutil.ignore_patterns("*.so", "*.pyc"))
        shutil.copy(ROOT / "pyproject.toml", folder)
        for path in [*package.rglob("*.pyx"), *package.rglob("*.pxd")]:
            with path.with_suffix(".py").open("a", encoding="utf-8") as module:
                print(*imports_in(path), sep="\n", file=module)
        command = [sys.executable, "-c", LINTER, "--no-cache"]
        environment = os.environ | {"PYTHONPATH": folder}
        return subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)


if __name__ == "__main__":
    done = check(Path(*sys.argv[1:]) if sys.argv[1:] else ROOT)
    print(done.stdout, done.stderr, sep="", end="")
    sys.exit(done.returncode)
