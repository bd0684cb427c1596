"""What predicts. Nothing here knows about files.

The predictors need NumPy, so they are imported on first use.
"""

import importlib
from typing import TYPE_CHECKING

__all__ = ["CTS", "CTW", "D2CTW", "PPMC", "D2SkipCTW", "SkipCTS", "SkipCTW"]

if TYPE_CHECKING:
    from skipcts.models.d2ctw.predictor import D2CTW
    from skipcts.models.d2skipctw.predictor import D2SkipCTW
    from skipcts.models.lattice.predictors import CTS, CTW, SkipCTS, SkipCTW
    from skipcts.models.ppm.predictor import PPMC
else:

    def __getattr__(name: str) -> type:
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        folder = {"D2CTW": "d2ctw", "D2SkipCTW": "d2skipctw", "PPMC": "ppm"}.get(name)
        module = f"{folder}.predictor" if folder else "lattice.predictors"
        return getattr(importlib.import_module(f"{__name__}.{module}"), name)

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
