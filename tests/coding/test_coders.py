from functools import partial

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import skipcts
from skipcts import coding
from skipcts.coding._channels import NativeDecoder, NativeEncoder
from skipcts.engines.kernels import best_kernel_name
from skipcts.engines.payload import decode_payload, encode_payload
from skipcts.engines.recipe import engine_number
from skipcts.format.segments import Body
from skipcts.models import CTS, CTW, D2CTW, SkipCTS, SkipCTW
from skipcts.planning import planner
from tests.inputs import TEXT, records

reference = pytest.importorskip("skipcts.coding.reference", exc_type=ImportError)
ConstrictionDecoder, ConstrictionEncoder = (
    reference.ConstrictionDecoder,
    reference.ConstrictionEncoder,
)

DATA = TEXT[:900] + records(8, 40)
WIDTHS = st.integers(1, 2**24 - 1) | st.sampled_from([1, 2, 2**24 - 2, 2**24 - 1])


@given(st.lists(st.tuples(st.integers(0, 1), WIDTHS, st.integers(0, 2**16 - 1)), max_size=200))
def test_the_two_coders_write_the_same_words(steps):
    def run(channel):
        return [(channel.bit(bit, width), channel.uniform(n, 16)) for bit, width, n in steps]

    native, original = NativeEncoder(2000), ConstrictionEncoder()
    run(native), run(original)
    payload = native.finish()
    assert payload == original.finish()
    assert run(NativeDecoder(payload)) == [(bit, number) for bit, _, number in steps]


def encoded(model, data, channel):
    plan = planner.plan(model, Body(data))
    encode_payload(plan, channel)
    return channel.finish(), partial(decode_payload, engine_number(plan.recipe), plan.table)


def test_each_coder_decodes_the_other_for_every_model(model):
    payload, decode = encoded(model, DATA, NativeEncoder(9999))
    assert encoded(model, DATA, ConstrictionEncoder())[0] == payload
    for decoder in (ConstrictionDecoder, NativeDecoder):
        assert decode(decoder(payload), len(DATA), None).data == DATA


@pytest.mark.skipif(best_kernel_name() == "portable", reason="only the portable kernel runs here")
def test_the_portable_kernel_writes_the_same_archive(model, monkeypatch):
    monkeypatch.setenv("SKIPCTS_KERNEL", best_kernel_name())
    data = DATA if model.paper else TEXT[:6000] + records(8, 400)
    archive = skipcts.compress(data, model=model)
    monkeypatch.setenv("SKIPCTS_KERNEL", "portable")
    assert skipcts.compress(data, model=model) == archive
    assert skipcts.decompress(archive) == data


def test_a_cut_payload_gives_a_true_start_and_no_more(model):
    payload, decode = encoded(model, DATA, NativeEncoder(9999))
    start = decode(NativeDecoder(payload[:-40], cut=True), len(DATA), None).data
    assert len(DATA) // 2 < len(start) < len(DATA)
    assert DATA.startswith(start)


@pytest.mark.parametrize("predictor", [SkipCTS, CTS, SkipCTW, CTW, D2CTW])
def test_any_predictor_can_be_range_coded(predictor):
    payload = coding.encode(predictor(256, depth=3), DATA)
    assert 8 * len(payload) < predictor(256, depth=3).log_loss(DATA).sum() + 100
    assert bytes(coding.decode(predictor(256, depth=3), payload, len(DATA)).tolist()) == DATA


class Echo:
    """A user's predictor: the symbol is probably its context."""

    def predict(self, context):
        return [20 if symbol == context else 1 for symbol in range(3)]

    def update(self, symbol, context):
        pass


def test_a_plain_python_predictor_can_be_range_coded():
    contexts = np.arange(300) % 3
    payload = coding.encode(Echo(), contexts, contexts)
    assert len(payload) <= 12
    assert (coding.decode(Echo(), payload, 300, contexts) == contexts).all()
    with pytest.raises(ValueError, match="a symbol must be from 0 to 2"):
        coding.encode(Echo(), [0, 3], [0, 0])


@pytest.mark.parametrize("scale", [5e-324, 1e-310, 1e-305, 8e306])
def test_weights_may_have_any_scale(scale):
    class Scaled(Echo):
        def predict(self, context):
            return np.array(super().predict(context)) * scale

    contexts = np.arange(300) % 3
    payload = coding.encode(Scaled(), contexts, contexts)
    assert len(payload) <= 12
    assert (coding.decode(Scaled(), payload, 300, contexts) == contexts).all()
