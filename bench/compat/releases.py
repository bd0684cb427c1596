"""The released commits, built from git under build/compat/."""

import io
import subprocess
import sys
import tarfile
from pathlib import Path

# Each commit, with the program that was written against it.
RELEASES = {"aae79155949d95ea2f30f5809740894951adfd1b": "bench.compat.interface_1"}


def build(commit):
    """The folder to import the release from."""
    folder = Path("build/compat", commit).absolute()
    if not (folder / "built").exists():
        print(f"building {commit[:7]}", flush=True)
        sources = subprocess.check_output(["git", "archive", commit, "--", ":!tests", ":!bench"])
        with tarfile.open(fileobj=io.BytesIO(sources)) as tar:
            tar.extractall(folder, filter="data")
        command = [sys.executable, "setup.py", "--quiet", "build_ext", "--inplace"]
        subprocess.run(command, cwd=folder, check=True, stdout=subprocess.DEVNULL)
        (folder / "built").touch()
    return folder
