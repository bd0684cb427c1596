"""Frames to symbols and back: each distinct block content is a symbol."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

# What Python spends on one entry, besides the block's own bytes.
ENTRY_OVERHEAD = 160

Symbols = NDArray[np.uint32]


class BlockDictionary:
    """Numbers blocks in order of appearance. A full one gives every further block one number."""

    def __init__(
        self, shape: tuple[int, ...], dtype: np.dtype[Any], block: int, memory: int
    ) -> None:
        self.shape, self.dtype, self.block = shape, dtype, block
        self.grid = -(-shape[0] // block), -(-shape[1] // block)
        self._block_bytes = block * block * math.prod(shape[2:]) * dtype.itemsize
        self._capacity = memory // (self._block_bytes + ENTRY_OVERHEAD)
        self._numbers: dict[bytes, int] = {}
        self._contents: list[bytes] = []
        self._last_blocks = self._cut(np.zeros(shape, dtype))
        self._last_symbols: Symbols | None = None

    def __len__(self) -> int:
        return len(self._contents)

    def encode(self, frame: NDArray[Any], keep: bool = True) -> Symbols:
        """The symbol at each position. Unless `keep` is set, the dictionary stays as it was."""
        blocks, known = self._cut(frame), len(self)
        if self._last_symbols is None:
            symbols, changed = np.zeros(len(blocks), np.uint32), np.arange(len(blocks))
        else:  # most blocks are the same as in the frame before
            symbols = self._last_symbols.copy()
            changed = np.flatnonzero((blocks != self._last_blocks).any(axis=1))
        for position in changed.tolist():
            content = blocks[position].tobytes()
            number = symbols[position] = self._numbers.get(content, len(self))
            if number == len(self) < self._capacity:
                self._numbers[content] = number
                self._contents.append(content)
        if keep:
            self._last_blocks, self._last_symbols = blocks, symbols
        else:
            while len(self) > known:
                del self._numbers[self._contents.pop()]
        return symbols

    def decode(self, symbols: Symbols, fallback: Symbols) -> NDArray[Any]:
        """A frame. The symbol "new" has no pixels, so there the `fallback` block is drawn."""
        blank, contents = bytes(self._block_bytes), self._contents
        chosen = np.where(symbols < len(self), symbols, fallback)
        data = b"".join(contents[number] if number < len(self) else blank for number in chosen)
        blocks = np.frombuffer(data, self.dtype).reshape(*self.grid, self.block, self.block, -1)
        padded = blocks.swapaxes(1, 2).reshape(self.grid[0] * self.block, -1, *self.shape[2:])
        return padded[: self.shape[0], : self.shape[1]].copy()

    def _cut(self, frame: NDArray[Any]) -> NDArray[Any]:
        """One row of words for each block. Blocks at the edge are padded with zeros."""
        rows, columns = self.grid
        padded = np.zeros((rows * self.block, columns * self.block, *self.shape[2:]), self.dtype)
        padded[: self.shape[0], : self.shape[1]] = frame
        strip = f"V{self._block_bytes // self.block}"  # a tile's row is copied as one item
        tiles = padded.reshape(rows, self.block, -1).view(strip).swapaxes(1, 2)
        word = f"u{math.gcd(self._block_bytes, 8)}"  # wide words compare faster
        return np.ascontiguousarray(tiles).reshape(rows * columns, -1).view(word)
