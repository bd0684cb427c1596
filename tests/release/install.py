"""Installs each kind of distribution in a clean environment, away from the checkout."""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from contextlib import contextmanager
from functools import partial
from pathlib import Path

import click

SAMPLE = Path("corpora/sample.txt").absolute()
QUIET = ["--quiet", "--disable-pip-version-check"]


@contextmanager
def clean(python):
    """A function that runs a program of a new environment, beside a copy of the tests."""
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run([python, "-m", "venv", f"{folder}/venv"], check=True)
        for name in ("tests", "corpora", "docs", "man"):
            shutil.copytree(name, Path(folder, name), ignore=shutil.ignore_patterns("calgary"))
        for name in (*Path().glob("*.md"), "setup.py", "pyproject.toml"):
            shutil.copy(name, folder)

        def call(*command, compiler=False):
            path = f"{folder}/venv/bin"
            if compiler:
                path += os.pathsep + os.environ["PATH"]
            environment = os.environ | {"PATH": path, "PYTHONPATH": ""}
            done = subprocess.run(command, cwd=folder, env=environment, stdout=subprocess.PIPE)
            if done.returncode:
                sys.exit(f"{done.stdout.decode(errors='replace')}{command} failed")
            return done.stdout

        yield call


def check(call, what):
    for options in ([], ["-6"]):
        call("skipcts", "compress", *options, "-f", SAMPLE, "-o", "a.sct")
        assert call("skipcts", "decompress", "-c", "a.sct") == SAMPLE.read_bytes()
    call("skipcts", "compress", "docs")
    call("skipcts", "extract", "docs.tar.sct", "-C", "restored")
    call("diff", "-r", "docs", "restored/docs", compiler=True)
    call("skipcts", "explain", SAMPLE, "--html", "a.html")
    installed = call("pip", "show", "--files", "skipcts")
    assert b"py.typed" in installed
    assert b"man1/skipcts.1" in installed
    call("python", "-m", "tests.golden.checks")
    print(f"{call('python', '-V').decode().strip()}: {what} works", flush=True)


def check_wheel(python, sdist):
    """It is built from the sdist, repaired, and installed with no compiler on the path."""
    with clean(python) as call, tempfile.TemporaryDirectory() as folder:
        call("pip", "wheel", *QUIET, "--no-deps", "--wheel-dir", folder, sdist, compiler=True)
        repair = [sys.executable, "-m", "auditwheel", "repair", "--wheel-dir", f"{folder}/repaired"]
        subprocess.run([*repair, *Path(folder).glob("*.whl")], check=True, capture_output=True)
        (wheel,) = Path(folder, "repaired").iterdir()
        call("pip", "install", *QUIET, "--only-binary", ":all:", wheel)
        check(call, wheel.name)


def check_git(python):
    with clean(python) as call:
        call("pip", "install", *QUIET, f"git+{Path.cwd().as_uri()}", compiler=True)
        check(call, "the last commit")


def check_oldest(sdist):
    """Builds with the least version of every requirement that has one, and runs the tests."""
    listed = "".join(Path(name).read_text("utf-8") for name in ("pyproject.toml", "setup.py"))
    bounds = re.findall(r'"([\w-]+)>=([\d.]+)', listed)
    with clean(sys.executable) as call, tempfile.NamedTemporaryFile("w") as pins:
        print(*(f"{name}=={version}" for name, version in bounds), sep="\n", file=pins)
        print("pyarrow<21", file=pins, flush=True)  # for Dask's tests; the newest refuses NumPy 1
        install = partial(call, "pip", "install", *QUIET, "-c", pins.name, compiler=True)
        install("setuptools", "cython")
        install("--no-build-isolation", f"{sdist}[test]")
        options = ["--import-mode=importlib", "--quiet", "--numprocesses=auto", "tests"]
        tested = call("python", "-m", "pytest", *options, compiler=True)
        print(f"the oldest versions: {tested.decode().splitlines()[-1]}", flush=True)


@click.command()
@click.argument("pythons", nargs=-1)
@click.option("--oldest/--no-oldest", default=True, help="Also test the oldest requirements.")
def main(pythons, oldest):
    """With each of PYTHONS, install a wheel and the last commit."""
    with tempfile.TemporaryDirectory() as folder:
        build = [sys.executable, "-m", "build", "--sdist", "--no-isolation", "--outdir", folder]
        subprocess.run(build, check=True, stdout=subprocess.DEVNULL)
        (sdist,) = Path(folder).iterdir()
        for python in pythons or [sys.executable]:
            check_wheel(python, sdist)
            check_git(python)
        if oldest:
            check_oldest(sdist)


if __name__ == "__main__":
    main()
