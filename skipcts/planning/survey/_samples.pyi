from collections.abc import Sequence

from skipcts.format.segments import Data
from skipcts.transforms.filters import Ranks

def roughness(
    data: Data, start: int, end: int, ranks: Ranks, lags: Sequence[int], probes: int, slope: int = 0
) -> list[float]: ...
def look_at(
    data: Data, start: int, end: int, width: int, big_endian: bool, probes: int
) -> tuple[list[float], float, int, float]: ...
def phase_roughness(data: Data, start: int, end: int, ranks: Ranks, probes: int) -> list[float]: ...
def seam(
    data: Data, start: int, end: int, ranks: Ranks, row: int, channels: int, probes: int
) -> float: ...
