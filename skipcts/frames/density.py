"""A density model over frames, for count-based exploration."""

import math
import threading
from typing import Any

from numpy.typing import ArrayLike

from skipcts.errors import SkipCTSError, integer
from skipcts.frames import _pixels
from skipcts.models.lattice._cells import CellTable
from skipcts.models.lattice._shape import Shape
from skipcts.models.lattice._symbols import SymbolLattice
from skipcts.models.lattice.predictors import STOP_PRIOR
from skipcts.models.symbols import saving
from skipcts.models.symbols._core import Core
from skipcts.models.symbols._estimators import ESTIMATORS
from skipcts.models.symbols.checks import whole_numbers
from skipcts.models.symbols.predictor import DEFAULT_MEMORY, table_memory

NEIGHBOURS = 4
MAX_SIDE = 512


class PixelDensity:
    """Each pixel has a CTS model, whose context is its left, upper, upper left and upper right.

    A frame has the given `shape`, and integers from 0 to `levels` - 1; outside it is 0. The models
    use the KT estimator, and share tables of at most `memory` bytes.
    """

    __module__ = "skipcts.frames"

    def __init__(
        self, shape: tuple[int, int], levels: int = 8, *, memory: int = DEFAULT_MEMORY
    ) -> None:
        if not hasattr(shape, "__len__") or len(shape) != 2:
            raise ValueError(f"shape must be (height, width), not {shape!r}")
        height, width = (integer("each side of the shape", side, 1, MAX_SIDE) for side in shape)
        self.shape, self.levels = (height, width), integer("levels", levels, 2, 1 << 16)
        self._memory, self._lock = table_memory(memory), threading.Lock()
        table = CellTable(self._memory, self._memory // 4, dense=True)
        tree = Shape(NEIGHBOURS, 0, STOP_PRIOR, 0)
        self._models: list[Core] = [
            SymbolLattice(self.levels, NEIGHBOURS, tree, ESTIMATORS["kt"], True, table)
            for _ in range(height * width)
        ]

    def update(self, frame: ArrayLike) -> float:
        """Learn `frame`, and return the log2 probability that it had been given."""
        return self._run(frame, learn=True)[0]

    def log_prob(self, frame: ArrayLike) -> float:
        """The log2 probability of `frame`."""
        return self._run(frame)[0]

    def pseudo_count(self, frame: ArrayLike) -> float:
        """p (1 - q) / (q - p), where one update would take the probability from p to q.

        It is infinite when the update would gain nothing.
        """
        before, after = (math.log(2) * bits for bits in self._run(frame, recode=True))
        if after <= before:
            return math.inf
        return math.expm1(min(after, 0)) * math.exp(before - after) / math.expm1(before - after)

    def _run(
        self, frame: ArrayLike, learn: bool = False, recode: bool = False
    ) -> tuple[float, float]:
        pixels = whole_numbers("the frame", frame, self.shape, self.levels - 1)
        with self._lock:
            return _pixels.run(self._models, pixels, learn, recode)

    def __getstate__(self) -> bytes:
        arguments = {"shape": self.shape, "levels": self.levels, "memory": self._memory}
        with self._lock:
            return saving.pack(arguments, self._models[0].dump())  # with the table that all share

    def __setstate__(self, saved: Any) -> None:
        arguments, state = saving.unpack(saved)
        try:
            PixelDensity.__init__(self, **arguments)
        except (TypeError, ValueError) as error:
            raise SkipCTSError(f"the saved model is damaged: {error}") from None
        self._models[0].load(state)
        _pixels.copy_steps(self._models)

    def __repr__(self) -> str:
        return f"PixelDensity({self.shape}, levels={self.levels})"
