"""Checks that every compiler, optimisation, kernel, CPU and system writes the same archives."""

import subprocess
import sys
from functools import partial
from pathlib import Path

import click

from tests.release import builds

DIGESTS = """
import hashlib, os, platform, skipcts
from skipcts.engines.kernels import kernel_name
from tests import flushing, versions
from tests.inputs import TEXT, records, specialities, varied
from tests.paged import cases, paged
from tests.samples import MODELS
assert os.path.samefile(skipcts.__path__[0] + "/..", os.environ["PYTHONPATH"].split(os.pathsep)[0])
print(platform.machine(), kernel_name())
for name, settings in MODELS.items():
    data = TEXT[:3000] + records(12, 200) if getattr(settings, "paper", False) else TEXT
    data = varied() if name in ("level-1", "level-6", "level-9") else data
    archive = skipcts.compress(data, model=settings)
    assert skipcts.decompress(archive) == data
    print(name, hashlib.sha256(archive).hexdigest())
for name, data in specialities().items():
    for model in ("level-1", "level-6", "level-9", "skipcts"):
        archive = skipcts.compress(data, model=MODELS[model])
        assert skipcts.decompress(archive) == data
        print(f"{name}-{model}", hashlib.sha256(archive).hexdigest())
for name, (data, arguments) in cases().items():
    archive = paged(data, **arguments)
    assert skipcts.decompress(archive, dictionary=arguments.get("dictionary")) == data
    print(f"pages-{name}", hashlib.sha256(archive).hexdigest())
for name, (old, new, options) in versions.cases().items():
    archive = skipcts.compress(new, model=skipcts.configure(**options), dictionary=old)
    assert skipcts.decompress(archive, dictionary=old) == new
    print(f"patch-{name}", hashlib.sha256(archive).hexdigest())
for name, (lines, options) in flushing.cases().items():
    archive = b"".join(flushing.flushed(lines, **options))
    assert skipcts.decompress(archive, dictionary=options.get("dictionary")) == b"".join(lines)
    print(f"log-{name}", hashlib.sha256(archive).hexdigest())
lines = specialities()["json"].splitlines()
dictionary = skipcts.train_dictionary(lines[1:])
print("dictionary", dictionary.id + dictionary.compress(lines[0]).hex())
"""


def arm_root():
    """Debian's Python for aarch64, unpacked under build/. The system is left as it is."""
    state = Path("build/aarch64-apt").absolute()
    if not (state / "root/usr/bin/python3").exists():
        for folder in ("lists/partial", "archives/partial"):
            (state / folder).mkdir(parents=True, exist_ok=True)
        (state / "status").touch()
        options = {"APT::Architecture": "arm64", "APT::Architectures": "arm64"}
        options |= {
            "Dir::State": state,
            "Dir::State::status": state / "status",
            "Dir::Cache": state,
        }
        apt = ["apt-get", "-qq", *(f"-o{name}={value}" for name, value in options.items())]
        subprocess.run([*apt, "update"], check=True)
        wanted = ["--download-only", "--no-install-recommends", "python3", "libpython3-dev"]
        subprocess.run([*apt, "install", *wanted], check=True)
        for package in state.glob("archives/*.deb"):
            subprocess.run(["dpkg-deb", "--extract", package, state / "root"], check=True)
    return state / "root"


def native(compiler, level):
    """The Python that runs a build, its environment, and the kernels to try."""
    builds.require([compiler], compiler)
    library = builds.build(compiler + level, compiler, level)
    return [sys.executable], builds.environment(library), ("", "portable")


def aarch64():
    compiler = "aarch64-linux-gnu-gcc"
    packages = "gcc-aarch64-linux-gnu libc6-dev-arm64-cross qemu-user"
    builds.require([compiler, "qemu-aarch64"], packages)
    root = arm_root()
    (headers,) = root.glob("usr/include/python3*")
    flags = f"-O3 -I{headers} -idirafter {root}/usr/include"
    library = builds.build("aarch64", compiler, flags, _PYTHON_HOST_PLATFORM="linux-aarch64")
    return ["qemu-aarch64", "-L", root, root / "usr/bin/python3"], builds.environment(library), [""]


def windows():
    """conda-forge's Python for Windows, under Wine. There `long` has only 32 bits."""
    compiler = "x86_64-w64-mingw32-gcc"
    builds.require([compiler, "wine", "micromamba"], "gcc-mingw-w64-x86-64 wine, and micromamba")
    root = Path("build/windows-python").absolute()
    if not root.exists():
        create = ["micromamba", "create", "-qy", "--platform", "win-64", "-c", "conda-forge"]
        subprocess.run([*create, "-p", root, "python=3.11"], check=True)
    # gcc does not align the Windows stack for AVX, and the library comes before what needs it.
    flags = f"-O2 -DMS_WIN64 -I{root}/include -Wa,-muse-unaligned-vector-move"
    linking = f"-static-libgcc -Wl,--start-group {root}/python311.dll"
    library = builds.build(
        "windows", compiler, flags, LDFLAGS=linking, SETUPTOOLS_EXT_SUFFIX=".pyd"
    )
    # Wine's folder links to /, and setuptools would follow that from within the checkout.
    prefix = Path.home() / ".cache/skipcts-wine"
    prefix.mkdir(parents=True, exist_ok=True)
    environment = builds.environment(library) | {
        "PYTHONPATH": f"Z:{library};Z:{Path.cwd()}",
        "WINEPATH": f"Z:{root}/Library/bin",
        "WINEPREFIX": str(prefix),
        "WINEDEBUG": "-all",
    }
    return ["wine", root / "python.exe"], environment, ("", "portable")


BUILDS = {
    name + level: partial(native, name, level)
    for name in ("gcc", "clang")
    for level in ("-O0", "-O3")
} | {"plain-c": partial(native, "gcc", "-DSCT_PLAIN_C"), "aarch64": aarch64, "windows": windows}


def digests(python, environment):
    """Where it ran, and a line for each archive."""
    command = [*python, "-Pc", DIGESTS]
    done = subprocess.run(command, env=environment, text=True, input="", capture_output=True)
    if done.returncode:
        sys.exit(f"{done.stderr}{python[-1]} failed")
    return done.stdout.splitlines()


@click.command()
@click.argument("names", nargs=-1, type=click.Choice(BUILDS))
def main(names):
    """Compare each build, or those named, with the one in the checkout."""
    _, *expected = digests([sys.executable], builds.environment(Path.cwd()))
    for name in names or BUILDS:
        python, environment, kernels = BUILDS[name]()
        for kernel in kernels:
            where, *found = digests(python, environment | {"SKIPCTS_KERNEL": kernel})
            if differing := sorted(line.split()[0] for line in set(found) ^ set(expected)):
                sys.exit(f"{name} on {where} differs for {', '.join(differing[::2])}")
            print(f"{name} on {where}: {len(found)} archives are identical", flush=True)


if __name__ == "__main__":
    main()
