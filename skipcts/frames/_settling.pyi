from typing import final

from skipcts.models.lattice._symbols import SymbolLattice
from skipcts.models.symbols._core import Core

@final
class Settling(Core):
    def __init__(self, alphabet: int, depth: int, model: SymbolLattice) -> None: ...
