import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from skipcts import SkipCTSError, coding
from skipcts.coding._channels import NativeDecoder, NativeEncoder
from skipcts.coding.payload import code_block, decode_payload, encode_payload
from skipcts.coding.reference import ConstrictionDecoder, ConstrictionEncoder
from skipcts.engines._segments import Walk
from skipcts.models import CTS, CTW, D2CTW, SkipCTS, SkipCTW
from tests.inputs import TEXT, records

DATA = TEXT[:900] + records(8, 40)
WIDTHS = st.integers(1, 2**24 - 1) | st.sampled_from([1, 2, 2**24 - 2, 2**24 - 1])


@given(st.lists(st.tuples(st.integers(0, 1), WIDTHS, st.integers(0, 2**16 - 1)), max_size=200))
def test_the_two_coders_write_the_same_words(steps):
    def run(channel):
        return [(channel.bit(bit, width), channel.uniform(n, 16)) for bit, width, n in steps]

    native, reference = NativeEncoder(2000), ConstrictionEncoder()
    run(native), run(reference)
    payload = native.finish()
    assert payload == reference.finish()
    assert run(NativeDecoder(payload)) == [(bit, number) for bit, _, number in steps]


def test_each_coder_decodes_the_other_for_every_model(model):
    encoder, restored = ConstrictionEncoder(), bytearray(len(DATA))
    code_block(model, encoder, DATA)
    payload = encode_payload(model, DATA)
    assert encoder.finish() == payload
    code_block(model, ConstrictionDecoder(payload), restored)
    assert restored == DATA == decode_payload(model, encoder.finish(), len(DATA))


def test_the_portable_kernel_writes_the_same_payload(model, monkeypatch):
    data = DATA if getattr(model, "paper", False) else TEXT[:6000] + records(8, 400)
    payload = encode_payload(model, data)
    monkeypatch.setenv("SKIPCTS_KERNEL", "portable")
    assert encode_payload(model, data) == payload
    assert decode_payload(model, payload, len(data)) == data


def test_a_decoder_stops_when_its_payload_runs_out(model):
    payload = encode_payload(model, DATA)[:-40]
    engine = model.engine(NativeDecoder(payload), bytearray(len(DATA)))
    engine = engine if isinstance(engine, Walk) else Walk(engine)
    engine.advance(len(DATA))
    assert engine.position < len(DATA)
    with pytest.raises(SkipCTSError, match="runs out"):
        decode_payload(model, payload, len(DATA))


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
