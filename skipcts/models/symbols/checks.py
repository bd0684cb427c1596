"""Turns what callers pass into arrays that native code can trust."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

MAX_VARIABLE = 2**32 - 1
Random = np.random.Generator | int | None


def whole_numbers(name: str, values: Any, shape: tuple[int | None, ...], high: int) -> NDArray[Any]:
    """`values` as uint32, from 0 to `high`. None in `shape` allows any length."""
    if isinstance(values, str):
        raise TypeError(
            f"{name} must be integers, not str; pass text.encode() with an alphabet of 256, "
            "or use skipcts.sequences.SequenceModel"
        )
    wanted_shape = str(shape).replace("None", "n")
    try:
        array = np.asarray(memoryview(values) if isinstance(values, bytes) else values)
    except ValueError:
        raise ValueError(
            f"{name} must have the shape {wanted_shape}, but its rows differ in length; pad them"
        ) from None
    if array.dtype.kind not in "iub" and (array.size or isinstance(values, np.ndarray)):
        raise TypeError(f"{name} must be integers from 0 to {high:,}, not {array.dtype}")
    fits = (wanted in (None, found) for wanted, found in zip(shape, array.shape, strict=False))
    if array.ndim != len(shape) or not all(fits):
        raise ValueError(f"{name} must have the shape {wanted_shape}, not {array.shape}")
    for extreme in (int(array.min()), int(array.max())) if array.size else ():
        if not 0 <= extreme <= high:
            raise ValueError(f"{name} must be from 0 to {high:,}, not {extreme:,}")
    return np.ascontiguousarray(array, np.uint32)


def native_seed(rng: Random) -> int:
    return int(np.random.default_rng(rng).integers(1 << 63))
