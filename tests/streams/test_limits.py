"""Memory and work stay within their limits, with dictionaries too."""

import re
import signal
from binascii import crc32
from dataclasses import replace

import numpy as np
import pytest

import skipcts
from skipcts import SkipCTSError, rl
from skipcts.coding._channels import NativeEncoder
from skipcts.container.blocks import Block, write_head
from skipcts.container.header import Header, write_header
from skipcts.contexts.sources import Curve, Numbers
from skipcts.dictionaries.stored import pack
from skipcts.engines.d2ctw.recipe import D2CTWRecipe
from skipcts.engines.lattice.recipes import BitRecipe
from skipcts.engines.mixing.skipmix import SkipMixRecipe
from skipcts.engines.pages.recipe import PageRecipe
from skipcts.engines.recipe import engine_number
from skipcts.format.engines import MESSAGE
from skipcts.format.fields import RecipeFields
from skipcts.format.segments import Body
from skipcts.models import PPMC, SkipCTS
from skipcts.models.lattice.shapes import Lattice
from skipcts.planning import planner
from skipcts.planning.fit import growth
from skipcts.planning.fit import skipmix as fitting
from skipcts.planning.fit._links import Sample
from skipcts.planning.survey._history import History
from skipcts.units import MIB
from tests.inputs import TEXT, csv, json_lines, machine_code, noise, prose, wav

CONTENT = prose(400_000)
LINES = json_lines(3000).splitlines()
TRAINED = skipcts.train_dictionary(LINES[:2000])


def one_block(dictionary, engine, size, payload):
    header = Header(2, 6, (), 0, bytes.fromhex(dictionary.id))
    block = Block(header, 0, 0, size, engine, MIB, len(payload), crc32(b""), 0, True)
    return write_header(header) + write_head(block) + payload + b"\xe5\1"


def recipe_for(data):
    return planner.plan(skipcts.configure(level=9), Body(data)).recipe


def heaviest_curves():
    plan = recipe_for(wav(3000))
    numbers = Numbers(1, (Curve(tuple(range(1, 49)), interval=2),) * 3)
    kind = next(kind for kind in plan.kinds if kind.numbers)
    return replace(plan, kinds=(replace(kind, numbers=numbers, patterns=kind.patterns * 3),))


@pytest.mark.parametrize(
    ("recipe", "primed", "size"),
    [
        (lambda: BitRecipe(Lattice(48, 2, True), "byte"), 100_000, 999),
        (lambda: D2CTWRecipe(True, 0, 255, 10, 0), 100_000, 999),
        (heaviest_curves, 100_000, 999),
        (lambda: D2CTWRecipe(False, 0, 255, 10, 0), 100_000, 1),
        (lambda: D2CTWRecipe(False, 0, 255, 10, 0), 300_000, 999),
    ],
)
def test_priming_that_no_encoder_asks_for_is_refused(recipe, primed, size):
    encoder, dictionary, recipe = NativeEncoder(4096), skipcts.Dictionary(CONTENT), recipe()
    fields = RecipeFields(encoder)
    fields.any_size("primed size", primed, primed)
    type(recipe).transfer(fields, recipe)
    archive = one_block(dictionary, engine_number(recipe), size, encoder.finish() + bytes(8))
    with pytest.raises(SkipCTSError, match=r"no encoder would|primed size"):
        skipcts.decompress(archive, dictionary=dictionary)


def test_plain_content_is_not_primed_for_a_forged_message():
    dictionary = skipcts.Dictionary(CONTENT)
    with pytest.raises(SkipCTSError, match="no encoder would"):
        skipcts.decompress(one_block(dictionary, MESSAGE, 1, b"x"), dictionary=dictionary)


