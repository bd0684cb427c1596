"""SkipCTS on pages: against its oracle, and the trees that it grows."""

import random
from unittest import mock

import pytest

import skipcts
from skipcts.analysis import surprise
from skipcts.coding._channels import Meter
from skipcts.contexts.patterns import back
from skipcts.engines._walk import SegmentWalk
from skipcts.engines.mixing.fitted import FittedRecipe
from skipcts.engines.pages.recipe import PageKind
from skipcts.engines.pages.tree_recipe import TreeRecipe
from skipcts.engines.pages.tree_tuning import TREE_TUNINGS
from skipcts.format.segments import Body, Segment
from skipcts.planning import planner
from tests.decoder.archive import decode
from tests.inputs import noise, npy, prose
from tests.oracle.page_tree import Oracle

CHAIN = [(), (1,), (2,), (3,), (4,), (5,), (6,), (7, 8)], (0, 1, 2, 3, 4, 5, 6)
SKIPS = [(), (1,), (2,), (3,), (4,), (3,), (4,), (3,)], (0, 1, 2, 3, 0, 0, 1)
SMALL = [(), (1,), (3,)], (0, 0)
FIRST = ord("a")


def following(*phases):
    """In each phase, of a distance and a length, a byte mostly follows from the one so far back."""
    rng, data = random.Random(5), bytearray(b"abcdefgh")
    for distance, length in phases:
        for _ in range(length):
            is_caused = rng.random() < 0.5
            data.append(FIRST + (data[-distance] * 7 + 3 if is_caused else rng.randrange(16)) % 16)
    return bytes(data)


SAMPLE = following((3, 500), (1, 400))


def costs_of(shape, tuning, switching):
    distances, parents = shape
    kind = PageKind(
        patterns=tuple(back(*each) for each in distances),
        parents=parents,
        pages=(tuple(range(FIRST, FIRST + 16)),),
        tuning_number=tuning,
        match=16,
    )
    engine = TreeRecipe(True, 1, (kind,), switching).engine(Meter(), SAMPLE, 1 << 26)
    engine.start_accounting()
    SegmentWalk(engine, [Segment(0, len(SAMPLE), type=0)], 0).advance(len(SAMPLE))
    return engine.costs(0, len(SAMPLE))


def distance_from(oracle, costs):
    """The mean difference, in bits a byte."""
    expected = [oracle.cost(byte, byte - FIRST) for byte in SAMPLE]
    return sum(abs(a - b) for a, b in zip(costs, expected, strict=True)) / len(costs)


@pytest.mark.parametrize("tuning", range(len(TREE_TUNINGS)))
@pytest.mark.parametrize("switching", [False, True])
@pytest.mark.parametrize("shape", [CHAIN, SKIPS, SMALL], ids=["chain", "skips", "small"])
def test_each_byte_costs_what_the_equations_say(shape, switching, tuning):
    oracle = Oracle(*shape, TREE_TUNINGS[tuning], switching)
    assert distance_from(oracle, costs_of(shape, tuning, switching)) < 0.025  # slots have 12 bits


def test_the_oracle_tells_switching_from_weighting():
    quick = TREE_TUNINGS[1]._replace(switching_rate=0.1)
    with mock.patch.object(TreeRecipe, "tree_tuning", return_value=quick):
        costs = costs_of(SKIPS, 1, switching=True)
    assert distance_from(Oracle(*SKIPS, quick, switching=True), costs) < 0.025
    assert distance_from(Oracle(*SKIPS, quick, switching=False), costs) > 0.1


def recipe_for(data, model="skipcts"):
    return planner.plan(skipcts.configure(model), Body(data)).recipe


def binary(data):
    return bytes(byte - FIRST for byte in data)


@pytest.mark.parametrize("distance", [2, 3, 4])
def test_the_first_split_is_on_the_byte_that_matters(distance):
    (kind,) = recipe_for(binary(following((distance, 30_000)))).kinds
    assert kind.describe(kind.patterns[1]) == f"the byte {distance} back"


def test_a_tree_does_not_grow_where_nothing_pays():
    (kind,) = recipe_for(b"a" * 900).kinds
    assert len(kind.patterns) == 1


def test_skips_pay_where_the_cause_moves_and_cts_has_none():
    data = binary(following(*[(3, 3000), (4, 3000)] * 8))
    (chain,), (tree,) = recipe_for(data, "cts").kinds, recipe_for(data).kinds
    assert chain.parents == tuple(range(len(chain.parents)))
    assert len(set(tree.parents)) < len(tree.parents)
    assert len(skipcts.compress(data)) < 0.99 * len(skipcts.compress(data, model="cts"))


@pytest.mark.parametrize(
    ("model", "switching"), [("skipcts", True), ("cts", True), ("skipctw", False), ("ctw", False)]
)
def test_all_four_models_run_on_pages(model, switching):
    recipe = recipe_for(prose(3000), model)
    assert isinstance(recipe, TreeRecipe)
    assert recipe.switching == switching


@pytest.mark.parametrize("model", ["skipcts", "cts"])
def test_numbers_whose_low_bits_are_no_noise_go_to_the_fitted_lattice(model):
    few = [byte / 7.3 for byte in noise(30)]
    data = npy(b"<f8", "d", [few[byte % 30] for byte in noise(500)]) + prose(600)
    assert isinstance(recipe_for(data, model), FittedRecipe)
    assert decode(skipcts.compress(data, model=model)) == data


def explained(data, model="skipcts"):
    return surprise.as_text(surprise.measure("name", data, skipcts.configure(model)))


def test_explain_says_in_words_what_the_tree_looks_at():
    text = explained(binary(following((3, 30_000))))
    assert "on the byte 3 back" in text
    assert "0x" not in text


ORDERS = [(f"shop{byte % 50}", f"town{byte % 50 * 7919}") for byte in noise(3000)]


@pytest.mark.parametrize(
    ("head", "row", "line"),
    [
        ("shop,to\x1bwn,size\n", "{},{},1\n", "  to\\x1bwn: shop"),
        ("", "{},{},1\n", "  column 2: column 1"),
        ("", '{{"shop": "{}", "town": "{}"}}\n', "  town: "),
    ],
)
def test_explain_names_the_columns_of_a_table(head, row, line):
    data = head + "".join(row.format(*order) for order in ORDERS)
    assert line in explained(data.encode())


def test_explain_shows_how_deep_the_tree_of_d2ctw_grew():
    def depth(data):
        _, _, rest = explained(data, "d2ctw").partition("The longest has ")
        return int(rest.split()[0])

    assert depth(bytes(byte % 16 for byte in noise(9000))) < 3 <= depth(prose(9000))
