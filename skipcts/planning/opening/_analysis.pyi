from typing import NamedTuple

from skipcts.transforms._notes import Notes
from skipcts.transforms.deflate._rebuild import Rebuilder
from skipcts.transforms.deflate.settings import MatcherSettings

class Habits(NamedTuple):
    shortest: int
    furthest: int
    furthest_triple: int

class Analyst(Rebuilder):
    def take(
        self, stream: bytes | memoryview, first_bit: int, contents: bytes, history: int
    ) -> None: ...
    def habits(self, tokens: int) -> Habits: ...
    def misses(self, settings: MatcherSettings, tokens: int, most: int, notes: Notes) -> int: ...
    def record(self, settings: MatcherSettings, notes: Notes) -> None: ...
