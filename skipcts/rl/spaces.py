"""Gymnasium's discrete spaces, as plain lists."""

import itertools
from collections.abc import Iterator
from typing import Any

import numpy as np
from gymnasium import spaces

MAX_ACTIONS = 1024


def require_discrete(role: str, space: spaces.Space[Any]) -> None:
    if isinstance(space, spaces.Tuple | spaces.Dict):
        for part in space.spaces.values() if isinstance(space, spaces.Dict) else space.spaces:
            require_discrete(role, part)
    elif not isinstance(space, spaces.Discrete | spaces.MultiDiscrete | spaces.MultiBinary):
        raise TypeError(f"the {role} space must be discrete, and {space} is not; wrap it in bins")


def all_actions(space: spaces.Space[Any]) -> list[Any]:
    require_discrete("action", space)
    actions = list(itertools.islice(_members(space), MAX_ACTIONS + 1))
    if len(actions) > MAX_ACTIONS:
        raise ValueError(f"the planner tries every action, so there can be at most {MAX_ACTIONS:,}")
    return actions


def _members(space: Any) -> Iterator[Any]:
    if isinstance(space, spaces.Discrete):
        yield from range(int(space.start), int(space.start) + int(space.n))
    elif isinstance(space, spaces.Tuple):
        yield from itertools.product(*map(all_actions, space.spaces))
    elif isinstance(space, spaces.Dict):
        for values in itertools.product(*map(all_actions, space.spaces.values())):
            yield dict(zip(space.spaces, values, strict=True))
    else:
        sizes = getattr(space, "nvec", np.full(space.shape, 2))
        start = getattr(space, "start", 0)
        for digits in np.ndindex(*sizes.ravel()):
            yield (np.reshape(digits, space.shape) + np.asarray(start, np.int64)).astype(
                space.dtype
            )


def observation_key(observation: Any) -> Any:
    """The observation in a form that can be a dictionary's key."""
    if isinstance(observation, dict):
        return frozenset((name, observation_key(part)) for name, part in observation.items())
    if isinstance(observation, tuple | list) or np.ndim(observation):
        return tuple(map(observation_key, observation))
    return int(observation)
