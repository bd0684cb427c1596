"""The frame predictor's public face."""

import threading
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from skipcts.errors import integer
from skipcts.frames.dictionary import BlockDictionary
from skipcts.frames.positions import PositionModels
from skipcts.models.symbols.checks import MAX_VARIABLE, Random, whole_numbers
from skipcts.models.symbols.predictor import table_memory
from skipcts.units import GIB

BLOCK = 16
# Frames that one position learns before the next has its turn, while its nodes are in the cache.
BATCH = 500
# The dictionary of blocks gets one part in this many of the memory.
DICTIONARY_SHARE = 8


class FramePredictor:
    """Predicts each `block` by `block` tile of a frame with a SkipCTS model of its own.

    Frames have `shape`, which is (height, width) or (height, width, channels), and `dtype`. An
    `action` is any integer that helps to predict the frame that follows it. A tile that was never
    seen before costs only the symbol "new": its pixels are not counted.

    With `paper` the model is exactly the paper's. Otherwise estimates inherit from shorter
    contexts, and tiles where nothing moves are skipped, which is both better and faster.
    """

    __module__ = "skipcts.frames"

    def __init__(
        self,
        shape: Sequence[int],
        *,
        dtype: DTypeLike = np.uint8,
        block: int = BLOCK,
        skips: int = 1,
        paper: bool = False,
        threads: int = 1,
        memory: int = GIB,
    ) -> None:
        if len(shape) not in (2, 3):
            raise ValueError(f"shape must be (height, width) or (height, width, channels): {shape}")
        if np.dtype(dtype).kind not in "iubf":
            raise TypeError(f"frames must hold numbers, not {np.dtype(dtype)}")
        shape = tuple(integer("each side of a frame", side, 1, 1 << 14) for side in shape)
        block, threads = integer("block", block, 1, 1 << 10), integer("threads", threads, 1, 1024)
        words = table_memory(memory) // DICTIONARY_SHARE
        self._dictionary = BlockDictionary(shape, np.dtype(dtype), block, words)
        grid = self._dictionary.grid
        self._models = PositionModels(grid, skips, paper, memory - words, threads)
        self._lock = threading.Lock()

    def update(self, frame: ArrayLike, action: int = 0) -> float:
        """Learn the next frame, and return the log2 probability that it had been given."""
        return -float(self.log_loss(self._checked(frame, ())[None], [_action(action)])[0])

    def log_prob(self, frame: ArrayLike, action: int = 0) -> float:
        """The log2 probability that `frame` comes next."""
        with self._lock:
            symbols = self._dictionary.encode(self._checked(frame, ()), keep=False)
            return self._models.log_prob(symbols, _action(action))

    def log_loss(self, frames: ArrayLike, actions: ArrayLike | None = None) -> NDArray[np.float64]:
        """Learn `frames` in order, and return the bits that each cost."""
        frames = np.asarray(frames)
        self._checked(frames, frames.shape[:1])
        taken = np.zeros(len(frames), int) if actions is None else actions
        checked = whole_numbers("actions", taken, (len(frames),), MAX_VARIABLE)
        bits = np.empty(len(frames))
        with self._lock:
            for start in range(0, len(frames), BATCH):
                part = slice(start, start + BATCH)
                symbols = np.stack([self._dictionary.encode(frame) for frame in frames[part]])
                bits[part] = self._models.learn(symbols, checked[part])
        return bits

    def sample(self, action: int = 0, rng: Random = None) -> NDArray[Any]:
        """Draw a next frame. A tile that comes out as "new" keeps its last contents."""
        with self._lock:
            symbols = self._models.sample(_action(action), np.random.default_rng(rng))
            return self._dictionary.decode(symbols, self._models.last_symbols)

    def _checked(self, frames: ArrayLike, leading: tuple[int, ...]) -> NDArray[Any]:
        array, shape = np.asarray(frames), (*leading, *self._dictionary.shape)
        if array.dtype != self._dictionary.dtype:
            raise TypeError(f"frames must have the dtype {self._dictionary.dtype}: {array.dtype}")
        if array.shape != shape:
            raise ValueError(f"expected the shape {shape}, not {array.shape}")
        return array


def _action(action: int) -> int:
    return integer("action", action, 0, MAX_VARIABLE)
