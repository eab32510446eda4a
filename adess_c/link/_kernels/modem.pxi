# Labels, symbols, noise and bit metrics.
#
# A frame of n symbols is their amplitude labels, most significant bit first, and then their n sign bits.

from libc.stdint cimport int16_t, uint8_t, uint32_t


cdef extern from "link/_kernels/link.h" nogil:
    enum:
        MODEM_NOISE_GROUP
        MODEM_SEED_WORDS

    ctypedef struct modem_demapper:
        int label_bits
        const float *offsets
        const float *slopes
        const float *energies

    void modem_add_noise(int backend, const uint32_t *seed, float sigma, float *samples, size_t count)
    void modem_demap(int backend, const modem_demapper *d, const float *received, const float *precisions,
                     size_t n, float *llrs)
    bint modem_write_labels(int backend, const int16_t *amplitude_of, int width, const int16_t *amplitudes,
                            size_t n, uint8_t *bits)
    void modem_read_labels(int backend, const int16_t *amplitude_of, int width, const uint8_t *bits, size_t n,
                           bint signs, int16_t *symbols)

NOISE_GROUP = MODEM_NOISE_GROUP
SEED_WORDS = MODEM_SEED_WORDS


def to_labels(int backend, const int16_t[::1] amplitude_of, int width, const int16_t[:, ::1] amplitudes,
              uint8_t[:, ::1] bits):
    """Start each frame of `bits` with its amplitudes' labels. Returns whether every amplitude has one."""
    cdef Py_ssize_t n = amplitudes.shape[1], frame
    cdef bint known = True
    cdef uint8_t *labels = NULL
    with nogil:
        for frame in range(amplitudes.shape[0] if n else 0):
            if width:  # the labels of 2-ASK are empty
                labels = &bits[frame, 0]
            known &= modem_write_labels(backend, &amplitude_of[0], width, &amplitudes[frame, 0], n, labels)
    return known


def from_labels(int backend, const int16_t[::1] amplitude_of, int width, const uint8_t[:, ::1] bits,
                int16_t[:, ::1] symbols, bint signs):
    """Read the amplitudes that each frame of `bits` starts with, and with `signs` the signs after them."""
    cdef Py_ssize_t n = symbols.shape[1], frame
    cdef const uint8_t *labels = NULL
    with nogil:
        for frame in range(symbols.shape[0]):
            if width or signs:
                labels = &bits[frame, 0]
            modem_read_labels(backend, &amplitude_of[0], width, labels, n, signs, &symbols[frame, 0])


def add_noise(int backend, const uint32_t[::1] seed, float sigma, float[::1] samples):
    """`seed` has SEED_WORDS words, and the number of samples is a multiple of NOISE_GROUP."""
    if samples.shape[0]:
        with nogil:
            modem_add_noise(backend, &seed[0], sigma, &samples[0], samples.shape[0])


def demap(int backend, const float[:, ::1] tables, const float[:, ::1] received,
          const float[:, ::1] precisions, float[:, ::1] llrs):
    """Fill `llrs` with ln P(0) / P(1) of each frame's bits.

    `tables` has the offsets, slopes and energies of modem_demapper. `precisions` may be None, for all 1.
    """
    cdef Py_ssize_t n = received.shape[1], frame
    cdef modem_demapper d = modem_demapper(llrs.shape[1] // n, &tables[0, 0], &tables[1, 0], &tables[2, 0])
    cdef const float *own = NULL
    with nogil:
        for frame in range(received.shape[0]):
            if precisions is not None:
                own = &precisions[frame, 0]
            modem_demap(backend, &d, &received[frame, 0], own, n, &llrs[frame, 0])
