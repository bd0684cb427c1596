"""The protocol of the paper's Figure 2: train with decaying exploration, then act greedily."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from skipcts.rl.agent import Agent
from skipcts.rl.environments import CheeseMaze, MountainCar, TMaze

STEPS = 20_000
GREEDY_STEPS = 1_000
POINTS = 100  # on a learning curve; exploration is constant between them
HALVING = 0.1  # of the training
LEAST_EXPLORATION = 0.05


class Domain(NamedTuple):
    environment: Callable[[], Any]
    horizon: int
    random_share: float  # of the training
    fixed_depth: int  # the paper's, for CTW and PPM-C
    gamma: float
    max_nodes: int | None


DOMAINS = {
    "t-maze": Domain(TMaze, 6, 0.25, fixed_depth=3, gamma=1, max_nodes=None),
    "cheese-maze": Domain(CheeseMaze, 8, 0.25, fixed_depth=4, gamma=10, max_nodes=1000),
    "mountain-car": Domain(MountainCar, 16, 0.5, fixed_depth=4, gamma=10, max_nodes=1000),
}


class Run(NamedTuple):
    curve: NDArray[np.float64]  # reward a step during training
    score: float  # reward a step afterwards, without exploration
    nodes: int


def run(
    domain: Domain,
    model: str,
    seed: int,
    steps: int = STEPS,
    progress: Callable[[int], None] | None = None,
    **overrides: Any,
) -> Run:
    settings: dict[str, Any] = {"horizon": domain.horizon}
    if model != "skipcts":
        settings["max_nodes"] = domain.max_nodes
    if model == "d2ctw":
        settings["gamma"] = domain.gamma
    elif model in ("ctw", "ppm"):
        settings["depth"] = domain.fixed_depth
    agent = Agent(domain.environment(), model=model, seed=seed, **settings | overrides)
    curve = np.empty(POINTS)
    for point in range(POINTS):
        halvings = max(point / POINTS - domain.random_share, 0) / HALVING
        count = steps * (point + 1) // POINTS - steps * point // POINTS
        curve[point] = agent.run(count, max(0.5**halvings, LEAST_EXPLORATION)).mean()
        if progress:
            progress(count)
    return Run(curve, float(agent.run(GREEDY_STEPS).mean()), agent.nodes)


def summary(runs: list[Run]) -> dict[str, Any]:
    scores = [run.score for run in runs]
    curves = np.array([run.curve for run in runs])
    return {
        "mean": float(np.mean(scores)),
        "quartiles": np.percentile(scores, [25, 50, 75]).tolist(),
        "nodes": round(np.mean([run.nodes for run in runs])),
        "curve": [curves.mean(axis=0).tolist(), *np.percentile(curves, [25, 75], axis=0).tolist()],
    }
