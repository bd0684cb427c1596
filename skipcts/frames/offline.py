"""The loss of the position models on frames that are known in advance, with no table to outgrow."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor

import numpy as np
from numpy.typing import NDArray

from skipcts.frames import contexts
from skipcts.frames.dictionary import Symbols
from skipcts.models.lattice._counters import SymbolCounter
from skipcts.models.lattice._offline import OfflineLattice


def exact_losses(
    grid: tuple[int, int],
    symbols: Symbols,
    actions: Symbols,
    skips: int,
    paper: bool,
    memory: int,
    threads: int = 1,
) -> Iterator[tuple[NDArray[np.float64], int]]:
    """For each position, its bits at each step, and the number of nodes that it would store."""
    shape, estimator = contexts.lattice_shape(skips), contexts.estimator_of(paper)
    past = np.asfortranarray(contexts.continued(contexts.no_past(symbols.shape[1]), symbols)[:-1])
    # The lattice takes values as indices, so NOTHING becomes the first that is not in use.
    np.minimum(past, symbols.max() + 1, out=past)
    alphabets = contexts.alphabet_sizes(1, symbols)
    rates = 1 / (np.arange(len(symbols)) + 2)

    def measure(near: NDArray[np.int_]) -> tuple[NDArray[np.float64], int]:
        counter = SymbolCounter(symbols[:, near[0]], alphabets[:, near[0]], estimator)
        variables = contexts.contexts(past, actions, near).T.copy()
        lattice = OfflineLattice(shape, counter, variables, rates, memory // threads)
        return -np.log2(lattice.probabilities()), lattice.nodes

    pool = ThreadPoolExecutor(threads)
    try:
        yield from pool.map(measure, contexts.neighbours(grid))
    finally:  # Ctrl-C does not wait for a position, which can take seconds
        pool.shutdown(wait=False, cancel_futures=True)
