"""Random sources whose entropy is known. Each gives its symbols, and the bits of each."""

import numpy as np

SYMBOLS = 4


def lagged(count, lags=(3, 17, 41), seed=0, concentration=0.3, start=64):
    """The next symbol depends on those at the lags, through a random table."""
    rng = np.random.default_rng(seed)
    table = rng.dirichlet([concentration] * SYMBOLS, (SYMBOLS,) * len(lags))
    symbols, bits, edges = rng.integers(0, SYMBOLS, start).tolist(), [2.0] * start, table.cumsum(-1)
    for chance in rng.random(count):
        context = tuple(symbols[-lag] for lag in lags)
        symbols.append(min(int(edges[context].searchsorted(chance, "right")), SYMBOLS - 1))
        bits.append(-np.log2(table[context][symbols[-1]]))
    return np.array(symbols), np.array(bits)


def changing(before, after, lags=(1,), seed=0):
    """One Markov chain, and then another."""
    parts = [lagged(n, lags, seed + 100 * k, 2, len(lags)) for k, n in enumerate((before, after))]
    return [
        np.concatenate([each[len(lags) :] for each in pair]) for pair in zip(*parts, strict=True)
    ]


def lags_in(tree):
    if tree.variable is None:
        return set()
    return {tree.variable + 1}.union(*map(lags_in, tree.children.values()))
