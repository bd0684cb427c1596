import numpy as np
import pytest

from skipcts.frames import FramePredictor

SHAPE = (20, 36)


def film(count):
    """A square that each action moves one tile left or right."""
    actions = np.random.default_rng(0).integers(2, size=count)
    frames = np.zeros((count, *SHAPE), np.uint8)
    for frame, place in zip(frames, np.cumsum(2 * actions - 1) % 4, strict=True):
        frame[2:6, 8 * place + 2 : 8 * place + 6] = 200
    return frames, actions


def predictor(**options):
    return FramePredictor(SHAPE, block=8, memory=32 << 20, **options)


@pytest.mark.parametrize("paper", [False, True])
def test_it_learns_what_an_action_does_and_draws_the_next_frame(paper):
    (frames, actions), model = film(601), predictor(paper=paper)
    bits = model.log_loss(frames[:-1], actions[:-1])
    assert bits[-100:].mean() < bits[:20].mean() / 10
    draws = [(model.sample(actions[-1], seed) == frames[-1]).all() for seed in range(20)]
    assert sum(draws) >= 14


@pytest.mark.parametrize("paper", [False, True])
def test_single_steps_queries_and_threads_change_no_result(paper):
    (frames, actions), model, bits = film(120), predictor(paper=paper), []
    for frame, action in zip(frames, actions, strict=True):
        model.log_prob(frame + 1), model.sample()
        asked = model.log_prob(frame, action)
        bits.append(-model.update(frame, action))
        assert asked == pytest.approx(-bits[-1])
    assert predictor(paper=paper, threads=3).log_loss(frames, actions) == pytest.approx(bits)


def test_frames_may_have_channels_and_any_number_type():
    frames = np.ones((30, 5, 7, 3), np.float32)
    model = FramePredictor((5, 7, 3), dtype=np.float32, block=4, memory=32 << 20)
    model.log_loss(frames)
    assert (model.sample(rng=0) == frames[0]).all()


@pytest.mark.parametrize(
    ("frames", "actions", "error"),
    [
        (np.zeros((2, 20, 35), np.uint8), None, ValueError),
        (np.zeros((2, *SHAPE)), None, TypeError),
        (np.ones((2, *SHAPE), np.uint8), [0], ValueError),
        (np.ones((2, *SHAPE), np.uint8), [0, -1], ValueError),
    ],
)
def test_bad_frames_are_refused_and_change_nothing(frames, actions, error):
    model = predictor()
    with pytest.raises(error):
        model.log_loss(frames, actions)
    assert (model.log_loss(*film(9)) == predictor().log_loss(*film(9))).all()
