"""The hot loops, compiled once for each instruction set."""

import os
from functools import cache
from importlib.util import find_spec

from skipcts.native._runtime import cpu_has_avx2


@cache
def best_kernel_name() -> str:
    """A build for several kinds of CPU at once, such as macOS's universal2, has no AVX2 kernel."""
    return "avx2" if cpu_has_avx2() and find_spec(f"{__name__}._avx2") else "portable"


def kernel_name() -> str:
    """The name of the kernel that new engines will use."""
    wanted = os.environ.get("SKIPCTS_KERNEL") or best_kernel_name()
    if wanted not in (best_kernel_name(), "portable"):
        raise ValueError(
            f"SKIPCTS_KERNEL is {wanted!r}, which this CPU or this build lacks; "
            "unset it or use 'portable'"
        )
    return wanted
