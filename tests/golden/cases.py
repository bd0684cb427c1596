"""What the golden files hold. `python -m tests.golden.cases` adds any that are missing."""

import pickle
from pathlib import Path

import skipcts
from skipcts.models import CTS, CTW, D2CTW, SkipCTS, SkipCTW
from tests.samples import MODELS, TEXT, noise, records, varied

FOLDER = Path(__file__).parent / "format-1"
SHORT = TEXT[:1200] + records(6, 60)
ARCHIVES = {name: (settings, SHORT) for name, settings in MODELS.items()}
ARCHIVES |= {
    f"level-{level}-records": (skipcts.configure(level=level), records(40, 100))
    for level in (1, 6, 9)
}
# These fill their tables, so they also hold the replacement rules still.
ARCHIVES |= {
    f"{name}-full": (skipcts.configure(name, memory=35 << 20, block_size=1 << 16), TEXT)
    for name in ("skipcts", "ctw", "d2ctw")
}
ARCHIVES |= {
    "skipmix-varied": (skipcts.configure(level=8, memory=36 << 20, block_size=1 << 18), varied()),
    "blocks": (
        skipcts.configure("cts", paper=True, depth=3, block_size=4096),
        TEXT[:4096] + noise(99),
    ),
}
PREDICTORS = {
    "skipcts": lambda: SkipCTS(256, depth=3, estimator="inheriting", memory=1 << 15),
    "skipcts-rooted": lambda: SkipCTS(256, depth=3, estimator="rooted", memory=1 << 14),
    "cts": lambda: CTS(256, depth=3, estimator="kt", memory=1 << 14),
    "skipctw": lambda: SkipCTW(256, depth=3, skips=2, memory=1 << 14),
    "ctw": lambda: CTW(256, depth=3, memory=1 << 14),
    "d2ctw": lambda: D2CTW(256, max_nodes=20, memory=1 << 15),
    "d2ctw-kneser-ney": lambda: D2CTW(256, estimator="kneser-ney", memory=1 << 15),
}


def saved(new):
    """A pickle of a trained model, and of the probabilities that it goes on to give."""
    model = new()
    model.log_loss(SHORT[:700])
    return pickle.dumps((model.copy(), continuation(model)), protocol=4)


def continuation(model):
    chances = []
    for symbol in SHORT[700:900]:
        chances.append(float(model.predict()[symbol]))
        model.update(symbol)
    return chances


if __name__ == "__main__":
    FOLDER.mkdir(exist_ok=True)
    files = {f"{n}.sct": skipcts.compress(data, model=s) for n, (s, data) in ARCHIVES.items()}
    files |= {f"{name}.model": saved(new) for name, new in PREDICTORS.items()}
    for name, contents in files.items():
        if not (FOLDER / name).exists():
            (FOLDER / name).write_bytes(contents)
