"""The compression models, by name and by their number in a stream's label."""

from typing import NamedTuple

from skipcts.loading import load_class
from skipcts.settings.base import Settings

DEFAULT_MODEL = "skipcts"
LEVELLED_MODEL = "skipmix"


class ModelRow(NamedTuple):
    number: int
    settings: str  # its class, as "module:name". The module is imported only when it is used


MODELS = {
    "skipmix": ModelRow(6, "skipcts.settings.skipmix:SkipMixSettings"),
    "skipcts": ModelRow(1, "skipcts.settings.lattice:SkipCTSSettings"),
    "cts": ModelRow(2, "skipcts.settings.lattice:CTSSettings"),
    "skipctw": ModelRow(3, "skipcts.settings.lattice:SkipCTWSettings"),
    "ctw": ModelRow(4, "skipcts.settings.lattice:CTWSettings"),
    "d2ctw": ModelRow(5, "skipcts.settings.d2ctw:D2CTWSettings"),
}
NAMES_BY_NUMBER = {row.number: name for name, row in MODELS.items()}


def model_number(name: str) -> int:
    return MODELS[name].number


def settings_class(name: str) -> type[Settings]:
    if name not in MODELS:
        raise ValueError(f"unknown model {name!r}; choose from {', '.join(MODELS)}")
    found: type[Settings] = load_class(MODELS[name].settings)
    return found


def from_label(version: int, number: int, options: tuple[int, ...], window: int) -> Settings | None:
    """The settings that a stream says it was written with, if this release knows them."""
    try:
        return settings_class(NAMES_BY_NUMBER[number]).from_label(version, options, window)
    except (KeyError, ValueError):
        return None


def configure(model: str | Settings | None = None, /, **options: object) -> Settings:
    """Return the settings of a compression model, to pass as `model=`.

    Parameters
    ----------
    model : str or Settings, optional
        "skipcts", "cts", "skipctw", "ctw", "d2ctw" or "skipmix", or settings to start from. With
        none, a `level` selects skipmix, and otherwise it is SkipCTS.
    **options
        Those of the command line, with sizes in bytes: `level`, `paper`, `depth`, `skips`,
        `granularity`, `gamma`, `fringe_depth`, `max_nodes`, `memory`, `block_size` and `window`.
        `open=False` is `--no-open`. One that is None keeps its default.

    Raises
    ------
    ValueError
        If an option is out of range, or does not apply to the model.

    Examples
    --------
    >>> configure(level=3, block_size=1 << 20).describe()
    'skipmix -3 --block-size 1024K'
    """
    given = {name: value for name, value in options.items() if value is not None}
    if isinstance(model, Settings):
        if given.keys() & {"depth", "skips"} and "fitted" in model.options():
            given.setdefault("fitted", False)
        return type(model)(**model.options() | given) if given else model
    if model is None:
        model = LEVELLED_MODEL if "level" in given else DEFAULT_MODEL
    if not isinstance(model, str):
        raise TypeError(f"model must be a name or a Settings, not {type(model).__name__}")
    return settings_class(model)(**given)
