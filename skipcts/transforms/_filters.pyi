def x86(data: bytearray, start: int, end: int, undo: bool, only_calls: bool) -> None: ...
def arm64(data: bytearray, start: int, end: int, undo: bool, origin: int) -> None: ...
def ranks(
    data: bytearray,
    start: int,
    end: int,
    undo: bool,
    width: int,
    form: int,
    big_endian: bool,
    decimals: int,
    divisor: int,
    lag: int,
) -> None: ...
