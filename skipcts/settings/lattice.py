"""Settings of the four lattice compressors."""

from typing import ClassVar

from skipcts.models.lattice.shapes import GRANULARITIES, MAX_DEPTH, Lattice
from skipcts.models.limits import MAX_SKIPS
from skipcts.settings.base import Settings
from skipcts.settings.options import Choice, Flag, Number, Option
from skipcts.units import MIB

FULL_DEPTH, PAPER_DEPTH = 5, 48
USUAL_SHAPE = {"depth": FULL_DEPTH, "skips": 1}


class CTSSettings(Settings):
    """Context Tree Switching: the lattice without skips."""

    name = "cts"
    switching: ClassVar[bool] = True
    schema: ClassVar[dict[str, Option]] = {"paper": Flag(), "depth": Number(0, MAX_DEPTH)}

    later_schema: ClassVar[dict[str, Option]] = {"fitted": Flag()}

    fitted: bool  # a tree that the encoder chooses, in place of the whole lattice
    depth: int
    skips: int = 0
    granularity: str = "byte"

    def __init__(self, **options: object) -> None:
        """A depth or a count of skips means the whole lattice, as do the paper's settings."""
        shape = [(options.get(name), usual) for name, usual in USUAL_SHAPE.items()]
        if options.get("fitted") is None:
            options["fitted"] = all(given is None for given, _ in shape)
        if options.get("paper") or any(given not in (None, usual) for given, usual in shape):
            options["fitted"] = False
        super().__init__(**options)

    def default(self, option: str) -> object:
        return {
            "paper": False,
            "depth": PAPER_DEPTH if self.paper else FULL_DEPTH,
            "skips": 1,
            "granularity": "byte",
            "fitted": not self.paper and self._has_usual_shape(),
        }[option]

    def _has_usual_shape(self) -> bool:
        return all(vars(self).get(name, usual) == usual for name, usual in USUAL_SHAPE.items())

    def describe(self) -> str:
        return super().describe().replace("--fitted False", f"--depth {self.depth}")

    def check(self) -> None:
        if self.granularity != "byte" and not self.paper:
            raise ValueError("granularity applies only to the paper's bit-level models")
        self.nodes_per_byte()

    def planner(self, size: int) -> str:
        if self.fitted:
            return "trees"
        return "bit lattice" if self.paper else "byte lattice"

    def lattice(self) -> Lattice:
        return Lattice(self.depth, self.skips, self.switching)

    def nodes_per_byte(self) -> int:
        if self.paper:
            return sum(shape.size for shape in self.lattice().over_bits(self.granularity))
        return self.lattice().over_bytes().size

    def default_memory(self) -> int:
        return (248 if self.fitted else 496) * MIB

    def default_block_size(self) -> int:
        if self.fitted:
            return 16 * MIB
        # The table is full well before this, so longer blocks would gain little.
        return MIB if self.paper else 4 * MIB

    def seconds_per_byte(self) -> float:
        if self.fitted:
            return 400e-9
        return self.nodes_per_byte() * (50e-9 if self.paper else 200e-9)


class SkipCTSSettings(CTSSettings):
    """Skip Context Tree Switching."""

    name = "skipcts"
    schema: ClassVar[dict[str, Option]] = {
        **CTSSettings.schema,
        "skips": Number(0, MAX_SKIPS),
        "granularity": Choice(GRANULARITIES),
    }


class CTWSettings(CTSSettings):
    """Context Tree Weighting: CTS at switching rate 0."""

    name = "ctw"
    switching = False


class SkipCTWSettings(SkipCTSSettings):
    """SkipCTS at switching rate 0."""

    name = "skipctw"
    switching = False
