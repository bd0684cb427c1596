from typing import final

from skipcts.models.d2ctw._model import D2CTWCore

GUARDS: dict[str, int]

@final
class D2SkipCTWCore(D2CTWCore): ...
