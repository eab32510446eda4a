"""Casts to the types that the kernels take, in one pass and without changing any value unnoticed."""

from libc.stdint cimport int8_t, int16_t, int32_t, int64_t, uint8_t, uint16_t, uint32_t, uint64_t

ctypedef fused Wide:
    int8_t
    int16_t
    int32_t
    int64_t
    uint8_t
    uint16_t
    uint32_t
    uint64_t
    float
    double

ctypedef fused Narrow:
    uint8_t
    int16_t


cdef inline bint fits(Wide value, Narrow cast) noexcept nogil:
    if Wide is uint32_t or Wide is uint64_t:
        return (value == <Wide>cast) & (value < 32768)
    else:
        return value == cast


def narrow(const Wide[::1] source, Narrow[::1] target, Narrow stand_in):
    """Copies the values, with `stand_in` for each that the target cannot hold. Returns whether all fit."""
    cdef Py_ssize_t count = min(source.shape[0], target.shape[0]), i
    cdef const Wide *values = &source[0] if count else NULL
    cdef Narrow *casts = &target[0] if count else NULL
    cdef Wide value
    cdef Narrow cast
    cdef bint whole = True
    with nogil:
        for i in range(count):
            value = values[i]
            if Wide is float or Wide is double:
                cast = <Narrow><int32_t>(value if -32768 <= value <= 32767 else 0)
            else:
                cast = <Narrow>value
            casts[i] = cast if fits(value, cast) else stand_in
            whole &= fits(value, cast)
    return whole


def from_list(list values not None, Narrow[::1] target):
    """Copies a list of ints faster than NumPy does. Returns False if it holds anything else."""
    cdef Py_ssize_t i
    cdef int64_t number
    if len(values) != target.shape[0]:
        return False
    for i in range(target.shape[0]):
        value = values[i]
        if type(value) is not int:
            return False
        try:
            number = value
        except OverflowError:
            return False
        target[i] = <Narrow>number
        if target[i] != number:
            return False
    return True
