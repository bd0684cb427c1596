"""Finds text in UTF-16 and UTF-32, with or without a mark, by the looks of its characters."""

from libc.stdint cimport uint8_t, uint32_t
from libc.string cimport memchr

from skipcts.native._signals cimport heed_signals
from skipcts.transforms._words cimport load


cdef enum:
    # Between probes. It doubles with each that finds nothing.
    LEAST_SPACING = 256
    MOST_SPACING = 4096
    PROBE = 2048  # bytes that are read in each form, where the first of them have a zero
    FIRST_BYTES = 256
    # What a character says for the text. Any two bytes of other text look like a Chinese one, so
    # those say nothing for it. The text ends where the sum was highest.
    FAMILIAR = 128
    PLAUSIBLE = -1
    UNLIKELY = -256
    PATIENCE = 1024  # how far the sum may fall
    IMPOSSIBLE = -2 * PATIENCE
    LEAST_SCORE = 12 * FAMILIAR  # of a probe, times the width
    LONGEST_WORD = 128  # on average, with its break
    DISGUISE_SPACING = 24  # characters for each that looks like narrow text, at least
    ODDITY_SPACING = 24  # characters for each unlikely one, at least


cdef struct Form:
    int width
    bint big_endian


cdef struct Reach:
    Py_ssize_t characters
    Py_ssize_t breaks
    Py_ssize_t oddities
    Py_ssize_t disguised  # characters that look like narrow text


cdef inline bint is_break(uint32_t code) noexcept nogil:
    """White space, and the commas and full stops of the West and the East."""
    return code in (9, 10, 13, 32, 44, 59, 0x85, 0x2028, 0x3000, 0x3001, 0x3002, 0xFF0C)


cdef inline bint hides_break(uint32_t code) noexcept nogil:
    """A space before a letter is the commonest pair in narrow text, and a rare character."""
    if not 0x2000 < code <= 0xFFFF:
        return False
    return (code >> 8 == 32 and code & 0xFF >= 0x41) or (code & 0xFF == 32 and code >> 8 >= 0x41)


cdef inline int worth(uint32_t code) noexcept nogil:
    if code > 0x10FFFF:
        return IMPOSSIBLE
    if 32 <= code < 127 or is_break(code):
        return FAMILIAR
    if code < 0xA0 or 0xE000 <= code < 0xF900 or 0xFFF0 <= code <= 0xFFFF or code >= 0x30000:
        return UNLIKELY
    if 0x3400 <= code < 0x4E00 or 0xA000 <= code < 0xAC00:  # rare, but narrow capitals read so
        return UNLIKELY
    return PLAUSIBLE


cdef int probe(const uint8_t* data, Py_ssize_t size, Form form) noexcept nogil:
    """Read in the wrong order and a byte off, text keeps many familiar letters but few breaks."""
    cdef int score = 0
    cdef uint32_t code
    cdef Py_ssize_t i
    for i in range(size // form.width):
        code = load(data + i * form.width, form.width, form.big_endian)
        score += 2 * FAMILIAR if is_break(code) else worth(code)
        if score <= 2 * UNLIKELY:
            break
    return score


cdef Reach reach(const uint8_t* first, Py_ssize_t most, int step, Form form) noexcept nogil:
    """How far the text goes from its character at `first`, by steps of so many bytes."""
    cdef Reach best = Reach(0, 0, 0, 0)
    cdef Py_ssize_t i, breaks = 0, oddities = 0, disguised = 0, fallen = 0
    cdef uint32_t code
    for i in range(most):
        code = load(first + i * step, form.width, form.big_endian)
        breaks += is_break(code)
        oddities += worth(code) == UNLIKELY
        disguised += hides_break(code)
        fallen = max(fallen - worth(code), 0)
        if fallen >= PATIENCE:
            break
        if fallen == 0 or (i == most - 1 and fallen < -UNLIKELY):
            best = Reach(i + 1, breaks, oddities, disguised)
    return best


cdef bint is_text(Reach run) noexcept:
    return (LONGEST_WORD * run.breaks >= run.characters
            > max(ODDITY_SPACING * run.oddities, DISGUISE_SPACING * run.disguised))


def wide_texts(const uint8_t[::1] data not None, Py_ssize_t start, Py_ssize_t end):
    """Within a range, the start, end, width and order of each."""
    cdef Py_ssize_t at = start, first = 0, spacing = LEAST_SPACING, size, place
    cdef Form form, best_form = Form(2, False)
    cdef Reach before, after
    cdef int score, best, number
    cdef size_t work = 0
    if not 0 <= start <= end <= data.shape[0]:
        raise ValueError("the range is outside the data")
    found = []
    while at + 8 <= end:
        size, best = min(<int>PROBE, end - at - 3), LEAST_SCORE
        for number in range(4 if memchr(&data[at], 0, min(size, <int>FIRST_BYTES)) else 0):
            form = Form(2 + 2 * (number // 2), number % 2)
            for place in range(at, at + form.width):
                score = form.width * probe(&data[place], size, form)
                # Shifted by a byte, ASCII reads as well in the other order. So ties go to the grid.
                if place % form.width == 0:
                    score += 2 * form.width * FAMILIAR
                if score > best:
                    best, best_form, first = score, form, place
        at, spacing = at + spacing, min(2 * spacing, <int>MOST_SPACING)
        if best > LEAST_SCORE:
            form = best_form
            with nogil:
                after = reach(&data[first], (end - first) // form.width, form.width, form)
                before = reach(&data[0] + first - form.width, (first - start) // form.width,
                               -form.width, form)
                heed_signals(&work, after.characters)
            start = first + form.width * after.characters
            at = max(at, start)
            size = before.characters + after.characters
            if is_text(Reach(size, before.breaks + after.breaks, before.oddities + after.oddities,
                             before.disguised + after.disguised)):
                found.append((start - form.width * size, start, form.width, form.big_endian))
                at, spacing = start + <int>LEAST_SPACING, LEAST_SPACING
    return found
