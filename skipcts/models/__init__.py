"""What predicts. Nothing here knows about files.

The five predictors need NumPy, so they are imported on first use.
"""

import importlib
from typing import TYPE_CHECKING

__all__ = ["CTS", "CTW", "D2CTW", "SkipCTS", "SkipCTW"]

if TYPE_CHECKING:
    from skipcts.models.d2ctw.predictor import D2CTW
    from skipcts.models.lattice.predictors import CTS, CTW, SkipCTS, SkipCTW
else:

    def __getattr__(name: str) -> type:
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        module = "d2ctw.predictor" if name == "D2CTW" else "lattice.predictors"
        return getattr(importlib.import_module(f"{__name__}.{module}"), name)
