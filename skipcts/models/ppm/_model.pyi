from skipcts.models.d2ctw._model import D2CTWCore

MAX_ALPHABET: int

class PPM(D2CTWCore): ...
