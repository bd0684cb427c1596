import pytest

import skipcts
from skipcts import SkipCTSError
from skipcts.coding._channels import NativeEncoder
from skipcts.coding.payload import decode_payload
from skipcts.engines._bytecode import ByteCode
from skipcts.engines._segments import COPY_TYPE, RAW_TYPE
from skipcts.engines.format1._segments import Format1Walk
from skipcts.engines.format1.catalogue import CATALOGUE
from skipcts.engines.skipmix import plan
from skipcts.engines.skipmix._model import Model
from skipcts.engines.skipmix.patterns import Variable, back, part
from skipcts.planning import fitting
from skipcts.planning._codes import fit_code, histogram
from skipcts.planning.levels import LEVELS
from tests.inputs import TEXT, noise, records, varied

SETTINGS = skipcts.configure(level=6)
DATA = TEXT[:3000]
KIND = plan.Kind(fit_code(histogram(DATA)), 1, 1, (back(1), back(2, 3)), 2)
DESIGN = LEVELS[6].design


def payload_of(kind=KIND, design=DESIGN):
    encoder = NativeEncoder(len(DATA) * 2)
    stored = plan.transfer(encoder, plan.Plan(design, (kind,)))
    table = SETTINGS.table_size(len(DATA))
    Format1Walk(Model(encoder, DATA, stored, table), [(0, len(DATA), 0)]).advance(len(DATA))
    return encoder.finish()


@pytest.mark.parametrize("width", [3, 4, 5, 7, 12, 31, 64, 100, 257, 1000, 2048, 4095, 4096])
def test_the_stride_of_records_is_found(width):
    fitted, _ = fitting.fit(records(width, max(30_000 // width, 24)), LEVELS[6])
    assert [kind.stride for kind in fitted.kinds] == [width]


def test_a_far_stride_is_put_to_use():
    data = records(1000, 60)
    assert len(skipcts.compress(data, level=6)) < 0.7 * len(skipcts.compress(data, model="cts"))


def test_data_that_changes_kind_gets_a_plan_for_each():
    fitted, segments = fitting.fit(varied(), LEVELS[6])
    assert {type for type, _, _ in segments} == {0, 1, RAW_TYPE, COPY_TYPE}
    assert fitted.kinds[1].stride == 24


@pytest.mark.parametrize("level", [1, 6, 9])
def test_a_repeated_random_block_is_stored_once(level):
    data = noise(1 << 20) * 16
    archive = skipcts.compress(data, level=level)
    assert len(archive) < 1_100_000
    assert skipcts.decompress(archive) == data


def test_each_level_is_smaller_than_the_one_before(calgary):
    files = [calgary("progc"), calgary("obj1"), calgary("paper1")]
    sizes = [sum(len(skipcts.compress(data, level=level)) for data in files) for level in LEVELS]
    assert sizes == sorted(set(sizes), reverse=True)


@pytest.mark.parametrize(("switching", "mixing"), [(True, True), (True, False)])
def test_designs_with_switching_round_trip(switching, mixing):
    payload = payload_of(design=DESIGN._replace(switching=switching, mixing=mixing))
    assert decode_payload(SETTINGS, payload, len(DATA)) == DATA


def test_a_pattern_outside_the_catalogue_is_spelled_out():
    pattern = back(3, 11) + part(Variable.ABOVE, 0xF0F0)
    assert pattern not in CATALOGUE
    payload = payload_of(KIND._replace(patterns=(pattern,), stride=61))
    assert decode_payload(SETTINGS, payload, len(DATA)) == DATA


def forged(*fields, kind=None):
    """A payload of a valid design, perhaps a valid kind, and then (value, bits) fields."""
    encoder = NativeEncoder(1000)
    if kind:
        plan.transfer(encoder, plan.Plan(DESIGN, (kind,)))
    else:
        plan._transfer_design(encoder, DESIGN)
        encoder.uniform(1, 4)
        ByteCode.transfer(encoder, KIND.code)
    for value, bits in (*fields, (0, 256)):
        encoder.uniform(value, bits)
    return encoder.finish()


@pytest.mark.parametrize(
    ("payload", "cause"),
    [
        (forged((63, 6)), "count of patterns"),
        (forged((0, 6), (126, 7)), "not in the catalogue"),
        (forged((0, 6), (127, 7), (1, 2), (31, 5)), "pattern variable"),
        (forged((0, 6), (0, 7), (15, 4)), "tuning number"),
        (forged((5, 4), (1, 1), kind=KIND), "unknown kind"),
        (forged((COPY_TYPE, 4), (1, 1), (0, 5), kind=KIND), "outside the block"),
        (forged((0, 4), (0, 1), (15, 5), (0, 15), kind=KIND), "outside the block"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_an_invalid_plan_is_a_clear_error(payload, cause):
    with pytest.raises(SkipCTSError, match=cause):
        decode_payload(SETTINGS, payload, len(DATA))


def test_a_byte_code_that_is_too_deep_is_a_clear_error():
    with pytest.raises(SkipCTSError, match="byte code"):
        ByteCode(list(range(40)), {(low, 40): low + 1 for low in range(39)})
