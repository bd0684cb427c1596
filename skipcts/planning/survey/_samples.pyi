from collections.abc import Sequence

def roughness(
    data: bytes | bytearray, start: int, end: int, width: int, lags: Sequence[int]
) -> list[float]: ...
