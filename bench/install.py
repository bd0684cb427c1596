"""Installs each kind of distribution in a clean environment, away from the checkout."""

import subprocess
import sys
import tempfile
from pathlib import Path

import click

SAMPLE = Path("corpora/sample.txt").absolute()


def call(*command, cwd=None):
    return subprocess.check_output(command, cwd=cwd)


def check(python, requirement, make_wheel=False):
    with tempfile.TemporaryDirectory() as folder:
        call(python, "-m", "venv", folder)
        pip, skipcts = Path(folder, "bin/pip"), Path(folder, "bin/skipcts")
        if make_wheel:
            call(pip, "wheel", "--quiet", "--no-deps", requirement, cwd=folder)
            (requirement,) = Path(folder).glob("*.whl")
        call(pip, "install", "--quiet", requirement, cwd=folder)
        for options in ([], ["-6"]):
            call(skipcts, "compress", *options, "-f", SAMPLE, "-o", "a.sct", cwd=folder)
            assert call(skipcts, "decompress", "-c", "a.sct", cwd=folder) == SAMPLE.read_bytes()
        call(skipcts, "explain", SAMPLE, "--html", "a.html", cwd=folder)
        assert any(Path(folder).glob("lib/*/site-packages/skipcts/py.typed"))
    print(f"{call(python, '-V').decode().strip()}: {Path(requirement).name} works", flush=True)


@click.command()
@click.argument("pythons", nargs=-1)
def main(pythons):
    """With each of PYTHONS: build a wheel from the sdist and install it, then install from git."""
    with tempfile.TemporaryDirectory() as folder:
        call(sys.executable, "-m", "build", "--sdist", "--no-isolation", "--outdir", folder)
        (sdist,) = Path(folder).iterdir()
        for python in pythons or [sys.executable]:
            check(python, sdist, make_wheel=True)
            check(python, f"git+{Path.cwd().as_uri()}")


if __name__ == "__main__":
    main()
