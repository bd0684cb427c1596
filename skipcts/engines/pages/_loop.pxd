# The loop of the page engine. In each round every part makes one step.
#
# While one part waits for its lines, the others work. Where the match has been reliable, a *gate*
# codes the byte with one bit and no step at all.

from libc.stdint cimport uint8_t, uint32_t

from skipcts.coding._odds cimport USES_BITS, learn_odds
from skipcts.coding._range_coder cimport Coder
from skipcts.contexts._variables cimport (CELL, MATCHES, OLDER, RECENT, WORD, follow, follow_recent,
                                          next_word)
from skipcts.engines.pages._coding cimport code_by_odds, code_leaf
from skipcts.engines.pages._lines cimport find_lines, hash_contexts, turn_page
from skipcts.engines.pages._match cimport follow_match, go_on
from skipcts.engines.pages._model cimport learn, predict
from skipcts.engines.pages._parts cimport take_over
from skipcts.engines.pages._state cimport (AGREEMENTS, GATE_BITS, NO_BYTE, NO_LEAF, PAGE, REFUTED,
                                           Gate, Learnt, Match, Page, Part, Shape, State, Step)
from skipcts.engines.pages._step cimport count_round


cdef enum:
    QUICK_VARIABLES = 1 << RECENT | 1 << OLDER | 1 << WORD | 1 << MATCHES


cdef inline Gate open_gate(const State* state, const Part* part, const Match* match) noexcept nogil:
    """Find how the match has fared after the same two bytes, with the same guess and column."""
    cdef Learnt* learnt = state.kind.learnt
    cdef uint32_t around = (<uint32_t>part.variables.values[<int>RECENT] << 16
                            ^ match.expected << 8 ^ <uint8_t>part.variables.values[<int>CELL])
    cdef uint8_t* run = learnt.gates + (around * 0x9E3779B1u >> 32 - GATE_BITS)
    cdef size_t grade = state.grades[run[0]], strength = match.trust.strength
    return Gate(run, &learnt.odds[grade][strength], &learnt.match_by_gate[grade][strength])


cdef inline void close_gate(const State* state, Gate gate, bint right) noexcept nogil:
    learn_odds(gate.odds, right)
    gate.run[0] = state.runs[right][gate.run[0]]


cdef inline void pass_byte(State* state, Part* part, uint32_t position,
                           uint8_t byte) noexcept nogil:
    state.seen[position] = byte
    if state.kind.wanted & ~<uint32_t>QUICK_VARIABLES:
        follow(&part.variables, state.seen, position + 1)
    else:
        follow_recent(&part.variables, byte)
        part.variables.values[<int>WORD] = next_word(&part.variables, byte)


cdef inline void start_byte(State* state, Coder* coder, Part* part, Match match, uint32_t position,
                            Shape shape) noexcept nogil:
    """Let the gate code what it can, and then ask for the lines of a byte that it cannot."""
    cdef Gate gate = open_gate(state, part, &match)
    cdef bint refuted = False
    while (gate.odds[0] >> USES_BITS < state.kind.sure and position < part.end
           and not coder.exhausted):
        if not code_by_odds(state, coder, position, gate.odds[0],
                            state.source[position] == match.expected, shape):
            gate.pull = &state.kind.learnt.match_by_gate[<int>REFUTED][match.trust.strength]
            refuted = True
            break
        close_gate(state, gate, True)
        pass_byte(state, part, position, match.expected)
        position += 1
        go_on(state, &match)
        gate = open_gate(state, part, &match)
    part.match, part.gate, part.position = match, gate, position
    part.hint = 2 * NO_BYTE + <uint8_t>match.expected if refuted else match.expected
    part.variables.values[<int>MATCHES] = <uint8_t>match.expected | match.trust.strength << 8
    hash_contexts(state, part, shape)


cdef inline void start_step(State* state, Part* part, Page* page, Step* step,
                            Shape shape) noexcept nogil:
    cdef Learnt* learnt = state.kind.learnt
    step.found = find_lines(state, part, shape)
    cdef size_t leaf = page.leaves[part.match.expected], later_page = min(part.page, 1u)
    cdef size_t last_leaf = state.lookup.last_leaves[shape.contexts - 1]
    cdef size_t agreement = (leaf != NO_LEAF) + (leaf == last_leaf)  # neither can be guessed
    cdef size_t by_found = later_page  # a tree's root may not know what the other nodes found
    if not shape.tree:
        by_found += (step.found * AGREEMENTS + agreement) * 2
    cdef uint8_t byte = part.variables.values[<int>RECENT]
    step.by_found, step.byte_row = learnt.by_found[by_found], 2 * byte + later_page
    step.earlier_row = 2 * <uint8_t>(part.variables.values[<int>RECENT] >> 8) + later_page
    step.bias, step.by_last_byte = &page.bias, &page.by_last_byte[part.number][byte]
    step.by_expected = page.by_expected + part.hint
    step.match_by_gate, step.match_by_found = part.gate.pull, learnt.match_by_found + by_found
    step.match_leaf = leaf


cdef inline void code_step(State* state, Coder* coder, Part* part, Shape shape) noexcept nogil:
    """It learns last, when the next step's lines have been asked for."""
    cdef Page* page = state.kind.pages + part.page
    cdef Step step
    cdef uint32_t position = part.position
    cdef Match match
    start_step(state, part, page, &step, shape)
    predict(state, &step, shape)
    code_leaf(state, coder, position, &step, page.leaves[state.source[position]] & 15, shape)
    cdef uint32_t target = page.targets[step.leaf]
    if target >= PAGE:
        turn_page(state, part, target - PAGE, shape)
    else:
        match = part.match
        close_gate(state, part.gate, target == match.expected)
        pass_byte(state, part, position, target)
        follow_match(state, &match, target == match.expected, position + 1, part.variables.values)
        start_byte(state, coder, part, match, position + 1, shape)
    learn(state, &step, shape)


cdef inline void code_bytes(State* state, Coder* coder, Shape shape) noexcept nogil:
    """The first part has the whole stretch to begin with, and the others are idle."""
    cdef Part* part = state.parts[0]
    cdef bint busy = True
    cdef int k
    start_byte(state, coder, part, part.match, part.position, shape)
    while busy and not coder.exhausted:
        busy = False
        count_round(state)
        for k in range(state.part_count):
            part = state.parts[k]
            if part.position < part.end:
                code_step(state, coder, part, shape)
                busy = True
            elif part.may_take_over and take_over(state, part):
                start_byte(state, coder, part, part.match, part.position, shape)
            if coder.exhausted:
                part.end += 1  # its last byte may be a guess, so it has not finished
                return
