import gymnasium
import pytest
from gymnasium.utils.env_checker import check_env

from skipcts.rl import Agent, CheeseMaze, MountainCar, TMaze, experiment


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
