"""The paper's three partially observable tasks. It gives few details, so most of these are ours."""

import math
from typing import Any

import gymnasium
import numpy as np
from gymnasium.spaces import Discrete

from skipcts.errors import integer

# Rows and columns moved by the actions north, east, south and west.
MOVES = ((-1, 0), (0, 1), (1, 0), (0, -1))


class Task(gymnasium.Env[np.int64, np.int64]):
    def __init__(self, observations: int, actions: int) -> None:
        self.observation_space, self.action_space = Discrete(observations), Discrete(actions)
        self._restart()

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[np.int64, dict[str, Any]]:
        super().reset(seed=seed)
        self._restart()
        return np.int64(self._observe()), {}

    def step(self, action: np.int64) -> tuple[np.int64, float, bool, bool, dict[str, Any]]:
        if not self.action_space.contains(action):
            raise ValueError(f"the action {action!r} is not in {self.action_space}")
        reward, terminated = self._move(int(action))
        return np.int64(self._observe()), reward, terminated, False, {}

    def _restart(self) -> None:
        raise NotImplementedError

    def _observe(self) -> int:
        raise NotImplementedError

    def _move(self, action: int) -> tuple[float, bool]:
        raise NotImplementedError


class TMaze(Task):
    """Only the first cell shows which arm, `length` cells on, has the goal.

    The goal pays 4; a wall or the wrong arm costs 0.1. The best policy earns 4 / (length + 1)
    a step.
    """

    __module__ = "skipcts.rl"
    _length = 4  # of one that was pickled before it had a choice

    def __init__(self, length: int = 4) -> None:
        self._length = integer("length", length, 1, 1000)
        super().__init__(observations=4, actions=4)

    def _restart(self) -> None:
        self._place, self._goal_is_south = 0, int(self.np_random.integers(2))

    def _observe(self) -> int:
        return {0: self._goal_is_south, self._length: 3}.get(self._place, 2)

    def _move(self, action: int) -> tuple[float, bool]:
        down, right = MOVES[action]
        if down and self._place == self._length:
            return 4.0 if (down > 0) == self._goal_is_south else -0.1, True
        if down or not 0 <= self._place + right <= self._length:
            return -0.1, False
        self._place += right
        return 0.0, False


class CheeseMaze(Task):
    """McCallum's maze of 11 cells, where the mouse sees only the walls around it.

    A move costs 1 and a wall 10; the cheese pays 10. Each episode starts at a random cell.
    """

    __module__ = "skipcts.rl"
    _CELLS = tuple((r, c) for r in range(3) for c in range(5) if r == 0 or c % 2 == 0)
    _CHEESE = (2, 2)

    def __init__(self) -> None:
        self._views = sorted({self._openings(cell) for cell in self._CELLS})
        super().__init__(observations=len(self._views), actions=4)

    def _openings(self, cell: tuple[int, int]) -> tuple[bool, ...]:
        return tuple((cell[0] + down, cell[1] + right) in self._CELLS for down, right in MOVES)

    def _restart(self) -> None:
        starts = [cell for cell in self._CELLS if cell != self._CHEESE]
        self._cell = starts[self.np_random.integers(len(starts))]

    def _observe(self) -> int:
        return self._views.index(self._openings(self._cell))

    def _move(self, action: int) -> tuple[float, bool]:
        if not self._openings(self._cell)[action]:
            return -10.0, False
        self._cell = self._cell[0] + MOVES[action][0], self._cell[1] + MOVES[action][1]
        return (10.0, True) if self._cell == self._CHEESE else (-1.0, False)


class MountainCar(Task):
    """Mountain car without the velocity: the position alone, in 10 bins.

    Each action (left, coast, right) is held for 10 physics steps. The goal pays 1.
    """

    __module__ = "skipcts.rl"
    _BINS, _HOLD = 10, 10
    _LEFT, _GOAL, _TOP_SPEED, _FORCE, _GRAVITY = -1.2, 0.5, 0.07, 0.001, 0.0025

    def __init__(self) -> None:
        super().__init__(observations=self._BINS, actions=3)

    def _restart(self) -> None:
        self._position, self._velocity = float(self.np_random.uniform(-0.6, -0.4)), 0.0

    def _observe(self) -> int:
        along = (self._position - self._LEFT) / (self._GOAL - self._LEFT)
        return min(int(along * self._BINS), self._BINS - 1)

    def _move(self, action: int) -> tuple[float, bool]:
        for _ in range(self._HOLD):
            push = (action - 1) * self._FORCE - self._GRAVITY * math.cos(3 * self._position)
            self._velocity = min(max(self._velocity + push, -self._TOP_SPEED), self._TOP_SPEED)
            self._position += self._velocity
            if self._position >= self._GOAL:
                return 1.0, True
            if self._position <= self._LEFT:
                self._position, self._velocity = self._LEFT, 0.0
        return 0.0, False