def test_the_table_that_a_dictionary_declares_counts_towards_the_limit():
    forged = skipcts.Dictionary(
        pack(TRAINED._primer.model._replace(table=512 * MIB, content=b"x\n"))
    )
    archive = one_block(forged, MESSAGE, 20, b"x")
    for read in (
        lambda **given: skipcts.decompress(archive, **given),
        lambda **given: skipcts.Decompressor(**given).decompress(archive),
    ):
        with pytest.raises(SkipCTSError, match=r"needs 5\d\d"):
            read(dictionary=forged, memory_limit=64 * MIB)
    assert forged._primer._messenger is None


def test_a_tight_memory_does_without_the_dictionarys_own_model():
    dictionary = skipcts.Dictionary(TRAINED.to_bytes())
    settings, data = skipcts.configure(level=6, memory=40 * MIB), b"\n".join(LINES[2000:2050])
    archive = skipcts.compress(data, model=settings, dictionary=dictionary)
    assert skipcts.decompress(archive, dictionary=dictionary, memory_limit=40 * MIB) == data
    assert dictionary._primer._messenger is None


def test_the_memory_that_a_refusal_names_is_enough():
    def compress(memory):
        return skipcts.compress(TEXT, model=skipcts.configure(memory=memory), dictionary=old)

    old = noise(9 * MIB)
    with pytest.raises(ValueError, match="pass --memory") as refusal:
        compress(40 * MIB)
    needed = int(re.search(r"--memory (\d+)M", str(refusal.value))[1]) * MIB
    assert skipcts.decompress(compress(needed), dictionary=old, memory_limit=needed) == TEXT


@pytest.mark.parametrize("options", [{"level": 9}, {}])
def test_no_trial_has_a_larger_table_than_the_model_may(options, monkeypatch):
    tables = []

    def noting(function, place):
        def call(*arguments):
            tables.append(arguments[place])
            return function(*arguments)

        return call

    monkeypatch.setattr(fitting, "Trial", noting(fitting.Trial, 3))
    monkeypatch.setattr(SkipMixRecipe, "engine", noting(SkipMixRecipe.engine, 3))
    monkeypatch.setattr(PageRecipe, "engine", noting(PageRecipe.engine, 3))
    monkeypatch.setattr(growth, "Growth", noting(growth.Growth, 3))
    settings = skipcts.configure(memory=36 * MIB, **options)
    for data in (machine_code(12_000), wav(30_000), csv(4000)):
        skipcts.compress(data, model=settings)
    assert tables
    assert max(tables) <= settings.table_room()


class InterruptedNativelyError(Exception):
    pass


def long_search():
    history, block = History(1 << 20, 4), bytes(64 * MIB)
    return lambda: history.find(block, 48, 99)


def long_choice():
    digits = np.random.default_rng(0).integers(48, 58, (9000, 128), np.uint8)
    digits[:, 1::2], digits[:, -1] = ord(","), ord("\n")
    sample = Sample(digits.tobytes(), ord(","))
    return lambda: sample.choose(3, 64)


def long_scoring(model):
    symbols = np.zeros(4000, np.uint32)
    return lambda: model._full_core().update_all(symbols, None, np.empty(len(symbols)))


def long_planning():
    agent = rl.Agent(rl.MountainCar(), horizon=1000, simulations=100_000)
    return lambda: agent.run(9)


@pytest.mark.parametrize(
    ("prepare", "module"),
    [
        (long_search, "_history"),
        (long_choice, "_links"),
        (lambda: long_scoring(SkipCTS(256, depth=20, skips=2)), "_core"),
        (lambda: long_scoring(PPMC(1 << 20, depth=2)), "_core"),
        (long_planning, "_planner"),
    ],
)
def test_a_signal_is_handled_inside_a_long_native_loop(prepare, module):
    def interrupt(*_):
        raise InterruptedNativelyError

    work, before = prepare(), signal.signal(signal.SIGVTALRM, interrupt)
    try:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0.01)
        with pytest.raises(InterruptedNativelyError) as caught:
            work()
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, before)
    assert any(f"{module}.pyx" in str(entry.path) for entry in caught.traceback)
