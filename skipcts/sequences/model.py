"""One model of many sequences."""

from collections.abc import Hashable, Iterable
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from skipcts.errors import integer
from skipcts.models.symbols.checks import Random
from skipcts.models.symbols.trees import ContextTree
from skipcts.sequences.base import Estimator, Example, add_tokens, as_examples, learn
from skipcts.sequences.labels import as_weights
from skipcts.sequences.vocabulary import (
    END,
    UNKNOWN,
    Tokens,
    Vocabulary,
    as_sequence,
    as_sequences,
)


class SequenceModel(Estimator):
    """Learns from sequences, with their starts and ends. Only fitting changes it.

    A sequence is a str, bytes, or a list of hashable tokens. Every token that was not in the
    training data is the one token `UNKNOWN`, which has a finite cost.

    Parameters
    ----------
    model : str or class
        "d2ctw", "d2skipctw", "ctw" or "skipctw". "cts" and "skipcts" are fitted at switching
        rate 0, and so are the same as the last two.
    depth : int, optional
        The longest context: 32 for "d2ctw", 16 for "d2skipctw", 6 for "ctw" and 4 for "skipctw".
    options : dict, optional
        Other arguments of the predictor.

    Examples
    --------
    >>> model = SequenceModel().fit(["abcabcabc", "abcabc"])
    >>> probabilities = model.predict_next("ab")
    >>> max(probabilities, key=probabilities.get)
    'c'
    """

    __module__ = "skipcts.sequences"

    def fit(
        self, sequences: Iterable[Tokens], y: object = None, sample_weight: ArrayLike | None = None
    ) -> Self:
        """Forget everything, and learn `sequences`, each as many times as its rounded weight."""
        examples = _examples(sequences, sample_weight)
        self._predictor, self._vocabulary = self._new_predictor(), Vocabulary()
        return self._learn(examples)

    def partial_fit(
        self, sequences: Iterable[Tokens], y: object = None, sample_weight: ArrayLike | None = None
    ) -> Self:
        """Learn `sequences` as well."""
        if not self.__sklearn_is_fitted__():
            return self.fit(sequences, y, sample_weight)
        return self._learn(_examples(sequences, sample_weight))

    def _learn(self, examples: list[Example]) -> Self:
        add_tokens(self._vocabulary, examples)
        learn(self._predictor, self._vocabulary, examples)
        return self

    def score(
        self, sequences: Iterable[Tokens], y: object = None, sample_weight: ArrayLike | None = None
    ) -> float:
        """The mean log2 probability of a token, ends included. Higher is better."""
        costs = [self.log_loss(sequence, end=True) for sequence in as_sequences(sequences)]
        if not costs:
            raise ValueError("there are no sequences")
        weights = as_weights(sample_weight, len(costs))
        return -float(weights @ [each.sum() for each in costs] / (weights @ list(map(len, costs))))

    def log_loss(self, sequence: Tokens, *, end: bool = False) -> NDArray[np.float64]:
        """The bits of each token, and with `end` those of the sequence's ending there too."""
        self._require_fitted()
        symbols = self._vocabulary.encode(as_sequence(sequence), end)
        return self._predictor.log_loss(symbols, learn=False)

    def perplexity(self, sequences: Iterable[Tokens], *, end: bool = False) -> float:
        """2 to the power of the mean bits a token."""
        costs = [self.log_loss(sequence, end=end) for sequence in as_sequences(sequences)]
        if not any(map(len, costs)):
            raise ValueError("the sequences have no tokens")
        return float(2 ** np.concatenate(costs).mean())

    def predict_next(self, prefix: Tokens = ()) -> dict[Hashable, float]:
        """The probability of each token after `prefix`, `END` and `UNKNOWN` included."""
        context = self._context(prefix)
        probabilities = self._predictor.predict(context).tolist()
        return dict(zip(self._vocabulary.tokens, probabilities, strict=True))

    def generate(self, length: int, prefix: Tokens = (), rng: Random = None) -> Any:
        """Draw up to `length` tokens to follow `prefix`, or fewer if the sequence ends.

        They are returned in the form of the training data. `rng` is a NumPy generator or a seed.
        """
        context, generator = self._context(prefix), np.random.default_rng(rng)
        drawn: list[int] = []
        while len(drawn) < integer("length", length, 0, 1 << 62):
            symbol = self._predictor.sample(context, generator)
            if symbol == END.value:
                break
            if symbol != UNKNOWN.value:
                drawn.append(symbol)
                context = [symbol, *context][: len(context)]
        return self._vocabulary.decode(drawn)

    def tree(self) -> ContextTree:
        """The most probable context tree. `END` in it is the start of a sequence."""
        self._require_fitted()
        return self._predictor.tree().relabelled(self._vocabulary.tokens.__getitem__)

    def _context(self, prefix: Tokens) -> list[int]:
        self._require_fitted()
        symbols, depth = (
            self._vocabulary.encode(as_sequence(prefix), False),
            self._predictor.depth,
        )
        return [*symbols[::-1][:depth].tolist(), *[END.value] * depth][:depth]


def _examples(sequences: Iterable[Tokens], sample_weight: ArrayLike | None) -> list[Example]:
    checked = as_sequences(sequences)
    return as_examples(checked, as_weights(sample_weight, len(checked)))
