"""D2-CTW as a predictor."""

from typing import Any, ClassVar

from skipcts.errors import integer, real
from skipcts.models.d2ctw._model import D2CTWCore
from skipcts.models.limits import MAX_FRINGE_DEPTH, MAX_GAMMA, MAX_NODES
from skipcts.models.symbols._core import MAX_DEPTH
from skipcts.models.symbols.predictor import (
    DEFAULT_MEMORY,
    Predictor,
    alphabet,
    estimator_number,
    table_memory,
)

TREE_ESTIMATORS = {
    "sad": "sad",
    "kt": "kt",
    "kneser-ney": "kneser-ney",
    "interpolated": "kneser-ney",
}
AVERAGING = 2.0  # an "interpolated" weight moves by about this over its node's count


class GrowingPredictor(Predictor):
    """A tree that grows from a fringe."""

    _core_class: ClassVar[type[D2CTWCore]]
    _core: D2CTWCore

    def __init__(
        self,
        alphabet_size: int,
        depth: int,
        estimator: str,
        gamma: float,
        fringe_depth: int | None,
        max_nodes: int | None,
        memory: int,
    ) -> None:
        arguments: dict[str, Any] = {
            "depth": integer("depth", depth, 0, MAX_DEPTH),
            "estimator": estimator,
            "gamma": real("gamma", gamma, 1, MAX_GAMMA),
        }
        if fringe_depth is not None:
            arguments["fringe_depth"] = fringe_depth
        if max_nodes is not None:
            max_nodes = integer("max_nodes", max_nodes, 1, MAX_NODES)
        arguments |= {"max_nodes": max_nodes, "memory": table_memory(memory)}
        super().__init__(alphabet(alphabet_size), arguments)

    def _new_core(self, size: int, small: int) -> D2CTWCore:
        given = self._arguments
        growth = given.get("fringe_depth", 0), given["gamma"], given["max_nodes"] or 0
        number = estimator_number(given["estimator"], TREE_ESTIMATORS)
        memory = small or given["memory"]
        core = self._core_class(size, given["depth"], *growth, memory, False, number)
        core.averaging = AVERAGING if given["estimator"] == "interpolated" else 0
        return core

    def discard_fringe(self) -> None:
        """Drop the fringe after training, as the paper does. Further learning grows a new one.

        No prediction changes, except those of `D2CTW` with "kneser-ney" or "interpolated".
        """
        with self._lock:
            self._core.discard_fringe()

    @property
    def fringe_nodes(self) -> int:
        """The nodes below the frontier, which `nodes` and `max_nodes` leave out."""
        return self._core.fringe_nodes

    @property
    def height(self) -> int:
        """The depth that the model has grown to."""
        with self._lock:
            return self._core.height


class D2CTW(GrowingPredictor):
    """Dynamic-Depth CTW: the tree deepens, up to `depth`, wherever the data justifies it.

    A fringe of `fringe_depth` levels joins the model when it raises the likelihood by a factor of
    `gamma`. With `fringe_depth=0` it is CTW of fixed depth. `max_nodes` bounds the model, and
    `memory` the model and the fringe together. `estimator` is "sad" or "kt" for the paper's
    algorithm, or "kneser-ney" for the compressor's default, which also switches.
    "interpolated" is that with steady weights, which suits a model that will be frozen.
    """

    __module__ = "skipcts.models"
    _core_class = D2CTWCore

    def __init__(
        self,
        alphabet_size: int,
        *,
        depth: int = 64,
        estimator: str = "sad",
        gamma: float = 10,
        fringe_depth: int = 2,
        max_nodes: int | None = None,
        memory: int = DEFAULT_MEMORY,
    ) -> None:
        fringe_depth = integer("fringe_depth", fringe_depth, 0, MAX_FRINGE_DEPTH)
        super().__init__(alphabet_size, depth, estimator, gamma, fringe_depth, max_nodes, memory)
