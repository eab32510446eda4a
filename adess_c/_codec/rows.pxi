# A caller's array of any shape, strides and number type, read a row at a time.

cdef struct Rows:
    Py_buffer buffer
    int kind          # NumPy's
    bint contiguous
    Py_ssize_t count, width


cdef int open_rows(Rows *rows, object array, int flags) except -1:
    """The caller releases `rows.buffer`."""
    PyObject_GetBuffer(array, &rows.buffer, flags | PyBUF_RECORDS_RO)
    cdef const char *code = rows.buffer.format + (rows.buffer.format[0] in b"@=^<")
    cdef int axis
    if not rows.buffer.ndim or code[0] not in b"?bBhHiIlLqQfd":
        raise TypeError("the kernels take arrays of native numbers")
    rows.kind = c"f" if code[0] in b"fd" else c"i" if code[0] in b"bhilq" else c"u"
    rows.contiguous = PyBuffer_IsContiguous(&rows.buffer, c"C")
    rows.count, rows.width = 1, rows.buffer.shape[rows.buffer.ndim - 1]
    for axis in range(rows.buffer.ndim - 1):
        rows.count *= rows.buffer.shape[axis]
    return 0


cdef inline char *row_at(const Rows *rows, Py_ssize_t row) noexcept nogil:
    cdef char *place = <char *>rows.buffer.buf
    cdef int axis
    if rows.contiguous:
        return place + row * rows.width * rows.buffer.itemsize
    for axis in range(rows.buffer.ndim - 2, -1, -1):
        place += row % rows.buffer.shape[axis] * rows.buffer.strides[axis]
        row //= rows.buffer.shape[axis]
    return place


cdef inline bint holds(const Rows *rows, int kind, Py_ssize_t size) noexcept nogil:
    """Whether the rows are, as they lie, a C array of this type."""
    return (
        rows.contiguous and rows.kind == kind and rows.buffer.itemsize == size
        and <uintptr_t>rows.buffer.buf % size == 0
    )


cdef inline void cast_row(
    const converters *convert, const Rows *rows, Py_ssize_t row, int16_t sentinel, int16_t *target
) noexcept nogil:
    cdef Py_ssize_t stride = rows.buffer.strides[rows.buffer.ndim - 1]
    convert.cast(row_at(rows, row), stride, rows.kind, rows.buffer.itemsize, rows.width, sentinel, target)


cdef inline const uint8_t *byte_row(
    const converters *convert, const Rows *rows, Py_ssize_t row, uint8_t *scratch
) noexcept nogil:
    """A row as bytes, or NULL if a value is not one. `scratch` has three bytes for each."""
    cdef int16_t *wide = <int16_t *>scratch
    cdef Py_ssize_t width = rows.width, i
    cdef uint8_t *narrow = scratch + 2 * width
    cdef int16_t seen = 0
    if holds(rows, c"u", 1):
        return <uint8_t *>row_at(rows, row)
    cast_row(convert, rows, row, -1, wide)
    for i in range(width):
        seen |= wide[i]
        narrow[i] = <uint8_t>wide[i]
    return NULL if seen >> 8 else narrow


def small_ints(list values not None):
    """A list of ints as int16, faster than NumPy reads it; None if it holds anything else."""
    cdef bytearray data = bytearray(2 * len(values))
    cdef int16_t *target = <int16_t *><char *>data
    cdef int overflow
    cdef long number
    for value in values:
        if type(value) is not int:
            return None
        number = PyLong_AsLongAndOverflow(value, &overflow)
        if overflow or number != <int16_t>number:
            return None
        target[0] = number
        target += 1
    return data
