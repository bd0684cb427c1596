"""Chooses between the two builds of an engine's hot loops, `_avx2` and `_portable`."""

import os
from functools import cache
from importlib import import_module
from importlib.util import find_spec

from skipcts.native._runtime import cpu_has_avx2

ANY_AVX2_KERNEL = "skipcts.engines.mixing._avx2"  # all are built, or none


@cache
def best_kernel_name() -> str:
    """A build for several kinds of CPU at once, such as macOS's universal2, has no AVX2 kernel."""
    return "avx2" if cpu_has_avx2() and find_spec(ANY_AVX2_KERNEL) else "portable"


def kernel_name() -> str:
    """The name of the kernel that new engines will use."""
    wanted = os.environ.get("SKIPCTS_KERNEL") or best_kernel_name()
    if wanted not in (best_kernel_name(), "portable"):
        raise ValueError(
            f"SKIPCTS_KERNEL is {wanted!r}, which this CPU or this build lacks; "
            "unset it or use 'portable'"
        )
    return wanted


def load_kernel(package: str) -> object:
    """A capsule with the functions of the engine in `package`. Both builds give the same bits."""
    return import_module(f"{package}._{kernel_name()}").KERNEL
