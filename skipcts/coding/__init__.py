"""Predictions to words and back: the constriction coder and its native twin.

`encode` and `decode` range-code symbols with any predictor. They need NumPy and constriction, so
they are imported on first use.
"""

import importlib
from typing import TYPE_CHECKING

__all__ = ["decode", "encode"]

if TYPE_CHECKING:
    from skipcts.coding.symbols import decode, encode
else:

    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(importlib.import_module(f"{__name__}.symbols"), name)

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
