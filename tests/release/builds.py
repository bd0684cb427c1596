"""Builds the package with another compiler or other flags, under build/."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

# The kernels force a copy of their loop for each shape, which takes many minutes to instrument.
ONE_COPY = "-Dalways_inline=unused"


def require(programs, packages):
    if not all(map(shutil.which, programs)):
        sys.exit(f"this needs {', '.join(programs)}; on Debian: apt-get install {packages}")


def build(name, compiler, flags, **variables):
    """Return the folder to import the build from."""
    base = Path("build", name).absolute()
    settings = {"CC": compiler, "LDSHARED": f"{compiler} -shared", "CFLAGS": f"{flags} -w"}
    folders = ["--build-base", base, "--build-lib", base / "lib"]
    print(f"building {name}", flush=True)
    subprocess.run(
        [sys.executable, "setup.py", "--quiet", "build", *folders],
        env=os.environ | settings | {"SETUPTOOLS_EXT_SUFFIX": ".so"} | variables,
        check=True,
    )
    return base / "lib"


def environment(library):
    """For a Python that is run with -P, so that the build comes before the checkout."""
    return os.environ | {"PYTHONPATH": os.pathsep.join([str(library), os.getcwd()])}
