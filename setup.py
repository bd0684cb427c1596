"""Builds every .pyx module under skipcts/; the metadata is in pyproject.toml."""

import os
import platform
import subprocess
import sys
import sysconfig
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

# The C sources are linked once, into this module, and the others reach them through it.
RUNTIME = "skipcts.native._runtime"
# Cython's support for memory views is compiled once too, which halves the time of a build.
SHARED = "skipcts.native._shared"
# An engine's hot loops are in two modules of these names, which include the same source.
PORTABLE_KERNEL, AVX2_KERNEL = "._portable", "._avx2"
FOR_X86_64 = sysconfig.get_platform().endswith(("x86_64", "amd64"))
# On x86-64, gcc spends half its time for a portable kernel on looking for repeated loads, and the
# kernel runs no faster for it.
SHORTER_SEARCHES = [
    "-fno-gcse",
    "-fno-gcse-after-reload",
    "--param=sccvn-max-alias-queries-per-access=100",
    "--param=dse-max-alias-queries-per-store=32",
]

# constriction has no source distribution, and wheels only for these. Files do not need it.
CONSTRICTION = (
    "constriction>=0.4.1; platform_python_implementation == 'CPython' and python_version < '3.15'"
    " and (sys_platform == 'darwin'"
    " or (sys_platform == 'linux' and platform_machine == 'x86_64')"
    " or (sys_platform == 'win32' and platform_machine == 'AMD64'))"
)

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

    def run(self):
        if self.inplace or self.editable_mode:
            # pip would build in a new folder each time, and so compile every module again.
            self.build_lib = self.build_temp = f"build/inplace-{sysconfig.get_config_var('SOABI')}"
        super().run()

    def build_extensions(self):
        if self.compiler.compiler_type == "msvc":
            flags, inline, avx2 = ["/fp:strict"], "__forceinline", ["/arch:AVX2"]
            by_hand, portable = [], []
        else:
            flags = ["-fno-fast-math", "-ffp-contract=off", "-fno-strict-aliasing"]
            flags += ["-fno-math-errno", "-Wno-sign-compare", "-Wno-unused-function"]
            inline, avx2 = "inline __attribute__((always_inline))", ["-mavx2", "-mbmi2"]
            by_hand = ["-fno-tree-slp-vectorize"]  # pairing up scalars only delays the next hash
            portable = SHORTER_SEARCHES if FOR_X86_64 and self.accepts(SHORTER_SEARCHES) else []
            if "-O" not in os.environ.get("CFLAGS", ""):
                flags += ["-O3", "-g0"]
        for module in self.extensions:
            module.extra_compile_args = list(flags)
            if is_kernel(module):
                # A loop is fast only if its shape reaches every function as a constant.
                module.define_macros = [("CYTHON_INLINE", inline)]
            if module.name.endswith(PORTABLE_KERNEL):
                module.extra_compile_args += portable
            if module.name.endswith(AVX2_KERNEL):
                module.extra_compile_args += avx2
                module.define_macros.append(("SCT_AVX2", "1"))
            if module.name.endswith(".pages" + AVX2_KERNEL):
                module.extra_compile_args += by_hand
        self.extensions.sort(key=is_kernel, reverse=True)  # the slowest to compile go first
        self.parallel = self.parallel or os.cpu_count()
        super().build_extensions()

    def accepts(self, flags):
        command = [*self.compiler.compiler_so, "-Werror", *flags, "-fsyntax-only", "-xc", "-"]
        return subprocess.run(command, input=b"int unused;\n", capture_output=True).returncode == 0


def is_kernel(module):
    return module.name.endswith((PORTABLE_KERNEL, AVX2_KERNEL))


def requirements():
    yield "click>=8.2"
    yield "numpy>=1.26.1"  # the first that opens models saved under NumPy 2
    # Nor has constriction a wheel for musl or for free threading, which no marker can express.
    with_musl = sys.platform == "linux" and platform.libc_ver()[0] != "glibc"
    if not (with_musl or sysconfig.get_config_var("Py_GIL_DISABLED")):
        yield CONSTRICTION


def files(folder, pattern):
    return sorted(path.as_posix() for path in Path(folder).rglob(pattern))


def headers_of(module):
    """Only the page engine has lanes of 16 bits."""
    shorts = [] if ".pages." in module else files("csrc", "shorts*.h")
    return [header for header in files("csrc", "*.h") if header not in shorts]


def extensions():
    yield Extension(SHARED, ["build/_shared.c"])
    for source in files("skipcts", "*.pyx"):
        name = source.removesuffix(".pyx").replace("/", ".")
        if name.endswith(AVX2_KERNEL) and not FOR_X86_64:
            continue
        sources = [source, *files("csrc", "*.c")] if name == RUNTIME else [source]
        depends = ["setup.py", *headers_of(name)]
        yield Extension(name, sources, include_dirs=["csrc"], depends=depends)


if __name__ == "__main__":
    Path("build").mkdir(exist_ok=True)
    setup(
        install_requires=list(requirements()),
        ext_modules=cythonize(
            list(extensions()),
            compiler_directives=DIRECTIVES,
            nthreads=os.cpu_count(),
            build_dir="build",
            shared_utility_qualified_name=SHARED,
        ),
        data_files=[("share/man/man1", files("man", "*.1"))],
        cmdclass={"build_ext": ExactBuild},
    )
