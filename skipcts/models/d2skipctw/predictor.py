"""D2-SkipCTW as a predictor."""

from skipcts.models.d2ctw.predictor import GrowingPredictor
from skipcts.models.d2skipctw._model import D2SkipCTWCore
from skipcts.models.symbols.predictor import DEFAULT_MEMORY


class D2SkipCTW(GrowingPredictor):
    """A tree that grows as D2-CTW's does, and may split on any of the `depth` variables.

    It is our own model, and is in neither paper. Each leaf tries a split on every variable that its
    path has not used. The best joins the model once its likelihood ratio passes `gamma` times the
    number on trial. So it cannot find variables that matter only together, as in their parity.
    A wrong split is never undone, and divides the data of all below it, so `gamma` is higher than
    for `D2CTW`. `max_nodes`, `estimator` and `memory` are as there. A full fringe starts afresh.
    """

    __module__ = "skipcts.models"
    _core_class = D2SkipCTWCore

    def __init__(
        self,
        alphabet_size: int,
        *,
        depth: int = 64,
        gamma: float = 1000,
        max_nodes: int | None = None,
        estimator: str = "kneser-ney",
        memory: int = DEFAULT_MEMORY,
    ) -> None:
        super().__init__(alphabet_size, depth, estimator, gamma, None, max_nodes, memory)
