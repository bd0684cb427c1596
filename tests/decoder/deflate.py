"""Rebuilds a deflate stream from its contents and the notes."""

from collections import Counter

from tests.decoder.huffman import lengths_for
from tests.decoder.matcher import Matcher, Settings

STORED, FIXED, DYNAMIC = range(3)
FIXED_LENGTHS = [8] * 144 + [9] * 112 + [7] * 24 + [8] * 8, [5] * 32
RUN_ORDER = [16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15]
RUNS = {16: (3, 2), 17: (3, 3), 18: (11, 7)}  # each one's least size, and its plain bits


class Writer:
    def __init__(self, first_bit=0):
        self.bits = [0] * first_bit

    def put(self, value, count):
        self.bits += [value >> place & 1 for place in range(count)]

    def pad(self, value):
        self.put(value, -len(self.bits) % 8)

    def spell(self, code, symbol, value=0, count=0):
        self.bits += code[symbol]
        self.put(value, count)

    def stored(self, contents, padding):
        self.pad(padding)
        self.put(len(contents), 16)
        self.put(~len(contents), 16)
        for byte in contents:
            self.put(byte, 8)

    def head(self, lengths, runs, run_lengths, run_count):
        self.put(len(lengths[0]) - 257, 5)
        self.put(len(lengths[1]) - 1, 5)
        self.put(run_count - 4, 4)
        for symbol in RUN_ORDER[:run_count]:
            self.put(run_lengths[symbol], 3)
        code = words_of(run_lengths)
        for symbol, size in runs:
            least, bits = RUNS.get(symbol, (1, 0))
            self.spell(code, symbol, size - least, bits)

    def symbols(self, spellings, lengths):
        codes = list(map(words_of, lengths))
        for code, *spelling in spellings:
            self.spell(codes[code], *spelling)

    def result(self):
        groups = (self.bits[start : start + 8] for start in range(0, len(self.bits), 8))
        return bytes(sum(bit << place for place, bit in enumerate(group)) for group in groups)


def words_of(lengths):
    words, word = {}, 0
    for length in range(1, 16):
        word *= 2
        for symbol in (symbol for symbol, own in enumerate(lengths) if own == length):
            words[symbol] = [word >> place & 1 for place in reversed(range(length))]
            word += 1
    return words


def spelt(value, in_octave):
    bits = max(value.bit_length() - 1 - in_octave, 0)
    return (bits << in_octave) + (value >> bits), value % 2**bits, bits


def spellings_of(token, byte):
    """Each is the number of a code, a symbol, and any plain bits with their count."""
    length, distance = token
    if length == 1:
        return [(0, byte)]
    symbol, *rest = (28,) if length == 258 else spelt(length - 3, 2)
    return [(0, 257 + symbol, *rest), (1, *spelt(distance - 1, 1))]


def read_lengths(notes, name, guesses):
    if notes.bit(name, "all right"):
        return guesses
    lengths, right = [], 1
    for guess in guesses:
        if right := notes.bit(name, "right", guess, right):
            lengths.append(guess)
        else:
            sign = 1 if notes.bit(name, "longer", guess) else -1
            lengths.append(guess + sign * (1 + notes.number(name, "difference")))
    return lengths


def usual_run(lengths, start):
    """Within one of the two codes."""
    code = lengths[0] if start < len(lengths[0]) else lengths[1]
    start -= 0 if start < len(lengths[0]) else len(lengths[0])
    size = next(
        (n for n, each in enumerate(code[start:]) if each != code[start]), len(code) - start
    )
    if size >= 3 and code[start] == 0:
        return (17, size) if size < 11 else (18, min(size, 138))
    if size >= 3 and start and code[start - 1] == code[start]:
        return 16, min(size, 6)
    return code[start], 1


def read_runs(notes, lengths):
    are_usual, both, runs, start = notes.bit("usual runs"), lengths[0] + lengths[1], [], 0
    while start < len(both):
        symbol, size = usual_run(lengths, start)
        if not (are_usual or notes.bit("usual run", symbol in RUNS)):
            sort = notes.number("run symbol", max(symbol - 15, 0))
            symbol, size = 15 + sort if sort else both[start], 1
            if sort:
                size = RUNS[symbol][0] + notes.number("run size", sort)
        runs.append((symbol, size))
        start += size
    return runs


def used(lengths, least=0):
    return max(least, *(place + 1 for place, length in enumerate(lengths) if length))


def read_codes(notes, writer, spellings):
    """Write a dynamic block's head, and return the lengths of its two codes."""
    guesses = []
    for code, symbols in enumerate((288, 32)):
        counts = Counter(symbol for own, symbol, *_ in spellings if own == code)
        lengths = lengths_for(counts, symbols, 15)
        guesses.append(lengths[: notes.guess(("count", code), used(lengths))])
    both = read_lengths(notes, "lengths", guesses[0] + guesses[1])
    lengths = both[: len(guesses[0])], both[len(guesses[0]) :]
    runs = read_runs(notes, lengths)
    guess = lengths_for(Counter(symbol for symbol, _ in runs), 19, 7)
    run_lengths = read_lengths(notes, "run lengths", guess)
    count = notes.guess("run count", used([run_lengths[each] for each in RUN_ORDER], 4))
    writer.head(lengths, runs, run_lengths, count)
    return lengths


def rebuild(contents, numbers, notes):
    place, first_bit, *settings = numbers
    matcher, writer = Matcher(contents, Settings(*settings), notes), Writer(first_bit)
    kind, tokens, stored, has_begun, is_last = DYNAMIC, 16383, 0, False, False
    while not is_last:
        is_last, has_begun = notes.bit("is last", has_begun), True
        writer.put(notes.bit("is final", is_last), 1)
        writer.put(kind := notes.number("type", kind), 2)
        if kind == STORED:
            padding = notes.guess("padding", 0)
            stored = len(contents) - place if is_last else notes.guess("stored size", stored)
            writer.stored(contents[place : place + stored], padding)
            matcher.pass_stored(place, stored)
            place += stored
            continue
        tokens, spellings = len(contents) if is_last else notes.guess("tokens", tokens), []
        for _ in range(tokens):
            if place < len(contents):
                token = matcher.token(place)
                spellings += spellings_of(token, contents[place])
                place += token[0]
        spellings.append((0, 256))
        lengths = read_codes(notes, writer, spellings) if kind == DYNAMIC else FIXED_LENGTHS
        writer.symbols(spellings, lengths)
    writer.pad(notes.guess("padding", 0))
    return writer.result()[1 if first_bit else 0 :]
