"""Builds every .pyx module under skipcts/; the metadata is in pyproject.toml."""

import os
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

# The C sources are linked once, into this module, and the others reach them through it.
RUNTIME = "skipcts.models._runtime"

# Bounds checks are off, so every `def` that takes outside values validates them first.
DIRECTIVES = {
    "language_level": 3,
    "boundscheck": False,
    "wraparound": False,
    "initializedcheck": False,
    "cdivision": True,
    "auto_pickle": False,
}


class ExactBuild(build_ext):
    """Forbids the floating-point shortcuts that would make predictions differ by build."""

    def build_extensions(self):
        if self.compiler.compiler_type == "msvc":
            flags = ["/fp:strict"]
        else:
            flags = ["-fno-fast-math", "-ffp-contract=off", "-fno-strict-aliasing"]
            if "-O" not in os.environ.get("CFLAGS", ""):
                flags += ["-O3", "-g0"]
        for module in self.extensions:
            module.extra_compile_args = flags
        self.parallel = self.parallel or os.cpu_count()
        super().build_extensions()


def files(folder, pattern):
    return sorted(path.as_posix() for path in Path(folder).rglob(pattern))


def extension(source):
    name = source.removesuffix(".pyx").replace("/", ".")
    sources = [source, *(files("csrc", "*.c") if name == RUNTIME else [])]
    return Extension(name, sources, include_dirs=["csrc"], depends=files("csrc", "*.h"))


setup(
    ext_modules=cythonize(
        [extension(source) for source in files("skipcts", "*.pyx")],
        compiler_directives=DIRECTIVES,
        build_dir="build",
    ),
    cmdclass={"build_ext": ExactBuild},
)
