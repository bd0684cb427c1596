"""What the predictors have in common."""

import copy
import math
import threading
from contextlib import suppress
from typing import Any, Self, SupportsIndex

import numpy as np
from numpy.typing import ArrayLike, NDArray

from skipcts.errors import SkipCTSError, integer
from skipcts.models.limits import MAX_MEMORY
from skipcts.models.symbols import saving
from skipcts.models.symbols._core import Core
from skipcts.models.symbols._estimators import ESTIMATORS
from skipcts.models.symbols.checks import MAX_VARIABLE, Random, native_seed, whole_numbers
from skipcts.models.symbols.trees import MAX_VALUES, ContextTree, most_probable
from skipcts.units import KIB, MIB

MAX_ALPHABET = 2**31
DEFAULT_MEMORY = 256 * MIB
# A model starts in the first of these, and moves on, and at last to its full tables, before it
# could tell. So thousands of little models fit in memory.
SMALL_TABLES = (64 * KIB, 512 * KIB, 4 * MIB)
SLICE = 4096  # the most symbols that are learnt in one native call
# A long sequence moves on from tables with less room than this. If it brings no new contexts, it
# would otherwise stay in them for ever, at a call from Python for every few symbols.
ROOM_FOR_A_LONG_RUN = 32
OWN_ATTRIBUTES = ("_core", "_arguments", "_lock", "_small")
PUBLIC_MODULE = "skipcts.models"


def alphabet(size: int) -> int:
    return integer("alphabet_size", size, 1, MAX_ALPHABET)


def table_memory(size: int) -> int:
    return integer("memory", size, 16 * KIB, MAX_MEMORY)


def estimator_number(name: str, allowed: dict[str, str]) -> int:
    """`allowed` has the native estimator for each name that a user may give."""
    if name not in tuple(allowed):
        raise ValueError(f"estimator must be one of {', '.join(allowed)}, not {name!r}")
    return ESTIMATORS[allowed[name]]


def _added_attributes(attributes: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in attributes.items() if name not in OWN_ATTRIBUTES}


