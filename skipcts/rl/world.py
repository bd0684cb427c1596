"""The action-conditional model: what percept follows, given the percepts and actions so far."""

import math
from typing import Any

import numpy as np

from skipcts.errors import integer
from skipcts.models import D2CTW, PPMC, D2SkipCTW, SkipCTS
from skipcts.models.ppm._model import MAX_ALPHABET as MAX_PERCEPTS
from skipcts.models.symbols._core import MAX_DEPTH, Core
from skipcts.models.symbols.checks import MAX_VARIABLE
from skipcts.models.symbols.predictor import Predictor

# Each model's depth when none is given. For a tree that grows it is only a limit.
DEPTHS = {"d2ctw": 32, "ctw": 4, "skipcts": 6, "ppm": 4, "d2skipctw": 32}
GROWING = ("d2ctw", "d2skipctw")


def new_core(
    model: str, depth: int | None, max_nodes: int | None, gamma: float | None, memory: int
) -> Core:
    if model not in DEPTHS:
        raise ValueError(f"model must be one of {', '.join(DEPTHS)}, not {model!r}")
    if gamma is not None and model not in GROWING:
        raise ValueError(f"gamma does not apply to the model {model}")
    depth = integer("depth", DEPTHS[model] if depth is None else depth, 1, MAX_DEPTH)
    if model == "skipcts":
        if max_nodes is not None:
            raise ValueError("max_nodes does not apply to the model skipcts; bound its memory")
        return SkipCTS(1, depth=depth, estimator="inheriting", memory=memory)._full_core()
    given: dict[str, Any] = {"depth": depth, "max_nodes": max_nodes, "memory": memory}
    if model == "ctw":
        given["fringe_depth"] = 0
    elif gamma is not None:
        given["gamma"] = gamma
    predictor: Predictor = {"ppm": PPMC, "d2skipctw": D2SkipCTW}.get(model, D2CTW)(1, **given)
    return predictor._full_core()


class WorldModel:
    """A percept is an observation, a reward and whether the episode ended, numbered as they come.

    After an ending, the observation is the first of the next episode.
    """

    def __init__(self, core: Core, actions: int, first_observation: object) -> None:
        self.core, self._actions = core, actions
        self.past = np.full(core.depth, MAX_VARIABLE, np.uint32)  # newest first
        self.rewards, self.endings = np.zeros(0), np.zeros(0, np.uint8)
        self._numbers: dict[tuple[object, float, bool], int] = {}
        self.percept = self._number(first_observation, 0.0, False)

    def restart(self, observation: object) -> None:
        """Go on from the start of an episode, and learn nothing from how it came about."""
        self.past[:] = MAX_VARIABLE
        self.percept = self._number(observation, 0.0, False)

    def learn(self, action: int, observation: object, reward: float, ended: bool) -> None:
        percept = self._number(observation, reward, ended)
        self.past[1:] = self.past[:-1]
        self.past[0] = self.percept * self._actions + action
        self.core.update(percept, self.past)
        self.percept = percept

    def _number(self, observation: object, reward: float, ended: bool) -> int:
        key = observation, reward, ended
        if key not in self._numbers:
            if not math.isfinite(reward):
                raise ValueError(f"a reward must be finite, not {reward}")
            if len(self._numbers) == MAX_PERCEPTS:
                raise ValueError(f"there are over {MAX_PERCEPTS:,} percepts; round the rewards")
            self._numbers[key] = len(self._numbers)
            self.rewards = np.append(self.rewards, reward)
            self.endings = np.append(self.endings, np.uint8(ended))
            self.core.grow(len(self._numbers))
        return self._numbers[key]
