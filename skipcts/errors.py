"""The package's error type, and the checks that several layers share."""

import importlib
import operator
from types import ModuleType
from typing import SupportsFloat, SupportsIndex


class SkipCTSError(Exception):
    """Compressed data is foreign, damaged or truncated, or needs more than a limit allows."""

    __module__ = "skipcts"


def unsupported(feature: str) -> str:
    """The message for a stored value that this release has no meaning for."""
    return (
        f"the archive uses {feature}, which this skipcts lacks; it is damaged, or from a newer one"
    )


def integer(name: str, value: SupportsIndex, low: int, high: int) -> int:
    """Return `value` as an int, or raise an error that names the setting and its limits."""
    if isinstance(value, bool) or not hasattr(value, "__index__"):
        raise TypeError(f"{name} must be an integer, not {type(value).__name__}")
    number = operator.index(value)
    if not low <= number <= high:
        raise ValueError(f"{name} must be from {low:,} to {high:,}, not {number:,}")
    return number


def real(name: str, value: SupportsFloat, low: float, high: float) -> float:
    """Return `value` as a float, or raise an error that names the setting and its limits."""
    if isinstance(value, bool) or not hasattr(value, "__float__"):
        raise TypeError(f"{name} must be a number, not {type(value).__name__}")
    if not low <= float(value) <= high:
        raise ValueError(f"{name} must be from {low:,} to {high:,}, not {value}")
    return float(value)


def import_extra(module: str, extra: str) -> ModuleType:
    """Import an optional dependency, or say how to install it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise ImportError(
            f"this needs {module.partition('.')[0]}: "
            f'run pip install ".[{extra}]" in a clone of skipcts'
        ) from error
