"""What a golden model is asked to predict. Its file holds the answers that its release gave."""

from tests.inputs import TEXT, records

SHORT = TEXT[:1200] + records(6, 60)
FRAMES = [
    [[byte % 4 for byte in SHORT[at : at + 3]] for at in (n, n + 3)] for n in range(0, 600, 6)
]


def continuation(model):
    """It goes by names, since it also runs under releases that lack some of the classes."""
    lines = TEXT[3000:3400].decode("latin-1").splitlines()
    match type(model).__name__:
        case "PixelDensity":
            return [model.update(frame) for frame in FRAMES[:20]]
        case "SequenceModel":
            return [model.partial_fit([line]).predict_next(line[:5]) for line in lines]
        case "SequenceClassifier":
            return model.predict(lines).tolist(), model.predict_proba(lines).round(6).tolist()
        case "Dictionary":
            return [model.compress(line.encode()) for line in lines]
    chances = []
    for symbol in SHORT[700:900]:
        chances.append(float(model.predict()[symbol]))
        model.update(symbol)
    return chances
