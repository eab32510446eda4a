/* Opens a blob in flash and passes its golden vectors. docs/firmware.md walks through it.
 * Define WITH_MODES if the vectors name modes: each block then selects its own. */
#include "adess.h"
#include "board.h"
#include "golden.h" /* adess vectors link.adess -o golden.h */
#include "link.h"   /* adess export link.adess -o link.h */

static adess_shaper shaper;
static uint64_t work[LINK_WORK_SIZE / 8]; /* the type aligns it to 8 bytes */
static uint8_t bits[GOLDEN_CASE_BYTES], symbols[GOLDEN_CASE_N];

static int same(const uint8_t *a, const uint8_t *b, size_t size)
{
    while (size && a[size - 1] == b[size - 1])
        size--;
    return size == 0;
}

/* A valid case must go both ways. An invalid one must be refused for the right reason. */
static int passes(size_t i)
{
    adess_status status = adess_decode(&shaper, golden_case_symbols[i], bits, work, sizeof work);
    if (status != ADESS_OK || golden_case_status[i] != ADESS_OK)
        return status == golden_case_status[i];
    status = adess_encode(&shaper, golden_case_bits[i], symbols, work, sizeof work);
    return status == ADESS_OK && same(bits, golden_case_bits[i], (shaper.header.bits + 7) / 8) &&
           same(symbols, golden_case_symbols[i], shaper.header.n);
}

static void report(const char *text, uint32_t number)
{
    board_print(text);
    board_print_number(number);
    board_print("\n");
}

#ifdef WITH_MODES
static uint32_t changes;

/* Turns the shaper into the mode of a case. Any mode of a blob can select any other. */
static int selects(size_t i)
{
    const uint32_t n = golden_case_modes[i][0], max_level = golden_case_modes[i][1], size = golden_case_modes[i][2];
    changes += n != shaper.header.n || max_level != shaper.header.max_level || size != shaper.header.bits;
    return adess_select(&shaper, &shaper, n, max_level, size, work, sizeof work) == ADESS_OK;
}
#else
#define selects(i) 1
#endif

int main(void)
{
    size_t done;
    adess_status status = adess_open(&shaper, link_blob, link_blob_size);
    if (status != ADESS_OK) {
        report("adess_open failed with status ", status);
        return 1;
    }
    for (done = 0; done < golden_case_count; done++) {
        /* A mode's cases lie together, so take them from both ends in turns. */
        size_t i = done % 2 ? golden_case_count - 1 - done / 2 : done / 2;
        if (!selects(i) || !passes(i)) {
            report("failed case ", golden_case_ids[i]);
            return 1;
        }
    }
    report("golden cases passed: ", (uint32_t)golden_case_count);
#ifdef WITH_MODES
    report("changes of mode: ", changes);
#endif
    return 0;
}
