"""Model-based reinforcement learning, as in "Dynamic-Depth Context Tree Weighting"."""

from skipcts.errors import import_extra

import_extra("gymnasium", "rl")

from skipcts.rl.agent import Agent  # noqa: E402
from skipcts.rl.environments import CheeseMaze, MountainCar, TMaze  # noqa: E402

__all__ = ["Agent", "CheeseMaze", "MountainCar", "TMaze"]
