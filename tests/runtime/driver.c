/* Makes the calls that calls.py lists in script.inc, on any target, and prints a line for each. */
#include "adess.h"
#include "board.h"

enum { OPEN, ENCODE, DECODE, AMPLITUDE, SELECT };
enum { NOWHERE = 255, UNTOUCHED = 0xA5 };

typedef struct {
    uint8_t kind;
    uint8_t offset;    /* of the blob or the scratch from an aligned address, or NOWHERE for null */
    uint8_t shortfall; /* of the scratch */
    uint32_t size;
    const uint8_t *input;
} call;

#include "script.inc"

#if __STDC_HOSTED__
#include <stdlib.h>

#define allocate(arena, size) (uint8_t *)malloc(size)
#define release(buffer) free(buffer)
#else
static uint64_t arenas[4][8192];
#define allocate(arena, size) (uint8_t *)arenas[arena]
#define release(buffer) (void)(buffer)
#endif

/* On a host it has exactly this size, for ASan. */
static uint8_t *buffer(int arena, size_t size, const uint8_t *contents, size_t offset)
{
    uint8_t *bytes = allocate(arena, offset + size);
    size_t i;
    (void)arena;
    for (i = 0; i < size; i++)
        bytes[offset + i] = contents ? contents[i] : (uint8_t)UNTOUCHED;
    return bytes;
}

static void print_bytes(const uint8_t *bytes, size_t size)
{
    static char text[2 * ADESS_MAX_N + 1];
    size_t i;
    for (i = 0; i < 2 * size; i++)
        text[i] = "0123456789abcdef"[(i % 2 ? bytes[i / 2] : bytes[i / 2] >> 4) & 15];
    text[i] = 0;
    board_print(text);
}

static void shape(const adess_shaper *shaper, const call *c)
{
    size_t work_size = adess_work_size(shaper) - c->shortfall;
    size_t size = c->kind == ENCODE ? shaper->header.n : (shaper->header.bits + 7) / 8;
    uint8_t *input = buffer(1, c->size, c->input, 0), *output = buffer(2, size, NULL, 0);
    uint8_t *work = buffer(3, work_size, NULL, c->offset);
    adess_status status = (c->kind == ENCODE ? adess_encode : adess_decode)(
        shaper, input, output, c->offset == NOWHERE ? NULL : work + c->offset, work_size);
    board_print_number(status);
    board_print(" ");
    if (c->kind == DECODE || status == ADESS_OK)
        print_bytes(output, size);
    release(input), release(output), release(work);
}

/* Selects in place and into a second shaper in turns, always from the mode before. */
static adess_shaper *select_mode(adess_shaper *shaper, adess_shaper *other, const call *c)
{
    size_t work_size = adess_work_size(shaper) - c->shortfall;
    uint8_t *work = buffer(3, work_size, NULL, c->offset);
    adess_shaper *mode = (c - script) % 2 ? shaper : other;
    adess_status status =
        adess_select(mode, shaper, adess_four_bytes(c->input), adess_four_bytes(c->input + 4),
                     adess_four_bytes(c->input + 8), c->offset == NOWHERE ? NULL : work + c->offset, work_size);
    board_print_number(status);
    release(work);
    return status == ADESS_OK ? mode : shaper;
}

int main(void)
{
    static adess_shaper shapers[2];
    adess_shaper *shaper = shapers;
    uint8_t *blob = NULL;
    const call *c;
    for (c = script; c < script + sizeof script / sizeof *script; c++) {
        if (c->kind == OPEN) {
            adess_status status;
            release(blob);
            blob = buffer(0, c->size, c->input, c->offset);
            status = adess_open(shaper, c->offset == NOWHERE ? NULL : blob + c->offset, c->size);
            board_print_number(status);
            board_print(" ");
            board_print_number(status == ADESS_OK ? (uint32_t)adess_work_size(shaper) : 0);
        } else if (c->kind == AMPLITUDE) {
            int32_t amplitude = adess_amplitude(shaper, c->input[0]);
            board_print(amplitude < 0 ? "-" : "");
            board_print_number((uint32_t)(amplitude < 0 ? -amplitude : amplitude));
        } else if (c->kind == SELECT)
            shaper = select_mode(shaper, shapers + (shaper == shapers), c);
        else
            shape(shaper, c);
        board_print("\n");
    }
    release(blob);
    return 0;
}