class Predictor:
    """Predicts symbols from 0 to `alphabet_size` - 1, and learns as it goes.

    A `context` is `depth` integers from 0 to 2**32 - 1, most relevant first. Without one the model
    uses its own history, which starts as zeros. Only `update`, `log_loss`, `reset` and `grow`
    change it, and a call that raises TypeError or ValueError has changed nothing.
    """

    def __init__(self, size: int, arguments: dict[str, Any]) -> None:
        self._arguments, self._lock = arguments, threading.Lock()
        self._small = self._next_size(0)  # the bytes of its tables, or 0 once they are full size
        self._core = self._new_core(size, self._small)
        self._make_room()

    def _new_core(self, size: int, small: int) -> Core:
        raise NotImplementedError

    def _next_size(self, small: int) -> int:
        larger = (size for size in SMALL_TABLES if small < size < self._arguments["memory"] / 2)
        return next(larger, 0)

    def _make_room(self, waiting: int = 1) -> int:
        """How many of the waiting symbols may be learnt now. A query needs room for one more."""
        least = ROOM_FOR_A_LONG_RUN if waiting > SLICE else 2
        while self._small and self._core.room() < least:
            self._load(bytes(self._core.dump()), self._next_size(self._small))
        return min(self._core.room() - 1, SLICE) if self._small else SLICE

    def _full_core(self) -> Core:
        """For native code, which does not make room as it learns."""
        if self._small:
            self._load(bytes(self._core.dump()), small=0)
        return self._core

    def _load(self, state: bytes, small: int) -> None:
        """Take on `state`, in the first tables that hold it, from those of `small` bytes on."""
        core = self._new_core(self.alphabet_size, small)
        try:
            core.load(state)
        except SkipCTSError:
            if not small:
                raise
            self._load(state, self._next_size(small))  # it may only be too large
        else:
            self._core, self._small = core, small

    @property
    def alphabet_size(self) -> int:
        return self._core.alphabet

    @property
    def depth(self) -> int:
        return self._core.depth

    @property
    def nodes(self) -> int:
        """The contexts that the model holds."""
        return self._core.nodes

    def update(self, symbol: SupportsIndex, context: ArrayLike | None = None) -> float:
        """Learn `symbol`, and return the log2 probability that the model had given it."""
        with self._lock:
            self._make_room()
            return math.log2(self._core.update(self._symbol(symbol), self._context(context)))

    def log_prob(self, symbol: SupportsIndex, context: ArrayLike | None = None) -> float:
        """The log2 probability of `symbol`."""
        with self._lock:
            return math.log2(self._core.query(self._symbol(symbol), self._context(context)))

    def predict(self, context: ArrayLike | None = None) -> NDArray[np.float64]:
        """The probability of every symbol."""
        with self._lock:
            probabilities = np.zeros(self.alphabet_size)
            self._core.predict(self._context(context), probabilities)
        return probabilities

    def log_loss(
        self, symbols: ArrayLike | bytes, contexts: ArrayLike | None = None, *, learn: bool = True
    ) -> NDArray[np.float64]:
        """Learn `symbols` in order, and return the bits that each cost.

        `contexts` has one row for each symbol. With `learn=False` nothing changes, not even the
        history: each costs what `log_prob` gives it in its context.
        """
        with self._lock:
            checked = whole_numbers("symbols", symbols, (None,), self.alphabet_size - 1)
            rows = None
            if contexts is not None:
                rows = whole_numbers("contexts", contexts, (len(checked), self.depth), MAX_VARIABLE)
            bits = np.empty(len(checked))
            if not learn:
                self._core.score_all(checked, rows, bits)
                return bits
            done = 0
            while done < len(checked):
                part = slice(done, done := done + self._make_room(len(checked) - done))
                own = checked[part].copy()  # another thread could change the caller's array
                self._core.update_all(own, None if rows is None else rows[part], bits[part])
        return bits

    def reset(self) -> None:
        """Start a new sequence: the history becomes zeros again, and what was learnt stays."""
        with self._lock:
            self._core.reset()

    def tree(self, values: int | None = None) -> ContextTree:
        """The most probable tree under the present weights, over the contexts that have occurred.

        Pass `values` if contexts held numbers up to that, beyond the alphabet. Use a weighting
        model: a switching one's weights say what has suited the latest symbols.
        """
        limit = min(self.alphabet_size, MAX_VALUES) if values is None else values
        with self._lock:
            return most_probable(self._core, integer("values", limit, 1, MAX_VALUES))

    def sample(self, context: ArrayLike | None = None, rng: Random = None) -> int:
        """Draw a symbol, by one walk down the tree. `rng` is a NumPy generator or a seed."""
        with self._lock:
            return self._core.sample(self._context(context), native_seed(rng))

    def pseudo_count(self, symbol: SupportsIndex, context: ArrayLike | None = None) -> float:
        """p (1 - q) / (q - p), where one update would take the probability from p to q.

        It is infinite when the update would gain nothing.
        """
        with self._lock:
            arguments = self._symbol(symbol), self._context(context)
            before, after = self._core.query(*arguments), self._core.query_recoding(*arguments)
        return before * max(1 - after, 0) / (after - before) if after > before else math.inf

    def grow(self, alphabet_size: int) -> None:
        """Enlarge the alphabet. The new symbols count as unseen."""
        with self._lock:
            size = integer("alphabet_size", alphabet_size, self.alphabet_size, MAX_ALPHABET)
            self._core.grow(size)

    def copy(self) -> Self:
        """An independent model that continues exactly as this one would."""
        return copy.deepcopy(self)

    def __getstate__(self) -> bytes | tuple[bytes, dict[str, Any], dict[str, Any]]:
        """The model, and then any attributes and slots that a subclass or its user has added."""
        with self._lock:
            arguments = {"alphabet_size": self.alphabet_size, **self._arguments}
            saved = saving.pack(arguments, self._core.dump())
        state: Any = object.__getstate__(self)
        attributes, slots = state if isinstance(state, tuple) else (state, {})
        added = _added_attributes(attributes)
        return (saved, added, slots) if added or slots else saved

    def __setstate__(self, saved: object) -> None:
        saved, added, slots = saved if isinstance(saved, tuple) else (saved, {}, {})
        arguments, state = saving.unpack(saved)
        # A subclass's own constructor may take other arguments.
        public: Any = next(each for each in type(self).__mro__ if each.__module__ == PUBLIC_MODULE)
        if not (added or slots) and type(self) is not public:
            with suppress(Exception):  # release 1.0 stored no attributes, and made them afresh
                added = _added_attributes(vars(type(self)(**arguments)))
        try:
            fresh = public(**arguments)
        except (TypeError, ValueError) as error:
            raise SkipCTSError(f"the saved model is damaged: {error}") from None
        fresh._load(state, fresh._small)
        fresh._make_room()
        vars(self).update(vars(fresh), **added)
        for name, value in slots.items():
            setattr(self, name, value)

    def __repr__(self) -> str:
        arguments = ", ".join(f"{name}={value!r}" for name, value in self._arguments.items())
        return f"{type(self).__name__}({self.alphabet_size}, {arguments})"

    def _symbol(self, symbol: SupportsIndex) -> int:
        number = int(symbol) if isinstance(symbol, bool | np.bool_) else symbol
        return integer("the symbol", number, 0, self.alphabet_size - 1)

    def _context(self, context: ArrayLike | None) -> NDArray[np.uint32] | None:
        if context is None:
            return None
        return whole_numbers("the context", context, (self.depth,), MAX_VARIABLE)
