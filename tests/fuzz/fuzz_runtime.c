/* A libFuzzer target for the C runtime: opens a forged blob, selects modes of it, and shapes and deshapes in each.
 *
 *   python tests/fuzz/blob_seeds.py corpus
 *   clang -O1 -g -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all -Iinclude tests/fuzz/fuzz_runtime.c
 *   ./a.out corpus -max_len=4096 -timeout=10 -max_total_time=600
 *
 * For large blobs, give blob_seeds.py `--large`, clang -DLARGE, and the fuzzer -max_len=1048576. Add
 * -U__SIZEOF_INT128__ for the arithmetic of 32-bit targets, and -DADESS_SEEDING=1 for the other start of a mode.
 * Every buffer is on the heap and has exactly its documented size. */
#include <assert.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define ADESS_CRC32(bytes, size) 0 /* so that repairing the CRC takes no time */
#include "adess.h"

#ifdef LARGE
enum { MOST_BYTES = 1 << 22, MOST_STEPS = 1 << 26 };
#else
enum { MOST_BYTES = 1 << 16, MOST_STEPS = 1 << 20 };
#endif

static unsigned long modes, refused_modes, largest_blob, longest_block; /* how far a run has got */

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
    if (size > 4096 && draw(&seed) % 2) /* the stage records are near one end or the other */
        at = draw(&seed) % 2 ? draw(&seed) % 1024 : (uint32_t)(size / 4) - 1 - draw(&seed) % 1024;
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
        /* Even forged counts give the bits back, unless they are a mode's and over the blob's total. But a forged
         * window's depend on the way to them. */
        assert(h->profile == ADESS_WINDOW || (status == ADESS_OK && !memcmp(bits, back, size)) ||
               (status == ADESS_ERROR_COUNTS && h->bits > ADESS_OWN(shaper, bits)));
    }
    for (i = draw(&seed) % 2 ? 2 : h->n; i--;)
        symbols[draw(&seed) % h->n] = (uint8_t)(draw(&seed) % (h->symbols + (kind == 0)));
    call(shaper, 0, symbols, back, size);
    free(bits), free(back), free(symbols);
}

/* Mostly up to the blob's own value, and now and then just over it or any at all. */
static uint32_t draw_up_to(uint32_t own, uint32_t *seed)
{
    uint32_t kind = draw(seed) % 16, any = draw(seed) << 16 ^ draw(seed);
    return kind == 0 ? any : kind == 1 ? own + 1 : kind < 5 ? own : (uint32_t)(any % ((uint64_t)own + 1));
}

/* Each mode comes from the one before. A refusal must leave that as it was. */
static void try_modes(adess_shaper *shaper, uint32_t seed)
{
    const adess_header own = shaper->header;
    size_t work_size = adess_work_size(shaper), i;
    for (i = 0; i < 3; i++) {
        uint32_t n = draw_up_to(own.n, &seed), max_level = draw_up_to(own.max_level, &seed);
        uint32_t bits = draw_up_to(own.bits >> draw(&seed) % 4, &seed);
        uint8_t *zeros = filled(work_size, 0), *ones = filled(work_size, 0xFF);
        adess_shaper mode;
        adess_status status;
        memcpy(&mode, shaper, sizeof mode);
        status = adess_select(&mode, shaper, n, max_level, bits, zeros, work_size);
        assert(status == ADESS_OK || (status == ADESS_ERROR_MODE && !memcmp(&mode, shaper, sizeof mode)));
        assert(status == adess_select(shaper, shaper, n, max_level, bits, ones, work_size));
        assert(!memcmp(&mode, shaper, sizeof mode) && adess_work_size(&mode) == work_size);
        free(zeros), free(ones);
        if (status == ADESS_OK)
            modes++, shape_and_deshape(&mode, draw(&seed));
        else
            refused_modes++;
    }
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

__attribute__((destructor)) static void report(void)
{
    fprintf(stderr, "modes: %lu refused: %lu bytes: %lu n: %lu\n", modes, refused_modes, largest_blob, longest_block);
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
    if (adess_open(&shaper, blob, size) == ADESS_OK && steps(&shaper) < MOST_STEPS) {
        largest_blob = size > largest_blob ? size : largest_blob;
        longest_block = shaper.header.n > longest_block ? shaper.header.n : longest_block;
        shape_and_deshape(&shaper, seed);
        try_modes(&shaper, seed);
    }
    free(blob);
    return 0;
}
