from skipcts.engines.pages._engine import PageEngine

GUARDS: dict[str, int]

class TreeEngine(PageEngine): ...
