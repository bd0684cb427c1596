class CellTable:
    def __init__(
        self,
        memory: int,
        for_tallies: int,
        dense: bool = False,
        crowded: float = 1,
        sparse: int = 0,
    ) -> None: ...
    @property
    def nodes(self) -> int: ...
