"""The compression models, by name and by their number in the stream header."""

import importlib

from skipcts.models.settings import Settings

DEFAULT_MODEL = "skipcts"
LEVELLED_MODEL = "skipmix"

# Name: number, module and class. A module is imported only when its model is used.
MODELS = {
    "skipmix": (6, "skipmix.settings", "SkipMixSettings"),
    "skipcts": (1, "lattice.settings", "SkipCTSSettings"),
    "cts": (2, "lattice.settings", "CTSSettings"),
    "skipctw": (3, "lattice.settings", "SkipCTWSettings"),
    "ctw": (4, "lattice.settings", "CTWSettings"),
    "d2ctw": (5, "d2ctw.settings", "D2CTWSettings"),
}
NAMES_BY_NUMBER = {number: name for name, (number, _, _) in MODELS.items()}


def model_number(name: str) -> int:
    return MODELS[name][0]


def settings_class(name: str) -> type[Settings]:
    if name not in MODELS:
        raise ValueError(f"unknown model {name!r}; choose from {', '.join(MODELS)}")
    _, module, class_name = MODELS[name]
    found: type[Settings] = getattr(importlib.import_module(f"skipcts.models.{module}"), class_name)
    return found


def configure(model: str | Settings | None = None, /, **options: object) -> Settings:
    """Return the settings of a compression model, to pass as `model=`.

    With no model named, a `level` selects skipmix, and otherwise it is SkipCTS. An option that is
    None keeps its default. One that does not apply to the model raises ValueError.
    """
    given = {name: value for name, value in options.items() if value is not None}
    if isinstance(model, Settings):
        return type(model)(**model.options() | given) if given else model
    if model is None:
        model = LEVELLED_MODEL if "level" in given else DEFAULT_MODEL
    if not isinstance(model, str):
        raise TypeError(f"model must be a name or a Settings, not {type(model).__name__}")
    return settings_class(model)(**given)
