from skipcts.transforms._notes import Notes
from skipcts.transforms.deflate.settings import MatcherSettings

GUARDS: dict[str, int]

class Rebuilder:
    def rebuild(
        self, contents: bytes, history: int, first_bit: int, settings: MatcherSettings, notes: Notes
    ) -> bytes | None: ...
