"""Small archives of the page engine, though no level would use it for so few bytes."""

from contextlib import contextmanager
from dataclasses import replace
from unittest import mock

import skipcts
from skipcts.contexts.patterns import Variable, back, order, part
from skipcts.planning.fit.pages import PagePlanner
from skipcts.planning.fit.trees import TreePlanner
from skipcts.settings.skipmix import SkipMixSettings
from tests.inputs import json_lines, noise, npy, prose, records, specialities, wav


@contextmanager
def refitting(planner, whole, kind):
    """The planner keeps every block. Its recipes, and each of their kinds, get these fields."""
    fit = planner.fit

    def refit(*arguments):
        recipe = fit(*arguments)
        kinds = tuple(replace(each, **kind) for each in recipe.kinds)
        return replace(recipe, kinds=kinds, **whole or {})

    with (
        mock.patch.object(planner, "better_planner", return_value=None),
        mock.patch.object(planner, "fit", refit),
    ):
        yield


def paged(data, level=1, dictionary=None, whole=None, model=None, **kind):
    """An archive of this level, or of a model with a tree, which may have some fields replaced."""
    if model:
        with refitting(TreePlanner, whole, kind):
            return skipcts.compress(data, model=model, dictionary=dictionary)
    with (
        mock.patch.object(SkipMixSettings, "planner", return_value="pages"),
        refitting(PagePlanner, whole, kind),
    ):
        return skipcts.compress(data, level=level, dictionary=dictionary)


def edited_repeats(size, spacing=3000):
    """Lines that recur with rare edits, so that the gate codes most bytes and none is a copy."""
    data = bytearray((prose(700) * (size // 700 + 1))[:size])
    for number, byte in enumerate(noise(size // spacing)):
        data[spacing * number + spacing // 333 * byte] = byte
    return bytes(data)


def wild_numbers():
    """A smooth signal of 64 bits with a few samples that are far from it, on both sides."""
    values = [n * n * 10**9 + n * byte for n, byte in enumerate(noise(700))]
    values[100::150] = [2**63 - 1, -(2**63), 0, 2**40]
    return npy(b"<i8", "q", values)


def cases():
    """By name: the data, and the arguments of `paged` that follow it."""
    special, found = specialities(), {}
    for name, data in special.items():
        found[f"{name}-lean"], found[f"{name}-rich"] = (data, {"level": 1}), (data, {"level": 5})
    for level in range(1, 7):
        found[f"level-{level}"] = prose(3000), {"level": level}
    for level in (2, 3):
        found[f"records-{level}"] = records(23, 120), {"level": level}
    variables = [part(each) + order(1) for each in Variable]
    for first in range(0, len(variables), 8):
        patterns = tuple(variables[first : first + 8])
        found[f"variables-{first}"] = json_lines(40), {"level": 5, "patterns": patterns}
    found["wild-numbers"] = wild_numbers(), {"level": 3}
    found["parts"] = (
        edited_repeats(70_000),
        {"level": 1, "patterns": (order(2), part(Variable.LINE))},
    )
    found["checks"] = edited_repeats(270_000), {"level": 3}
    found["primed"] = prose(1500, seed=1), {"level": 3, "dictionary": prose(2500)}
    found["primed-samples"] = wav(1500, 2), {"level": 3, "dictionary": wav(1001)[:-1]}
    return found | {f"tree-{name}": case for name, case in tree_cases().items()}


def tree_cases():
    default = {"model": "skipcts"}
    found = {name: (data, default) for name, data in specialities().items()}
    for model in ("skipcts", "cts", "skipctw", "ctw"):
        found[model] = prose(3000), {"model": model}
    bush = {"patterns": ((), *map(back, range(1, 8))), "parents": (0, 0, 0, 0, 1, 1, 5)}
    for number in range(3):
        found[f"tuning-{number}"] = records(5, 400), default | bush | {"tuning_number": number}
    found["root"] = prose(900), default | {"patterns": (order(1),), "parents": ()}
    found["parts"] = edited_repeats(40_000, spacing=999), default | {"whole": {"parts": 2}}
    found["primed"] = prose(1500, seed=1), default | {"dictionary": prose(2500)}
    return found
