import gymnasium
import numpy as np
import pytest
from gymnasium import spaces
from gymnasium.utils.env_checker import check_env

from skipcts.rl import Agent, CheeseMaze, MountainCar, TMaze, experiment
from skipcts.rl.spaces import all_actions, observation_key


@pytest.mark.parametrize("environment", [TMaze, CheeseMaze, MountainCar])
def test_environments_pass_the_gymnasium_checker(environment):
    check_env(environment(), skip_render_check=True)
    assert environment().reset(seed=1) == environment().reset(seed=1)


def greedy_reward(env, random_steps, **settings):
    agent = Agent(env, seed=0, **settings)
    agent.run(random_steps, exploration=1)
    agent.run(1500, exploration=0.2)
    return agent.run(300).mean()


def test_the_t_maze_needs_the_memory_that_d2ctw_grows():
    domain = experiment.DOMAINS["t-maze"]
    assert experiment.run(domain, "d2ctw", seed=0).score > 0.75
    assert experiment.run(domain, "ctw", seed=0).score < 0.5


@pytest.mark.parametrize("name", ["d2ctw", "ctw", "skipcts", "ppm"])
def test_every_model_learns_a_standard_environment(name):
    env = gymnasium.make("FrozenLake-v1", desc=["SF", "HG"], is_slippery=False)
    assert greedy_reward(env, 500, model=name, depth=2, horizon=3, simulations=60) > 0.45


def test_composite_discrete_spaces_work_and_a_seed_repeats():
    runs = [Agent(gymnasium.make("Blackjack-v1"), simulations=9, seed=1).run(99) for _ in range(2)]
    assert runs[0].any()
    assert (runs[0] == runs[1]).all()


def test_a_node_bound_holds():
    agent = Agent(CheeseMaze(), max_nodes=30, seed=0)
    agent.run(3000, exploration=1)
    assert 10 < agent.nodes <= 30


def test_continuous_spaces_are_refused():
    with pytest.raises(TypeError, match="observation space must be discrete"):
        Agent(gymnasium.make("CartPole-v1"))


class Awkward(gymnasium.Env):
    """Seeds RandomState, edits its action, has keys that do not sort, and is always truncated."""

    observation_space = spaces.Dict([(1, spaces.Discrete(2)), ("a", spaces.Discrete(2))])
    action_space = spaces.MultiDiscrete([2, 2])

    def reset(self, *, seed=None, options=None):
        np.random.RandomState(seed)
        return {1: 0, "a": 0}, {}

    def step(self, action):
        assert self.action_space.contains(action)
        action += 9
        return {"a": 1, 1: 1}, 1.0, False, True, {}


def test_an_awkward_environment_works_and_its_resets_are_not_learnt():
    agent = Agent(Awkward(), simulations=5, seed=0)
    assert agent.run(60, exploration=0.5).sum() == 60
    world = agent._world
    outcome = world._numbers[observation_key({1: 1, "a": 1}), 1.0, False]
    assert world.core.query(outcome, world.past) > 0.9


def test_a_narrow_discrete_space_does_not_overflow():
    space = spaces.Discrete(100, start=200)
    space.start, space.n = np.uint8(200), np.uint8(100)
    assert all_actions(space) == list(range(200, 300))


def test_training_takes_every_step_that_was_asked_for():
    taken = []
    experiment.run(experiment.DOMAINS["t-maze"], "ctw", 0, 199, taken.append, simulations=2)
    assert sum(taken) == 199
