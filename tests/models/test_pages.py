"""The page engine, against the decoder in plain Python and through the public interface."""

import io

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import skipcts
from skipcts.analysis import surprise
from skipcts.coding._channels import NativeDecoder, NativeEncoder
from skipcts.container.archive_file import ArchiveFile
from skipcts.container.reader import ArchiveReader
from skipcts.contexts.patterns import order
from skipcts.engines.kernels import best_kernel_name
from skipcts.engines.pages.pages import MAX_STEPS, PAGE, transfer_pages
from skipcts.engines.payload import decode_payload
from skipcts.format.fields import RecipeFields
from skipcts.planning.fit.page_codes import fit_pages, ordered_pages
from skipcts.units import KIB, MIB
from tests.container.forging import frames
from tests.decoder.archive import decode
from tests.inputs import noise, npy, pgm, prose, records
from tests.paged import cases, edited_repeats, paged

CASES = cases()
PAGES, CHECKED_SKIPMIX, TREES = 8, 9, 10
# The decoder in plain Python takes seconds over each.
PLAIN = "level-1 level-5 records-3 variables-16 grey-lean floats-rich wild-numbers parts primed"
PLAIN += " tree-skipcts tree-ctw tree-tuning-1 tree-root tree-grey tree-csv tree-parts tree-primed"


def first_block(archive):
    reader = ArchiveReader(ArchiveFile(io.BytesIO(archive)))
    reader.next_frame()
    return reader.next_frame()


@pytest.fixture(scope="module")
def text():
    return prose(MIB)


@pytest.mark.parametrize("name", CASES)
def test_it_round_trips(name):
    data, arguments = CASES[name]
    archive = paged(data, **arguments)
    assert first_block(archive).engine == (TREES if "model" in arguments else PAGES)
    assert skipcts.decompress(archive, dictionary=arguments.get("dictionary")) == data


@pytest.mark.skipif(best_kernel_name() == "portable", reason="this CPU has only one kernel")
@pytest.mark.parametrize("name", CASES)
def test_the_kernels_write_the_same_bytes(name, monkeypatch):
    data, arguments = CASES[name]
    monkeypatch.setenv("SKIPCTS_KERNEL", "avx2")
    archive = paged(data, **arguments)
    monkeypatch.setenv("SKIPCTS_KERNEL", "portable")
    assert paged(data, **arguments) == archive


@pytest.mark.parametrize("name", PLAIN.split())
def test_plain_python_decodes_it(name):
    data, arguments = CASES[name]
    assert decode(paged(data, **arguments), arguments.get("dictionary", b"")) == data


@pytest.mark.parametrize("level", range(1, 6))
def test_a_large_block_gets_it_and_a_small_one_does_not(text, level):
    archive = skipcts.compress(text, level=level)
    assert first_block(archive).engine == PAGES
    assert skipcts.decompress(archive) == text
    assert first_block(skipcts.compress(text[:9000], level=level)).engine != PAGES


def test_level_6_has_it_for_text_alone():
    text, binary = edited_repeats(4 * MIB, spacing=333), records(24, 2000) * 88
    assert first_block(skipcts.compress(text, level=6)).engine == PAGES
    assert first_block(skipcts.compress(binary, level=6)).engine == CHECKED_SKIPMIX


