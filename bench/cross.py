"""Checks that every compiler, optimisation level, kernel and CPU writes the same archives."""

import subprocess
import sys
from pathlib import Path

from bench import builds

NATIVE = [("gcc", "-O0"), ("gcc", "-O3"), ("clang", "-O0"), ("clang", "-O3")]
DIGESTS = """
import hashlib, os, platform, skipcts
from skipcts.native._runtime import kernel_name
from tests.inputs import TEXT, records, specialities, varied
from tests.samples import MODELS
assert skipcts.__file__.startswith(os.environ["PYTHONPATH"].split(os.pathsep)[0])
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


def runs():
    """Each build's name, its folder, the Python that runs it and the kernels to try."""
    for compiler, level in NATIVE:
        name = compiler + level
        yield name, builds.build(name, compiler, level), [sys.executable], ("", "portable")
    root = arm_root()
    (headers,) = root.glob("usr/include/python3*")
    flags = f"-O3 -I{headers} -idirafter {root}/usr/include"
    library = builds.build(
        "aarch64", "aarch64-linux-gnu-gcc", flags, _PYTHON_HOST_PLATFORM="linux-aarch64"
    )
    yield "aarch64", library, ["qemu-aarch64", "-L", root, root / "usr/bin/python3"], ("",)


def main():
    builds.require(
        ["gcc", "clang", "aarch64-linux-gnu-gcc", "qemu-aarch64"],
        "gcc clang gcc-aarch64-linux-gnu libc6-dev-arm64-cross qemu-user",
    )
    expected = None
    for name, library, python, kernels in runs():
        for kernel in kernels:
            environment = builds.environment(library) | {"SKIPCTS_KERNEL": kernel}
            output = subprocess.check_output([*python, "-Pc", DIGESTS], env=environment, text=True)
            where, *digests = output.splitlines()
            expected = expected or digests
            if differing := sorted(line.split()[0] for line in set(digests) ^ set(expected)):
                sys.exit(f"{name} on {where} differs for {', '.join(differing[::2])}")
            print(f"{name} on {where}: {len(digests)} archives are identical", flush=True)


if __name__ == "__main__":
    main()
