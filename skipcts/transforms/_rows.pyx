"""The filters of a PNG file's rows. A row is the number of its filter, and then its errors."""

from libc.stdint cimport uint8_t


cdef enum:
    NONE
    LEFT
    UP
    AVERAGE
    PAETH


cdef inline int predicted(int filter, const uint8_t* row, const uint8_t* above, size_t at,
                          size_t pixel) noexcept nogil:
    cdef int left = row[at - pixel] if at >= pixel else 0, up = above[at]
    if filter != PAETH:
        return 0 if filter == NONE else left if filter == LEFT else (
            up if filter == UP else (left + up) // 2)
    cdef int corner = above[at - pixel] if at >= pixel else 0
    cdef int to_left = abs(up - corner), to_up = abs(left - corner)
    cdef int to_corner = abs(left + up - 2 * corner)
    if to_left <= to_up and to_left <= to_corner:
        return left
    return up if to_up <= to_corner else corner


def unfilter(const uint8_t[::1] rows not None, bytes above not None, size_t pixel, size_t width):
    """`above`, which is a row or nothing, and then the pixels; and each row's filter.

    It stops before a row that is cut or has no valid filter.
    """
    if not (0 < pixel <= width and len(above) in (0, width)):
        raise ValueError("the rows' shape is impossible")
    cdef size_t at, number, count = rows.shape[0] // (width + 1)
    cdef const uint8_t* errors
    cdef uint8_t* row
    pixels, filters = bytearray((count + 1) * width), []
    pixels[:len(above)] = above
    for number in range(count):
        errors, row = &rows[number * (width + 1)], <uint8_t*><char*>pixels + (number + 1) * width
        if errors[0] > PAETH:
            break
        filters.append(errors[0])
        for at in range(width):
            row[at] = errors[1 + at] + predicted(errors[0], row, row - width, at, pixel)
    return bytes(memoryview(pixels)[width - len(above):(len(filters) + 1) * width]), filters


def refilter(bytes pixels not None, bint has_above, size_t pixel, filters):
    """The rows. If it `has_above`, the first row of the pixels only predicts the second."""
    cdef size_t at, width, number = 0, first = 1 if has_above else 0
    cdef const uint8_t* row
    cdef const uint8_t* above
    cdef uint8_t* errors
    cdef int filter
    if not filters or len(pixels) % (first + len(filters)) or max(filters) > PAETH or not pixel:
        raise ValueError("the rows' shape is impossible")
    width = len(pixels) // (first + len(filters))
    rows, zeros = bytearray(len(filters) * (width + 1)), bytes(width)
    for filter in filters:
        errors = <uint8_t*><char*>rows + number * (width + 1)
        row = <uint8_t*><char*>pixels + (first + number) * width
        above = row - width if first + number else <uint8_t*><char*>zeros
        errors[0] = filter
        for at in range(width):
            errors[1 + at] = row[at] - predicted(filter, row, above, at, pixel)
        number += 1
    return bytes(rows)
