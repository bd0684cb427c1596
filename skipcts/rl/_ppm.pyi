from skipcts.models.d2ctw._model import Model
from skipcts.models.symbols._core import Core

class PPM(Core):
    def __init__(self, alphabet: int, depth: int, tree: Model, largest: int) -> None: ...
