"""What the model of a block position is, and the variables that it sees."""

import numpy as np
from numpy.typing import NDArray

from skipcts.errors import integer
from skipcts.frames.dictionary import Symbols
from skipcts.models.lattice._shape import Shape
from skipcts.models.lattice.predictors import SKIP_PRIOR, STOP_PRIOR
from skipcts.models.limits import MAX_SKIPS
from skipcts.models.symbols._estimators import ESTIMATORS
from skipcts.models.symbols.checks import MAX_VARIABLE

# Rows and columns away, one step back: the block itself, its sides, then its corners.
NEIGHBOURS = ((0, 0), (0, -1), (0, 1), (-1, 0), (1, 0), (-1, -1), (-1, 1), (1, -1), (1, 1))
# Then come the block two steps back, and the action.
DEPTH = len(NEIGHBOURS) + 2
NOTHING = MAX_VARIABLE  # beyond the edge, or before the first frame


def lattice_shape(skips: int) -> Shape:
    return Shape(DEPTH, integer("skips", skips, 0, MAX_SKIPS), STOP_PRIOR, SKIP_PRIOR)


def estimator_of(paper: bool) -> int:
    return ESTIMATORS["sad" if paper else "rooted"]


def neighbours(grid: tuple[int, int]) -> NDArray[np.int_]:
    """For each position, those of NEIGHBOURS. One past the last stands for the outside."""
    rows, columns = grid
    count = rows * columns
    places = np.pad(np.arange(count).reshape(grid), 1, constant_values=count)
    shifted = [places[1 + r : 1 + r + rows, 1 + c : 1 + c + columns] for r, c in NEIGHBOURS]
    return np.stack(shifted, axis=-1).reshape(count, -1)


def no_past(count: int) -> Symbols:
    """The two frames before the first, each with one more position for the outside."""
    return np.full((2, count + 1), NOTHING, np.uint32)


def continued(past: Symbols, symbols: Symbols) -> Symbols:
    return np.vstack([past, np.pad(symbols, ((0, 0), (0, 1)), constant_values=NOTHING)])


def alphabet_sizes(before: int, symbols: Symbols) -> Symbols:
    """The alphabet is the symbols so far, in raster order, and one more for "new"."""
    sizes = np.concatenate([[before], symbols.ravel()[:-1] + 2])
    return np.maximum.accumulate(sizes).astype(np.uint32).reshape(symbols.shape)


def contexts(past: Symbols, actions: Symbols, near: NDArray[np.int_]) -> Symbols:
    """A row for each action, at the position whose neighbours are `near`."""
    rows = np.empty((len(actions), DEPTH), np.uint32)
    rows[:, :-2] = past[1:, near]
    rows[:, -2], rows[:, -1] = past[:-1, near[0]], actions
    return rows
