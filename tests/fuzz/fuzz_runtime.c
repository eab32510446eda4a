/* A libFuzzer target for the C runtime: opens a forged blob, then shapes and deshapes with it.
 *
 *   python tests/fuzz/blob_seeds.py corpus
 *   clang -O1 -g -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all -Iinclude tests/fuzz/fuzz_runtime.c
 *   ./a.out corpus -max_len=4096 -timeout=10 -max_total_time=600
 *
 * Add -U__SIZEOF_INT128__ for the arithmetic of 32-bit targets. Every buffer is on the heap and has
 * exactly its documented size. */
#include <assert.h>
#include <stdlib.h>
#include <string.h>

#define ADESS_CRC32(bytes, size) 0 /* so that repairing the CRC takes no time */
#include "adess.h"

enum { MOST_BYTES = 1 << 16, MOST_STEPS = 1 << 20 };

size_t LLVMFuzzerMutate(uint8_t *data, size_t size, size_t max_size);

static uint32_t draw(uint32_t *state)
{
    *state = *state * 1664525u + 1013904223u;
    return *state >> 8;
}

/* Half of the mutations treat the blob as the words that it is. */
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t max_size, unsigned seed)
{
    uint32_t word, at;
    if (size < sizeof(adess_header) || draw(&seed) % 2)
        return LLVMFuzzerMutate(data, size, max_size);
    at = draw(&seed) % (uint32_t)(draw(&seed) % 2 && size > 160 ? 40 : size / 4);
    memcpy(&word, data + 4 * at, 4);
    word = (draw(&seed) % 2 ? word : (uint32_t)((uint64_t)1 << draw(&seed) % 33)) + draw(&seed) % 5 - 2;
    memcpy(data + 4 * at, &word, 4);
    return size;
}

/* Makes the sizes agree with the other fields. */
static void repair_sizes(adess_header *h, const uint8_t *data, size_t size)
{
    uint32_t edges_end = ADESS_HEADER_WORDS + h->symbols + 2 * h->edges, d = 0;
    if (edges_end - 2 < size / 4)
        memcpy(&d, data + 4 * (size_t)(edges_end - 2), 4);
    if (h->profile == ADESS_COLUMN)
        h->payload_words = h->rows * h->words;
    else if (h->profile == ADESS_ROUNDED)
        h->payload_words = ((h->n << (h->order & 1)) * (h->band * h->entry_bytes + 8) + 3) / 4;
    else if (h->profile == ADESS_WINDOW)
        h->payload_words = (2 * d + 1) * h->constant_words + (d + 1) * h->words;
    h->size = (edges_end + 2 * h->words + h->rows + h->payload_words + 2) / 2 * 8;
}

/* The input with a right size and CRC. Where the header asks for more, the input repeats. */
static uint8_t *forge(const uint8_t *data, size_t *size, int whole_layout)
{
    adess_header h;
    uint8_t *blob;
    size_t i;
    memcpy(&h, data, sizeof h);
    if (whole_layout)
        repair_sizes(&h, data, *size);
    if (!whole_layout || h.size < sizeof h || h.size > MOST_BYTES)
        h.size = (uint32_t)*size;
    blob = malloc(h.size);
    for (i = 0; i < h.size; i += *size)
        memcpy(blob + i, data, h.size - i < *size ? h.size - i : *size);
    memcpy(blob, &h, sizeof h);
    memset(blob + h.size - 4, 0, 4);
    *size = h.size;
    return blob;
}

static uint8_t *filled(size_t size, int byte) { return memset(malloc(size), byte, size); }

/* Each call runs twice, as nothing that the scratch held before may reach the result. */
static adess_status call(const adess_shaper *shaper, int encode, const uint8_t *input, uint8_t *output, size_t size)
{
    size_t work_size = adess_work_size(shaper);
    uint8_t *zeros = filled(work_size, 0), *ones = filled(work_size, 0xFF);
    uint8_t *again = memcpy(malloc(size), output, size);
    adess_status status = (encode ? adess_encode : adess_decode)(shaper, input, output, zeros, work_size);
    assert(encode || status == ADESS_OK || !memcmp(output, again, size));
    assert(status == (encode ? adess_encode : adess_decode)(shaper, input, again, ones, work_size));
    assert(!memcmp(output, again, size));
    free(zeros), free(ones), free(again);
    return status;
}

static void shape_and_deshape(const adess_shaper *shaper, uint32_t seed)
{
    const adess_header *h = &shaper->header;
    size_t size = (h->bits + 7) / 8, i;
    uint8_t *bits = malloc(size), *back = filled(size, 0x5A), *symbols = filled(h->n, 0);
    uint32_t kind = draw(&seed) % 4;
    for (i = 0; i < size; i++)
        bits[i] = (uint8_t)(kind == 0 ? 0 : kind == 1 ? 0xFF : draw(&seed));
    if (call(shaper, 1, bits, symbols, h->n) == ADESS_OK) {
        adess_status status = call(shaper, 0, symbols, back, size);
        for (i = 0; i < h->n; i++)
            assert(symbols[i] < h->symbols), (void)adess_amplitude(shaper, symbols[i]);
        if (size)
            bits[size - 1] &= (uint8_t)(0xFF << (8 * size - h->bits));
        /* Even forged counts give the bits back, but a forged window's depend on the way to them. */
        assert(h->profile == ADESS_WINDOW || (status == ADESS_OK && !memcmp(bits, back, size)));
    }
    for (i = draw(&seed) % 2 ? 2 : h->n; i--;)
        symbols[draw(&seed) % h->n] = (uint8_t)(draw(&seed) % (h->symbols + (kind == 0)));
    call(shaper, 0, symbols, back, size);
    free(bits), free(back), free(symbols);
}

/* A block's time is in proportion to this at most, so a timeout below MOST_STEPS is a fault. */
static uint64_t steps(const adess_shaper *shaper)
{
    const adess_header *h = &shaper->header;
    uint64_t each = (uint64_t)h->n * h->edges * (h->words + h->constant_shift % 2048 / 32 + 2);
    if (h->profile == ADESS_WINDOW)
        return each * (shaper->heaviest + 1) * (shaper->heaviest + 1) * (h->constant_words + h->constant_shift / 32);
    return h->profile == ADESS_COLUMN ? each * h->rows : each;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    adess_shaper shaper;
    uint32_t seed; /* in the place of the CRC */
    uint8_t *blob;
    if (size < sizeof(adess_header)) {
        assert(adess_open(&shaper, data, size) != ADESS_OK);
        return 0;
    }
    memcpy(&seed, data + size - 4, 4);
    blob = forge(data, &size, draw(&seed) % 4);
    if (adess_open(&shaper, blob, size) == ADESS_OK && steps(&shaper) < MOST_STEPS)
        shape_and_deshape(&shaper, seed);
    free(blob);
    return 0;
}
