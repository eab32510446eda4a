# Encoding and decoding of quasi-cyclic LDPC codes.

from libc.stdint cimport int16_t, int32_t, uint8_t, uint16_t


cdef extern from "link/_kernels/link.h" nogil:
    enum: LDPC_COLUMNS

    ctypedef struct ldpc_decoder:
        size_t n, checks, edges
        const int16_t *shifts
        const uint8_t *degrees
        const uint16_t *variables
        int iterations, flooding, min_sum
        float scale

    void ldpc_encode(const int16_t *shifts, size_t layers, size_t z, const uint8_t *info, size_t frames,
                     uint8_t *words)
    size_t ldpc_work_size(const ldpc_decoder *d)
    void ldpc_decode(int backend, const ldpc_decoder *d, const float *llrs, size_t frames, uint8_t *bits,
                     int32_t *used, uint8_t *work)


def encode_words(const int16_t[:, ::1] shifts, const uint8_t[:, ::1] info, uint8_t[:, ::1] words):
    """Fill `words` with each frame of `info` and its parity."""
    if info.shape[0]:
        with nogil:
            ldpc_encode(&shifts[0, 0], shifts.shape[0], words.shape[1] // LDPC_COLUMNS, &info[0, 0],
                        info.shape[0], &words[0, 0])


def decode_llrs(int backend, const int16_t[:, ::1] shifts, const uint8_t[::1] degrees,
                const uint16_t[::1] variables, int iterations, bint flooding, bint min_sum, float scale,
                const float[:, ::1] llrs, uint8_t[:, ::1] bits, int32_t[::1] used):
    """Fill `bits` with decisions, and `used` with iterations: negative where no code word was reached."""
    cdef ldpc_decoder d = ldpc_decoder(
        llrs.shape[1], degrees.shape[0], variables.shape[0], &shifts[0, 0], &degrees[0], &variables[0],
        iterations, flooding, min_sum, scale,
    )
    cdef uint8_t[::1] work = bytearray(ldpc_work_size(&d))
    with nogil:
        ldpc_decode(backend, &d, &llrs[0, 0], llrs.shape[0], &bits[0, 0], &used[0], &work[0])
