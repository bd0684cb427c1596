from skipcts.models.d2ctw._tree import SuffixTree

class D2CTWCore(SuffixTree):
    averaging: float
    def __init__(
        self,
        alphabet: int,
        depth: int,
        fringe_depth: int,
        gamma: float,
        max_nodes: int,
        memory: int,
        dense: bool,
        estimator: int,
    ) -> None: ...

GUARDS: dict[str, float]
