# The C runtime in include/, as Cython sees it.
from libc.stdint cimport int16_t, uint8_t, uint32_t


cdef extern from *:
    """
    #define ADESS_SEEDING 1
    """


cdef extern from "adess.h" nogil:
    ctypedef uint32_t adess_word

    const uint32_t ADESS_MAGIC, ADESS_VERSION, ADESS_PLUS, ADESS_MINUS

    enum:
        ADESS_TABLE, ADESS_COLUMN, ADESS_ROUNDED, ADESS_WINDOW

    ctypedef enum adess_status:
        ADESS_OK, ADESS_ERROR_POINTER, ADESS_ERROR_SIZE, ADESS_ERROR_MAGIC, ADESS_ERROR_VERSION
        ADESS_ERROR_CRC, ADESS_ERROR_PROFILE, ADESS_ERROR_LAYOUT, ADESS_ERROR_COUNTS, ADESS_ERROR_WORK
        ADESS_ERROR_SYMBOL, ADESS_ERROR_LEVEL, ADESS_ERROR_ROUNDING, ADESS_ERROR_INDEX, ADESS_ERROR_MODE

    ctypedef struct adess_header:
        uint32_t magic, version, size, profile, order, n, bits, symbols, edges, scale, max_level, top
        uint32_t rows, words, payload_words, mantissa_bits, band, entry_bytes, constant_words, constant_shift

    ctypedef struct adess_shaper:
        adess_header header
        const adess_word *total
        const adess_word *below
        const adess_word *levels
        const adess_word *payload
        uint32_t heaviest, work_words

    ctypedef struct adess_number:
        const adess_word *words
        uint32_t length, skip

    ctypedef struct adess_stage:
        const adess_shaper *shaper
        uint32_t left

    ctypedef struct adess_walk:
        adess_word *index
        uint32_t budget

    adess_status adess_validate(adess_shaper *, const void *, size_t, bint)
    size_t adess_work_size(const adess_shaper *)
    int16_t adess_amplitude(const adess_shaper *, uint8_t)
    uint32_t adess_weight(const adess_shaper *, uint32_t)
    uint32_t adess_symbol(const adess_shaper *, uint32_t)
    uint32_t adess_trim(const adess_word *, uint32_t)
    void adess_add(adess_word *, uint32_t, const adess_number *, uint32_t)

    adess_status adess_select(
        adess_shaper *, const adess_shaper *, uint32_t, uint32_t, uint32_t, void *, size_t
    )
    bint adess_is_adaptive(const adess_shaper *)
    void adess_part_size(const adess_shaper *, uint32_t, adess_word *, adess_word *)

    void adess_start(adess_stage *, const adess_shaper *, adess_word *)
    void adess_seek(adess_stage *, uint32_t, uint32_t)
    void adess_count(adess_stage *, uint32_t, uint32_t, adess_number *)

    adess_status adess_walk_read(const adess_shaper *, adess_walk *, bint, const uint8_t *)
    void adess_walk_start(uint32_t, const adess_shaper *, adess_walk *)
    bint adess_walk_step(uint32_t, adess_stage *, adess_walk *, bint, uint32_t *)
    adess_status adess_walk_end(const adess_shaper *, const adess_walk *, bint, uint8_t *)

    adess_status adess_rounded_encode(const adess_shaper *, const uint8_t *, uint8_t *, adess_word *)
    adess_status adess_rounded_decode(const adess_shaper *, const uint8_t *, uint8_t *, adess_word *)
