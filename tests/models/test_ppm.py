import numpy as np
import pytest

from skipcts.models import PPMC
from tests.inputs import TEXT
from tests.oracle import ppm


@pytest.mark.parametrize(("alphabet", "depth"), [(3, 0), (3, 5), (256, 3)])
def test_it_matches_the_oracle(alphabet, depth):
    symbols, oracle = [byte % alphabet for byte in TEXT[:1500]], ppm.PPMC(alphabet, depth)
    expected = -np.log2([oracle.update(symbol) for symbol in symbols])
    assert PPMC(alphabet, depth=depth).log_loss(symbols) == pytest.approx(expected)


def test_its_alphabet_has_a_limit():
    with pytest.raises(ValueError, match="alphabet_size"):
        PPMC(2**20 + 1, depth=1)
    model = PPMC(2, depth=1)
    with pytest.raises(ValueError, match="at most"):
        model.grow(2**20 + 1)
    assert model.alphabet_size == 2
