import numpy as np
from numpy.typing import NDArray

from skipcts.models.symbols._core import Core

def run(
    models: list[Core], frame: NDArray[np.uint32], learn: bool, recode: bool
) -> tuple[float, float]: ...
def copy_steps(models: list[Core]) -> None: ...
