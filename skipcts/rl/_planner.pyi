from typing import final

import numpy as np
from numpy.typing import NDArray

from skipcts.models.symbols._core import Core

@final
class Planner:
    def __init__(
        self,
        model: Core,
        actions: int,
        horizon: int,
        simulations: int,
        discount: float,
        curiosity: float,
    ) -> None: ...
    def choose(
        self,
        past: NDArray[np.uint32],
        percept: int,
        rewards: NDArray[np.float64],
        endings: NDArray[np.uint8],
        seed: int,
    ) -> int: ...
