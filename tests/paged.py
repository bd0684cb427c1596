"""Small archives of the page engine, which no level would use for so few bytes."""

from dataclasses import replace
from unittest import mock

import skipcts
from skipcts.contexts.patterns import Variable, order, part
from skipcts.planning.fit.pages import PagePlanner
from skipcts.settings.skipmix import SkipMixSettings
from tests.inputs import json_lines, noise, npy, prose, records, specialities, wav


def paged(data, level=1, dictionary=None, whole=None, **kind):
    """An archive whose recipe, and each of whose kinds, may have some fields replaced."""
    fit = PagePlanner.fit

    def refit(*arguments):
        recipe = fit(*arguments)
        kinds = tuple(replace(each, **kind) for each in recipe.kinds)
        return replace(recipe, kinds=kinds, **whole or {})

    with (
        mock.patch.object(SkipMixSettings, "planner", return_value="pages"),
        mock.patch.object(PagePlanner, "better_planner", return_value=None),
        mock.patch.object(PagePlanner, "fit", refit),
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
    return found
