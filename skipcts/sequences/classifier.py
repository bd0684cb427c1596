"""Classifies sequences by which class's model codes them best."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from skipcts.models.symbols.predictor import Predictor
from skipcts.sequences.base import Estimator, add_tokens, as_examples, learn
from skipcts.sequences.labels import as_labels, as_weights, require_one_type, sorted_classes
from skipcts.sequences.vocabulary import Tokens, Vocabulary, as_sequences


class Batch(NamedTuple):
    sequences: list[Tokens]
    labels: NDArray[Any]
    weights: NDArray[np.float64]


class SequenceClassifier(Estimator):
    """A model for each class, joined by Bayes' rule. It follows scikit-learn's conventions.

    The arguments and the sequences are those of `SequenceModel`. After fitting, `classes_` has the
    labels in order.

    Examples
    --------
    >>> classifier = SequenceClassifier().fit(["abababab", "aabbaabb"], ["single", "double"])
    >>> classifier.predict(["babab"]).tolist()
    ['single']
    """

    __module__ = "skipcts.sequences"
    _estimator_type = "classifier"

    def fit(
        self, X: Iterable[Tokens], y: ArrayLike, sample_weight: ArrayLike | None = None
    ) -> Self:
        """Forget everything, and learn the sequences `X` with the labels `y`.

        A weight counts in full towards its class's prior. Rounded, it is how many times the
        sequence is learnt, which is at least once unless it is 0.
        """
        return self._learn(_labelled(X, y, sample_weight), classes=(), afresh=True)

    def partial_fit(
        self,
        X: Iterable[Tokens],
        y: ArrayLike,
        classes: ArrayLike | None = None,
        sample_weight: ArrayLike | None = None,
    ) -> Self:
        """Learn more. New labels may come at any time, so `classes` is optional."""
        afresh = not self.__sklearn_is_fitted__()
        return self._learn(
            _labelled(X, y, sample_weight), () if classes is None else classes, afresh
        )

    def _learn(self, batch: Batch, classes: ArrayLike, afresh: bool) -> Self:
        """Whatever is refused is refused before anything changes."""
        examples = as_examples(batch.sequences, batch.weights)
        known = [] if afresh else [self.classes_]
        all_classes = sorted_classes(*known, batch.labels, as_labels(classes))
        self._new_predictor()
        if afresh:
            self._vocabulary = Vocabulary()
            self._predictors: dict[Any, Predictor] = {}
            self._counts: dict[Any, float] = {}
        add_tokens(self._vocabulary, examples)
        self.classes_: NDArray[Any] = all_classes
        places = defaultdict(list)
        for place, label in enumerate(batch.labels.tolist()):
            places[label].append(place)
        for label in self.classes_.tolist():
            if label not in self._predictors:
                self._predictors[label], self._counts[label] = self._new_predictor(), 0
            learn(self._predictors[label], self._vocabulary, [examples[at] for at in places[label]])
            self._counts[label] += float(batch.weights[places[label]].sum())
        return self

    def predict_log_proba(self, X: Iterable[Tokens]) -> NDArray[np.float64]:
        """The natural log of each class's probability, with a row for each sequence."""
        self._require_fitted()
        encoded = [self._vocabulary.encode(sequence, end=True) for sequence in as_sequences(X)]
        joint = np.full((len(encoded), len(self.classes_)), -np.inf)
        for column, label in enumerate(self.classes_.tolist()):
            if count := self._counts[label]:
                bits = [self._predictors[label].log_loss(s, learn=False).sum() for s in encoded]
                joint[:, column] = np.log(count) - np.log(2) * np.array(bits)
        normalised: NDArray[np.float64] = joint - np.logaddexp.reduce(joint, 1, keepdims=True)
        return normalised

    def predict_proba(self, X: Iterable[Tokens]) -> NDArray[np.float64]:
        """Each class's probability. As with naive Bayes, they tend to be too sure."""
        return np.exp(self.predict_log_proba(X))

    def predict(self, X: Iterable[Tokens]) -> NDArray[Any]:
        """The most probable label of each sequence."""
        best = self.predict_log_proba(X).argmax(axis=1)
        labels: NDArray[Any] = self.classes_[best]
        return labels

    def score(
        self, X: Iterable[Tokens], y: ArrayLike, sample_weight: ArrayLike | None = None
    ) -> float:
        """The share of the labels that are predicted."""
        batch = _labelled(X, y, sample_weight)
        predicted = self.predict(batch.sequences)
        require_one_type(self.classes_, batch.labels)
        return float(np.average(predicted == batch.labels, weights=batch.weights))


def _labelled(X: Iterable[Tokens], y: ArrayLike, sample_weight: ArrayLike | None) -> Batch:
    sequences, labels = as_sequences(X), as_labels(y)
    if labels.shape != (len(sequences),):
        raise ValueError(
            f"{len(sequences):,} sequences need a label each, not shape {labels.shape}"
        )
    if not sequences:
        raise ValueError("there are no sequences")
    return Batch(sequences, labels, as_weights(sample_weight, len(sequences)))
