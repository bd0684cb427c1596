"""SkipCTS, CTS, SkipCTW and CTW as predictors."""

from typing import ClassVar

from skipcts.errors import integer, real
from skipcts.models.lattice._cells import CellTable
from skipcts.models.lattice._shape import Shape
from skipcts.models.lattice._symbols import SymbolLattice
from skipcts.models.limits import MAX_SKIPS
from skipcts.models.symbols._core import MAX_DEPTH
from skipcts.models.symbols.predictor import (
    DEFAULT_MEMORY,
    Predictor,
    alphabet,
    estimator_number,
    table_memory,
)

LATTICE_ESTIMATORS = {name: name for name in ("sad", "kt", "inheriting", "rooted")}
# The paper's priors: stop, and all the skips together. The split has the rest.
STOP_PRIOR = 0.5
SKIP_PRIOR = 0.25
PRIOR_COUNT = 0.5
LEAST_RATE, MOST_RATE = 1e-12, 0.5


def _forgetting(
    estimator: str, discount: float, switching_rate: float | None, prior_count: float
) -> dict[str, float]:
    """Those that are not defaults. So a model without any is saved as it always was."""
    given = {}
    if (discount := real("discount", discount, 0.01, 1)) != 1:
        given["discount"] = discount
    if switching_rate is not None:
        least = LEAST_RATE if switching_rate else 0
        given["switching_rate"] = real("switching_rate", switching_rate, least, MOST_RATE)
    if (prior_count := real("prior_count", prior_count, 1e-9, 1e9)) != PRIOR_COUNT:
        if estimator != "kt":
            raise ValueError(f'prior_count must go with estimator="kt", not {estimator!r}')
        given["prior_count"] = prior_count
    return given


class LatticePredictor(Predictor):
    _switching: ClassVar[bool]

    def __init__(
        self,
        alphabet_size: int,
        *,
        depth: int,
        skips: int = 1,
        estimator: str = "sad",
        stop_prior: float = STOP_PRIOR,
        memory: int = DEFAULT_MEMORY,
        discount: float = 1,
        switching_rate: float | None = None,
        prior_count: float = PRIOR_COUNT,
    ) -> None:
        depth, skips = integer("depth", depth, 0, MAX_DEPTH), integer("skips", skips, 0, MAX_SKIPS)
        stop_prior, memory = real("stop_prior", stop_prior, 0.001, 1 - 1e-9), table_memory(memory)
        arguments = {"estimator": estimator, "stop_prior": stop_prior, "memory": memory}
        arguments |= _forgetting(estimator, discount, switching_rate, prior_count)
        super().__init__(alphabet(alphabet_size), {"depth": depth, "skips": skips, **arguments})

    def _new_core(self, size: int, small: int) -> SymbolLattice:
        depth, stop, memory = (self._arguments[name] for name in ("depth", "stop_prior", "memory"))
        skip = SKIP_PRIOR * (1 - stop) / (1 - STOP_PRIOR)
        shape = Shape(depth, self._arguments.get("skips", 0), stop, skip)
        number = estimator_number(self._arguments["estimator"], LATTICE_ESTIMATORS)
        table = CellTable(memory, memory // 4, sparse=small)
        rate = self._arguments.get("switching_rate")
        return SymbolLattice(
            size,
            depth,
            shape,
            number,
            self._switching if rate is None else rate > 0,
            table,
            fixed_rate=rate or 0,
            discount=self._arguments.get("discount", 1),
            prior_count=self._arguments.get("prior_count", PRIOR_COUNT),
        )


class TreePredictor(LatticePredictor):
    def __init__(
        self,
        alphabet_size: int,
        *,
        depth: int,
        estimator: str = "sad",
        stop_prior: float = STOP_PRIOR,
        memory: int = DEFAULT_MEMORY,
        discount: float = 1,
        switching_rate: float | None = None,
        prior_count: float = PRIOR_COUNT,
    ) -> None:
        super().__init__(
            alphabet_size,
            depth=depth,
            skips=0,
            estimator=estimator,
            stop_prior=stop_prior,
            memory=memory,
            discount=discount,
            switching_rate=switching_rate,
            prior_count=prior_count,
        )
        del self._arguments["skips"]


class SkipCTS(LatticePredictor):
    """Skip Context Tree Switching, over `depth` variables with at most `skips` gaps among them.

    `estimator` is "sad", "kt", "inheriting" or "rooted". A node gives `stop_prior` to its own
    estimate, and halves the rest between the split and the skips. The tables take at most `memory`
    bytes; when they are full, the least used contexts make way.

    For a source that changes, a context multiplies its counts by `discount` each time that it
    comes, and a `switching_rate` of up to 0.5 replaces the paper's 1 / (t + 1). `prior_count` is
    what the "kt" estimator adds to every count.
    """

    __module__ = "skipcts.models"
    _switching = True


class SkipCTW(LatticePredictor):
    """SkipCTS with Bayesian weighting in place of switching."""

    __module__ = "skipcts.models"
    _switching = False


class CTS(TreePredictor):
    """Context Tree Switching: SkipCTS without skips."""

    __module__ = "skipcts.models"
    _switching = True


class CTW(TreePredictor):
    """Context Tree Weighting: SkipCTW without skips."""

    __module__ = "skipcts.models"
    _switching = False
