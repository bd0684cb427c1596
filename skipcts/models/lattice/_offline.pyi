from typing import final

import numpy as np
from numpy.typing import NDArray

from skipcts.models.lattice._counters import Counter
from skipcts.models.lattice._shape import Shape

@final
class OfflineLattice:
    def __init__(
        self,
        shape: Shape,
        counter: Counter,
        variables: NDArray[np.uint32],
        rates: NDArray[np.float64],
        memory: int,
    ) -> None: ...
    @property
    def nodes(self) -> int: ...
    def probabilities(self) -> NDArray[np.float64]: ...
