"""One model for each block position."""

import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
from numpy.typing import NDArray

from skipcts.frames._settling import Settling
from skipcts.frames.contexts import (
    DEPTH,
    alphabet_sizes,
    contexts,
    continued,
    estimator_of,
    lattice_shape,
    neighbours,
    no_past,
)
from skipcts.frames.dictionary import Symbols
from skipcts.models.lattice._cells import CellTable
from skipcts.models.lattice._symbols import SymbolLattice
from skipcts.models.symbols._core import Core
from skipcts.units import KIB, format_size

# What a position needs besides its table, at the most skips, and the least table worth having.
SCRATCH = 256 * KIB
MIN_TABLE = 64 * KIB
# Positions share tables, so that busy ones can use what quiet ones do not need. A table belongs to
# one thread at a time, and results do not depend on the number of threads.
TABLES = 12
# The share of a table that may fill before it stores new contexts sparingly.
CROWDED = 0.3
TALLY_SHARE = 3  # one part in this many of a table counts symbols other than a node's first


class PositionModels:
    def __init__(
        self, grid: tuple[int, int], skips: int, paper: bool, memory: int, threads: int
    ) -> None:
        rows, columns = grid
        count = rows * columns
        spare = memory - count * SCRATCH
        if spare < count * MIN_TABLE:
            raise ValueError(
                f"{count:,} positions need more memory than {format_size(memory)}; "
                "allow more, or use larger blocks"
            )
        shape = lattice_shape(skips)
        estimator, size = estimator_of(paper), spare // min(count, TABLES)
        self._tables = [
            CellTable(size, size // TALLY_SHARE, True, CROWDED) for _ in range(min(count, TABLES))
        ]
        self._shares: list[list[int]] = [[] for _ in self._tables]
        self._models: list[Core] = []
        for position in range(count):
            number = (position + position // TABLES) % len(self._tables)
            model = SymbolLattice(1, DEPTH, shape, estimator, True, self._tables[number])
            self._models.append(model if paper else Settling(1, DEPTH, model))
            self._shares[number].append(position)
        self._threads = threads
        self._neighbours = neighbours(grid)
        self._past = no_past(count)
        self._alphabet = 1

    @property
    def last_symbols(self) -> Symbols:
        return self._past[-1, :-1]

    @property
    def nodes(self) -> int:
        return sum(table.nodes for table in self._tables)

    def learn(self, symbols: Symbols, actions: Symbols) -> NDArray[np.float64]:
        """Learn a run of frames, one position at a time, and return the bits for each frame."""
        past, alphabets = continued(self._past, symbols), alphabet_sizes(self._alphabet, symbols)
        bits, stopping = np.empty(symbols.shape[::-1]), threading.Event()

        def learn_share(share: list[int]) -> None:
            for position in share:
                if stopping.is_set():
                    return
                self._models[position].update_all(
                    symbols[:, position].copy(),
                    contexts(past[:-1], actions, self._neighbours[position]),
                    bits[position],
                    alphabets[:, position].copy(),
                )

        if self._threads == 1:
            list(map(learn_share, self._shares))
        else:
            with ThreadPoolExecutor(self._threads) as pool:
                try:
                    list(pool.map(learn_share, self._shares))
                finally:  # after Ctrl-C the pool waits for its threads
                    stopping.set()
        self._past = past[-2:].copy()
        self._alphabet = max(self._alphabet, int(symbols.max()) + 2)
        for model in self._models:
            model.grow(self._alphabet)
        return np.asarray(bits.sum(axis=0))

    def log_prob(self, symbols: Symbols, action: int) -> float:
        alphabets = alphabet_sizes(self._alphabet, symbols)
        queries = zip(self._models, symbols, self._now(action), alphabets, strict=True)
        found = [model.query(symbol, context, size) for model, symbol, context, size in queries]
        return float(np.log2(found).sum())

    def sample(self, action: int, rng: np.random.Generator) -> Symbols:
        seeds = rng.integers(1 << 63, size=len(self._models))
        draws = zip(self._models, self._now(action), seeds, strict=True)
        found = [model.sample(context, seed) for model, context, seed in draws]
        return np.array(found, np.uint32)

    def _now(self, action: int) -> list[Symbols]:
        actions = np.array([action], np.uint32)
        return [contexts(self._past, actions, near)[0] for near in self._neighbours]