def test_numbers_whose_low_bits_are_no_noise_stay_with_skipmix():
    few = [byte**0.5 for byte in noise(30)]
    data = npy(b"<f8", "d", [few[byte % 30] for byte in noise(MIB // 8)])
    assert first_block(skipcts.compress(data, level=1)).engine == CHECKED_SKIPMIX


def test_a_block_of_short_repeats_stays_with_skipmix():
    assert first_block(skipcts.compress(edited_repeats(MIB), level=1)).engine == CHECKED_SKIPMIX


def test_a_picture_keeps_its_curve():
    data = pgm(1100, 1000)
    archive = skipcts.compress(data, level=1)
    assert first_block(archive).engine == PAGES
    assert len(archive) < 0.3 * len(data)
    assert skipcts.decompress(archive) == data


def test_threads_change_no_byte(text):
    model, data = skipcts.configure(level=1, block_size=MIB), text + text[::-1] + text[:999]
    assert len({skipcts.compress(data, model=model, threads=count) for count in (1, 3)}) == 1


def test_a_dictionary_primes_it():
    data, dictionary = prose(1500, seed=1), prose(9000)
    assert len(paged(data, dictionary=dictionary)) < 0.7 * len(paged(data))


@pytest.mark.parametrize("kind", ["text", "picture"])
def test_explain_accounts_for_every_byte(text, kind):
    data = text + noise(64 * KIB) if kind == "text" else pgm(1100, 1000)
    model = skipcts.configure(level=3)
    found, size = surprise.measure("name", data, model), len(skipcts.compress(data, model=model))
    assert len(found.costs) == len(data)
    assert sum(found.costs) / 8 == pytest.approx(size, rel=0.01)
    assert sum(share for _, share in found.patterns) == pytest.approx(1, abs=0.1)


@settings(max_examples=40)
@given(st.dictionaries(st.integers(0, 255), st.integers(1, 2**40), min_size=1))
@pytest.mark.parametrize("code_for", [fit_pages, ordered_pages])
def test_a_code_spells_each_byte_once_and_is_stored_whole(code_for, counts):
    pages = code_for([counts.get(byte, 0) for byte in range(256)], bytes(range(256)))

    def bytes_under(page, steps):
        assert steps <= MAX_STEPS
        for leaf in pages[page]:
            if leaf is not None:
                yield from bytes_under(leaf - PAGE, steps + 1) if leaf >= PAGE else [leaf]

    assert sorted(bytes_under(0, 1)) == sorted(counts)
    encoder, alphabet = NativeEncoder(4096), bytes(reversed(range(256)))
    transfer_pages(RecipeFields(encoder), pages, alphabet)
    assert transfer_pages(RecipeFields(NativeDecoder(encoder.finish())), (), alphabet) == pages


@pytest.mark.parametrize(
    "name", ["parts", "csv-rich", "floats-lean", "variables-8", "tree-csv", "tree-grey"]
)
def test_a_damaged_payload_gives_an_error_or_bytes_and_never_a_crash(name):
    data, arguments = CASES[name]
    archive = paged(data, **arguments)
    block = first_block(archive)
    payload, outcomes = frames(archive)[1][-block.payload_size :], set()
    for place in range(0, min(len(payload), 240), 3):
        damaged = payload[:place] + noise(len(payload) - place, place)
        try:
            body = decode_payload(
                block.engine, block.table, NativeDecoder(damaged), len(data), None
            )
            outcomes.add(len(body.data) <= len(data))
        except skipcts.SkipCTSError:
            outcomes.add("refused")
    assert outcomes == {True, "refused"}


@pytest.mark.parametrize("name", ["parts", "tree-parts", "grey-lean", "tree-skipcts"])
def test_a_cut_payload_gives_a_true_start_that_grows_with_it(name):
    data, arguments = CASES[name]
    archive = paged(data, **arguments)
    block = first_block(archive)
    payload, sizes = frames(archive)[1][-block.payload_size :], []
    for cut in range(len(payload) // 2, len(payload) - 8, len(payload) // 40 + 1):
        channel = NativeDecoder(payload[:cut], cut=True)
        start = decode_payload(block.engine, block.table, channel, len(data), None).data
        assert data.startswith(start)
        sizes.append(len(start))
    assert sizes == sorted(sizes)
    assert sizes[-1] > len(data) // 10


@pytest.mark.parametrize("contexts", range(1, 9))
@pytest.mark.parametrize("level", [1, 5])
def test_each_count_of_contexts_is_coded_as_the_format_says(level, contexts):
    data = prose(400)
    archive = paged(data, level=level, patterns=tuple(map(order, range(1, contexts + 1))))
    assert decode(archive) == data
