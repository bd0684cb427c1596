"""The tables of engines, planners and models name classes, which are imported on first use."""

from importlib import import_module
from typing import Any


def load_class(path: str) -> Any:
    """`path` is "module:name"."""
    module, name = path.split(":")
    return getattr(import_module(module), name)


def path_of(kind: type) -> str:
    return f"{kind.__module__}:{kind.__name__}"
