/* Opens a blob in flash and passes its golden vectors. docs/firmware.md walks through it. */
#include "adess.h"
#include "board.h"
#include "golden.h" /* adess vectors link.adess -o golden.h */
#include "link.h"   /* adess export link.adess -o link.h */

static adess_shaper shaper;
static uint64_t work[LINK_WORK_SIZE / 8]; /* the type aligns it to 8 bytes */
static uint8_t bits[GOLDEN_CASE_BYTES], symbols[LINK_N];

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
    return status == ADESS_OK && same(bits, golden_case_bits[i], sizeof bits) &&
           same(symbols, golden_case_symbols[i], sizeof symbols);
}

static void report(const char *text, uint32_t number)
{
    board_print(text);
    board_print_number(number);
    board_print("\n");
}

int main(void)
{
    size_t i;
    adess_status status = adess_open(&shaper, link_blob, link_blob_size);
    if (status != ADESS_OK) {
        report("adess_open failed with status ", status);
        return 1;
    }
    for (i = 0; i < golden_case_count; i++)
        if (!passes(i)) {
            report("failed case ", golden_case_ids[i]);
            return 1;
        }
    report("golden cases passed: ", golden_case_count);
    return 0;
}
