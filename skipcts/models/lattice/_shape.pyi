from collections.abc import Container

class Shape:
    def __init__(
        self,
        depth: int,
        skips: int,
        stop_prior: float,
        skip_prior: float,
        starts: Container[int] | None = None,
        landings: Container[int] | None = None,
        max_nodes: int = ...,
    ) -> None: ...
    @property
    def size(self) -> int: ...
    @property
    def depth(self) -> int: ...
    def variables(self, node: int) -> list[int]: ...
