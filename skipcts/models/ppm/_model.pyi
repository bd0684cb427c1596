from typing import final

from skipcts.models.d2ctw._model import D2CTWCore

MAX_ALPHABET: int

@final
class PPM(D2CTWCore): ...
