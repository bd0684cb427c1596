from skipcts.models.lattice._shape import Shape
from skipcts.models.symbols._core import Core

class SymbolLattice(Core):
    def __init__(
        self,
        alphabet: int,
        depth: int,
        shape: Shape,
        estimator: int,
        switching: bool,
        memory: int,
        dense: bool = False,
    ) -> None: ...
