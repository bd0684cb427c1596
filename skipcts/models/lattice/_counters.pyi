from typing import final

import numpy as np
from numpy.typing import NDArray

class Counter:
    @property
    def length(self) -> int: ...
    @property
    def uniform(self) -> NDArray[np.float64]: ...

@final
class SymbolCounter(Counter):
    def __init__(
        self, symbols: NDArray[np.uint32], alphabets: NDArray[np.uint32], kind: int
    ) -> None: ...

@final
class BitCounter(Counter):
    def __init__(self, bits: NDArray[np.uint8], pseudo_count: float, discount: float) -> None: ...
