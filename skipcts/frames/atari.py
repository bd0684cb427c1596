"""The paper's Atari 2600 experiment, on the real emulator."""

import time
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from skipcts.errors import import_extra
from skipcts.frames.dictionary import BlockDictionary, Symbols
from skipcts.frames.offline import exact_losses
from skipcts.frames.positions import PositionModels
from skipcts.frames.predictor import BLOCK, DICTIONARY_SHARE
from skipcts.units import MIB

STEPS = 100_000
MEMORY = 3584 * MIB
FRAME_SKIP = 4
# Longer turns than FramePredictor's are faster, and with so few positions their buffers stay small.
BATCH = 5_000
SCORED_STEPS = 4_500  # the loss is the mean over this many last steps
SHOWN_FRAMES = 4
SHOWN_SPACING = 25

Progress = Callable[[int], None] | None


class Recording(NamedTuple):
    """Random play, as block symbols."""

    dictionary: BlockDictionary
    symbols: Symbols
    actions: Symbols
    palette: NDArray[np.uint8]
    emulator_seconds: float
    dictionary_seconds: float


class Score(NamedTuple):
    skips: int
    bits_per_frame: float
    nodes: int
    seconds: float  # of the model, cutting frames into symbols included
    pictures: list[tuple[NDArray[Any], NDArray[Any]]]  # real and predicted, in RGB


def start_emulator(game: str, seed: int) -> Any:
    ale_py, roms = import_extra("ale_py", "atari"), import_extra("ale_py.roms", "atari")
    names = {_plain(name): name for name in roms.get_all_rom_ids()}
    if _plain(game) not in names:
        raise ValueError(f"unknown game {game!r}; try pong, breakout, freeway or seaquest")
    ale_py.ALEInterface.setLoggerMode(ale_py.LoggerMode.Error)
    path = roms.get_rom_path(names[_plain(game)])
    if ale_py.ALEInterface.isSupportedROM(path) is None:  # loading it would end the process
        raise ValueError(f"the emulator cannot play {game!r} with one player")
    emulator = ale_py.ALEInterface()
    emulator.setInt("random_seed", seed)
    emulator.setInt("frame_skip", FRAME_SKIP)
    emulator.setFloat("repeat_action_probability", 0.0)
    emulator.setBool("color_averaging", False)
    emulator.loadROM(str(path))
    return emulator


def _plain(name: str) -> str:
    return "".join(filter(str.isalnum, name.lower()))


def record(
    game: str, steps: int = STEPS, seed: int = 0, memory: int = MEMORY, progress: Progress = None
) -> Recording:
    emulator = start_emulator(game, seed)
    legal, shape = emulator.getLegalActionSet(), tuple(emulator.getScreenDims())
    dictionary = BlockDictionary(shape, np.dtype(np.uint8), BLOCK, memory // DICTIONARY_SHARE)
    actions = np.random.default_rng(seed).integers(len(legal), size=steps, dtype=np.uint32)
    symbols = np.empty((steps, dictionary.grid[0] * dictionary.grid[1]), np.uint32)
    palette = np.zeros((256, 3), np.uint8)
    emulating = cutting = 0.0
    for step, action in enumerate(actions):
        start = time.perf_counter()
        if emulator.game_over():
            emulator.reset_game()
        emulator.act(legal[action])
        screen = emulator.getScreen()
        middle = time.perf_counter()
        symbols[step] = dictionary.encode(screen)
        emulating, cutting = emulating + middle - start, cutting + time.perf_counter() - middle
        if step >= steps - SHOWN_FRAMES * SHOWN_SPACING:
            palette[screen] = emulator.getScreenRGB()
        if progress:
            progress(1)
    return Recording(dictionary, symbols, actions, palette, emulating, cutting)


def shown_steps(steps: int) -> range:
    return range(steps - 1, 0, -SHOWN_SPACING)[:SHOWN_FRAMES][::-1]


def evaluate(
    recording: Recording,
    skips: int,
    paper: bool,
    memory: int = MEMORY,
    threads: int = 1,
    progress: Progress = None,
) -> Score:
    """Learn the recording, and near its end draw some frames just before they are seen."""
    dictionary, symbols, actions, palette, _, cutting = recording
    start, steps, rng = time.perf_counter(), len(actions), np.random.default_rng(0)
    tables = memory - memory // DICTIONARY_SHARE
    models = PositionModels(dictionary.grid, skips, paper, tables, threads)
    shown = shown_steps(steps)
    cuts = sorted({*range(0, steps, BATCH), *shown})
    bits, pictures = np.empty(steps), []
    for first, end in zip(cuts, [*cuts[1:], steps], strict=True):
        if first in shown:
            drawn = models.sample(int(actions[first]), rng)
            # "New" is the largest symbol so far plus one, which the future must not fill in.
            drawn = np.where(drawn > symbols[:first].max(), models.last_symbols, drawn)
            real, guess = (
                dictionary.decode(s, models.last_symbols) for s in (symbols[first], drawn)
            )
            pictures.append((palette[real], palette[guess]))
        bits[first:end] = models.learn(symbols[first:end], actions[first:end])
        if progress:
            progress(end - first)
    seconds = cutting + time.perf_counter() - start
    return Score(skips, float(bits[-SCORED_STEPS:].mean()), models.nodes, seconds, pictures)


def evaluate_exactly(
    recording: Recording,
    skips: int,
    paper: bool,
    memory: int = MEMORY,
    threads: int = 1,
    progress: Progress = None,
) -> Score:
    """The loss that `evaluate` would have with unbounded tables. It draws no frames."""
    dictionary, symbols, actions, _, _, cutting = recording
    start, (steps, positions) = time.perf_counter(), symbols.shape
    bits, nodes = np.zeros(steps), 0
    losses = exact_losses(dictionary.grid, symbols, actions, skips, paper, memory, threads)
    for done, (more_bits, more_nodes) in enumerate(losses):
        bits, nodes = bits + more_bits, nodes + more_nodes
        if progress:
            progress(steps * (done + 1) // positions - steps * done // positions)
    seconds = cutting + time.perf_counter() - start
    return Score(skips, float(bits[-SCORED_STEPS:].mean()), nodes, seconds, [])
