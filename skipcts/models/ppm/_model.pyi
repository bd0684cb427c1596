from skipcts.models.d2ctw._model import Model

MAX_ALPHABET: int

class PPM(Model): ...
