# Remembers what a table's buckets held, so that changes can be undone at a cost that depends on
# how many there were, and not on the table's size.

from libc.stdint cimport uint8_t, uint32_t, uint64_t

from skipcts.native._table cimport Line, Table, bucket_of


cdef struct SavedBucket:
    uint32_t number
    Line lines[2]


cdef struct Journal:
    uint8_t* is_saved  # a bit for each bucket
    SavedBucket* saved  # with room for them all
    uint32_t count


cdef inline void save_bucket(Journal* journal, const Table* table, uint64_t hash) noexcept nogil:
    cdef uint32_t number = bucket_of(hash, table.buckets)
    cdef SavedBucket* saved = journal.saved + journal.count
    if not journal.is_saved[number // 8] >> number % 8 & 1:
        journal.is_saved[number // 8] |= 1 << number % 8
        saved.number, journal.count = number, journal.count + 1
        saved.lines[0] = table.lines[2 * <size_t>number]
        saved.lines[1] = table.lines[2 * <size_t>number + 1]


cdef inline void restore_buckets(Journal* journal, const Table* table) noexcept nogil:
    cdef const SavedBucket* saved
    while journal.count:
        journal.count -= 1
        saved = journal.saved + journal.count
        journal.is_saved[saved.number // 8] = 0
        table.lines[2 * <size_t>saved.number] = saved.lines[0]
        table.lines[2 * <size_t>saved.number + 1] = saved.lines[1]
