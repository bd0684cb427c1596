"""PPM-C as a predictor."""

from skipcts.errors import integer
from skipcts.models.limits import MAX_NODES
from skipcts.models.ppm._model import MAX_ALPHABET, PPM
from skipcts.models.symbols._core import MAX_DEPTH
from skipcts.models.symbols._estimators import ESTIMATORS
from skipcts.models.symbols.predictor import DEFAULT_MEMORY, Predictor, table_memory


class PPMC(Predictor):
    """Prediction by partial matching of order `depth`, with method C's escapes and exclusion.

    It stops adding contexts at `max_nodes`, or when `memory` is full. A step takes time in
    proportion to the alphabet, which may have 2**20 symbols. It weighs no trees against each
    other, so `tree()` has every context.
    """

    __module__ = "skipcts.models"

    def __init__(
        self,
        alphabet_size: int,
        *,
        depth: int,
        max_nodes: int | None = None,
        memory: int = DEFAULT_MEMORY,
    ) -> None:
        depth = integer("depth", depth, 0, MAX_DEPTH)
        if max_nodes is not None:
            max_nodes = integer("max_nodes", max_nodes, 1, MAX_NODES)
        arguments = {"depth": depth, "max_nodes": max_nodes, "memory": table_memory(memory)}
        super().__init__(integer("alphabet_size", alphabet_size, 1, MAX_ALPHABET), arguments)

    def _new_core(self, size: int, small: int) -> PPM:
        given = self._arguments
        shape = given["depth"], 0, 1, given["max_nodes"] or 0
        return PPM(size, *shape, small or given["memory"], False, ESTIMATORS["kt"])
