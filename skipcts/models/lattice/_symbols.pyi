from typing import final

from skipcts.models.lattice._cells import CellTable
from skipcts.models.lattice._shape import Shape
from skipcts.models.symbols._core import Core

@final
class SymbolLattice(Core):
    def __init__(
        self,
        alphabet: int,
        depth: int,
        shape: Shape,
        estimator: int,
        switching: bool,
        owner: CellTable,
        fixed_rate: float = 0,
        discount: float = 1,
        prior_count: float = 0.5,
    ) -> None: ...

GUARDS: dict[str, float]
