# Guesses how a 32-bit word of the old version changes, if it is an address.
#
# The echoes say how far each part of the old version has moved, and so where an address into that
# part now points. What they do not tell is remembered from the words that changed before.

from libc.stdint cimport int32_t, uint32_t, uint64_t

from skipcts.native._table cimport bucket_of, extend_hash


# A word may be an *address* from the start of the file, or the distance to a *target* from its own
# end, as in x86's calls and jumps.
cdef enum Guess:
    SAME_TARGET    # the target moves as it did before
    MOVED_TARGET   # or as its echo does
    SAME_ADDRESS
    MOVED_ADDRESS
    MOVED_BRANCH   # ARM64's B and BL count words from their own start
    NEAR_TARGET    # the target moves as one near it did
    # The rest are consulted only once the word is known to change.
    NEAR_ADDRESS
    FAR_ADDRESS
    LAST_CHANGE
    GUESSES


cdef enum:
    WORD = 4
    MEMOS = 1 << 16
    # Targets or addresses are near each other if only so many low bits differ.
    NEAR_TARGET_BITS = 10
    NEAR_ADDRESS_BITS = 8
    FAR_ADDRESS_BITS = 16


cdef struct Place:
    # A part of the old version, and how much further on it lies in the new one, modulo 2^32.
    uint32_t start
    uint32_t end
    uint32_t shift


cdef struct Memo:
    uint32_t check
    uint32_t value


cdef struct Addresses:
    Place* places  # in order of their starts
    uint32_t place_count
    uint32_t size  # of the old version
    Place echo  # the one that is being coded
    Memo memos[MEMOS]
    uint32_t last_change
    # For the word at hand:
    uint32_t guesses[<int>GUESSES]  # what each adds to it
    uint32_t made  # a bit for each guess that there is
    uint32_t echoed  # a bit for each guess that comes from an echo which holds the place


cdef inline bint has_guess(const Addresses* addresses, int guess) noexcept nogil:
    return addresses.made >> guess & 1


cdef inline bint foresees_change(const Addresses* addresses, int guess) noexcept nogil:
    return has_guess(addresses, guess) and addresses.guesses[guess] != 0


cdef inline bint is_within(const Place* place, uint32_t position) noexcept nogil:
    return place.start <= position < place.end


cdef inline bint is_branch(uint32_t word) noexcept nogil:
    return word >> 26 & 0b11111 == 0b00101


cdef inline uint32_t target_of(uint32_t word, uint32_t source) noexcept nogil:
    return source + WORD + word


cdef inline void offer(Addresses* addresses, Guess guess, uint32_t change) noexcept nogil:
    addresses.guesses[<int>guess] = change
    addresses.made |= 1u << guess


cdef inline uint32_t shift_of(Addresses* addresses, Guess guess, uint32_t position) noexcept nogil:
    """That of the echo at hand if it holds the position, or else of the last place before it."""
    cdef const Place* place = &addresses.echo
    cdef uint32_t count = addresses.place_count, half
    if count and not is_within(place, position):
        place = addresses.places
        while count > 1:
            half = count // 2
            place += half if place[half].start <= position else 0
            count -= half
    if is_within(place, position):
        addresses.echoed |= 1u << guess
    return place.shift


cdef inline uint64_t memo_hash(Guess guess, uint32_t key) noexcept nogil:
    return extend_hash(<uint64_t>guess << 32, key)


cdef inline void recall(Addresses* addresses, Guess guess, uint32_t key,
                        uint32_t own_shift) noexcept nogil:
    cdef uint64_t hash = memo_hash(guess, key)
    cdef Memo memo = addresses.memos[bucket_of(hash, MEMOS)]
    if memo.check == <uint32_t>hash | 1:
        offer(addresses, guess, memo.value - own_shift)


cdef inline void memorise(Addresses* addresses, Guess guess, uint32_t key,
                          uint32_t value) noexcept nogil:
    cdef uint64_t hash = memo_hash(guess, key)
    addresses.memos[bucket_of(hash, MEMOS)] = Memo(<uint32_t>hash | 1, value)


cdef inline void guess_first(Addresses* addresses, uint32_t word, uint32_t source) noexcept nogil:
    """For the old word at `source`, make the guesses that help to tell whether it changes."""
    cdef uint32_t target = target_of(word, source), own_shift = addresses.echo.shift, change
    recall(addresses, SAME_ADDRESS, word, 0)
    if target < addresses.size:
        recall(addresses, SAME_TARGET, target, own_shift)
        recall(addresses, NEAR_TARGET, target >> NEAR_TARGET_BITS, own_shift)
        offer(addresses, MOVED_TARGET, shift_of(addresses, MOVED_TARGET, target) - own_shift)
    if word < addresses.size:
        offer(addresses, MOVED_ADDRESS, shift_of(addresses, MOVED_ADDRESS, word))
    if is_branch(word) and source % WORD == 0:
        target = source + (<int32_t>(word << 6) >> 4)  # the low 26 bits, with their sign, times 4
        if target < addresses.size:
            change = shift_of(addresses, MOVED_BRANCH, target) - own_shift
            offer(addresses, MOVED_BRANCH, <int32_t>change >> 2)


cdef inline void guess_further(Addresses* addresses, uint32_t word) noexcept nogil:
    recall(addresses, NEAR_ADDRESS, word >> NEAR_ADDRESS_BITS, 0)
    recall(addresses, FAR_ADDRESS, word >> FAR_ADDRESS_BITS, 0)
    offer(addresses, LAST_CHANGE, addresses.last_change)


cdef inline uint32_t outlook(const Addresses* addresses) noexcept nogil:
    """A digit for each of the first guesses: 0 if there is none, 1 for no change, 2 for one."""
    cdef uint32_t digits = 0
    cdef int guess
    for guess in range(NEAR_ADDRESS):
        digits *= 3
        if has_guess(addresses, guess):
            digits += 2 if addresses.guesses[guess] else 1
    return digits


cdef inline uint32_t agreeing(const Addresses* addresses, uint32_t change) noexcept nogil:
    """A bit for each guess of this change."""
    cdef uint32_t bits = 0
    cdef int guess
    for guess in range(GUESSES):
        if addresses.guesses[guess] == change:
            bits |= 1u << guess
    return bits & addresses.made


cdef inline void learn_change(Addresses* addresses, uint32_t word, uint32_t source,
                              uint32_t change) noexcept nogil:
    cdef uint32_t target = target_of(word, source), shift = change + addresses.echo.shift
    addresses.last_change = change
    memorise(addresses, SAME_ADDRESS, word, change)
    memorise(addresses, NEAR_ADDRESS, word >> NEAR_ADDRESS_BITS, change)
    memorise(addresses, FAR_ADDRESS, word >> FAR_ADDRESS_BITS, change)
    if target < addresses.size:
        memorise(addresses, SAME_TARGET, target, shift)
        memorise(addresses, NEAR_TARGET, target >> NEAR_TARGET_BITS, shift)
