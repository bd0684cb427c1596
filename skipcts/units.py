"""Sizes and durations as people write them."""

import re

KIB = 1 << 10
MIB = 1 << 20
GIB = 1 << 30


def parse_size(text: str) -> int:
    """Read a size such as `512M` or `1.5GiB`. Every suffix is a power of 1024."""
    match = re.fullmatch(r"(\d{1,15}(?:\.\d+)?) ?([KMGT]?)(?:i?B)?", text.strip(), re.IGNORECASE)
    if not match:
        raise ValueError(f"{text!r} is not a size; write it like 512M or 2G")
    return int(float(match[1]) * 1024 ** " KMGT".index(match[2].upper() or " "))


def whole_mebibytes(size: int) -> int:
    """Rounded up."""
    return -(-size // MIB)


def format_size(size: float) -> str:
    """Write a size such as `2.1 GiB`."""
    for unit, name in ((GIB, "GiB"), (MIB, "MiB"), (KIB, "KiB")):
        if size >= unit:
            return f"{size / unit:.1f}".removesuffix(".0") + f" {name}"
    return f"{size:.0f} B"


def format_duration(seconds: float) -> str:
    """Write a duration to the precision that a waiting person cares about."""
    if seconds < 100:
        return f"{seconds:.0f} s"
    if seconds < 100 * 60:
        return f"{seconds / 60:.0f} min"
    return f"{seconds / 3600:.1f} h"
