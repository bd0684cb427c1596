"""What a golden model is asked to predict. Its file holds the answers that its release gave."""

from tests.inputs import TEXT, records

SHORT = TEXT[:1200] + records(6, 60)


def continuation(model):
    chances = []
    for symbol in SHORT[700:900]:
        chances.append(float(model.predict()[symbol]))
        model.update(symbol)
    return chances
