"""The loss of the bit-level models of Table 1, with no table to outgrow."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from skipcts.engines.lattice.recipes import BitRecipe
from skipcts.models.lattice._counters import BitCounter
from skipcts.models.lattice._offline import OfflineLattice


def exact_bits(data: bytes, recipe: BitRecipe, memory: int) -> float:
    """The log loss of `data`, which `--paper` also has until its table is full."""
    preset, total = recipe.lattice.preset, 0.0
    bits = np.unpackbits(np.frombuffer(data, np.uint8), bitorder="little")
    rates = recipe.lattice.switching / (np.arange(len(bits)) + 3)
    trees = 1 if preset.one_tree else 8
    for place, shape in enumerate(recipe.shapes()[:trees]):
        history = np.concatenate([np.zeros(shape.depth, np.uint32), bits])
        steps = slice(place, len(bits), trees)
        variables = sliding_window_view(history, shape.depth)[steps, ::-1].T
        counter = BitCounter(bits[steps], preset.pseudo_count, preset.discount)
        lattice = OfflineLattice(shape, counter, variables, rates[steps].copy(), memory)
        total -= np.log2(lattice.probabilities()).sum()
    return float(total)
