"""An agent that learns a model of its environment, and plans in it."""

import copy
import threading
from typing import Any

import gymnasium
import numpy as np
from numpy.typing import NDArray

from skipcts.errors import integer, real
from skipcts.models.symbols.checks import native_seed
from skipcts.models.symbols.predictor import DEFAULT_MEMORY
from skipcts.rl._planner import Planner
from skipcts.rl.spaces import all_actions, observation_key, require_discrete
from skipcts.rl.world import WorldModel, new_core

# UCB's exploration constant, as a multiple of the range of the rewards.
CURIOSITY = 1.5


class Agent:
    """Acts in `env`, any Gymnasium environment with discrete spaces, and resets it as needed.

    `model` is "d2ctw", "d2skipctw", "ctw", "skipcts" or "ppm", and `depth`, `max_nodes`, `gamma`
    and `memory` are its settings. Each action is chosen by rho-UCT, from `simulations` imagined
    futures of `horizon` steps.
    """

    __module__ = "skipcts.rl"

    def __init__(
        self,
        env: gymnasium.Env[Any, Any],
        *,
        model: str = "d2ctw",
        depth: int | None = None,
        max_nodes: int | None = None,
        gamma: float | None = None,
        memory: int = DEFAULT_MEMORY,
        horizon: int = 8,
        simulations: int = 300,
        discount: float = 0.95,
        seed: int | None = None,
    ) -> None:
        require_discrete("observation", env.observation_space)
        self._env, self._actions = env, all_actions(env.action_space)
        core = new_core(model, depth, max_nodes, gamma, memory)
        self._planner = Planner(
            core,
            len(self._actions),
            integer("horizon", horizon, 1, 1000),
            integer("simulations", simulations, 1, 100_000),
            real("discount", discount, 0, 1),
            CURIOSITY,
        )
        self._rng = np.random.default_rng(seed)
        wide_seed = native_seed(self._rng)
        try:
            first, _ = env.reset(seed=wide_seed)
        except (ValueError, OverflowError, TypeError):  # RandomState and C libraries take 32 bits
            first, _ = env.reset(seed=wide_seed % 2**31)
        self._world = WorldModel(core, len(self._actions), observation_key(first))
        self._lock = threading.Lock()

    @property
    def nodes(self) -> int:
        """The size of the model."""
        return self._world.core.nodes

    def run(self, steps: int, exploration: float = 0.0) -> NDArray[np.float64]:
        """Act and learn, at random with probability `exploration`, and return each reward."""
        steps = integer("steps", steps, 0, 1 << 32)
        exploration = real("exploration", exploration, 0, 1)
        with self._lock:
            return np.array([self._step(exploration) for _ in range(steps)], np.float64)

    def _step(self, exploration: float) -> float:
        world = self._world
        if self._rng.random() < exploration:
            action = int(self._rng.integers(len(self._actions)))
        else:
            known = world.past, world.percept, world.rewards, world.endings
            action = self._planner.choose(*known, native_seed(self._rng))
        own_copy = copy.deepcopy(self._actions[action])  # an environment may edit it
        observation, reward, terminated, truncated, _ = self._env.step(own_copy)
        if terminated:
            observation, _ = self._env.reset()
        world.learn(action, observation_key(observation), float(reward), bool(terminated))
        if truncated and not terminated:  # the reset is no result of the action
            world.restart(observation_key(self._env.reset()[0]))
        return float(reward)
