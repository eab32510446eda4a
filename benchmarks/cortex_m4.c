/* The firmware of cortex_m4.py. It prints a name and a number on each line.
 *
 * Under `qemu -icount` every instruction takes the same time, so SysTick counts instructions; a loop of
 * known length gives the ratio. QEMU loads the blob at BLOB. The runtime is in an object of its own. */
#include "adess.h"
#include "board.h"

typedef adess_status call(const adess_shaper *, const uint8_t *, uint8_t *, void *, size_t);
extern adess_status (*const runtime_open)(adess_shaper *, const void *, size_t);
extern call *const runtime_encode, *const runtime_decode;

#define SYSTICK ((volatile uint32_t *)0xE000E010)
enum { CONTROL, RELOAD, CURRENT, RUN = 5, WRAPPED = 1 << 16, TICKS = 1 << 24 };

static adess_shaper shaper;
static uint64_t work[32768];
static uint8_t bits[ADESS_MAX_N], back[ADESS_MAX_N], symbols[ADESS_MAX_N];

static void report(const char *name, uint32_t number)
{
    board_print(name);
    board_print(" ");
    board_print_number(number);
    board_print("\n");
}

static void start_clock(void)
{
    SYSTICK[RELOAD] = TICKS - 1;
    SYSTICK[CURRENT] = 0;
    SYSTICK[CONTROL] = RUN;
}

static void report_clock(const char *name)
{
    uint32_t ticks = (TICKS - SYSTICK[CURRENT]) % TICKS;
    report(SYSTICK[CONTROL] & WRAPPED ? "wrapped" : name, ticks);
}

static int round_trip(void)
{
    static uint32_t random = 1;
    uint32_t size = shaper.header.bits / 8, i, wrong;
    for (i = 0; i < size; i++)
        bits[i] = (uint8_t)((random = random * 1664525u + 1013904223u) >> 24);
    start_clock();
    wrong = runtime_encode(&shaper, bits, symbols, work, sizeof work);
    report_clock("encode");
    start_clock();
    wrong |= runtime_decode(&shaper, symbols, back, work, sizeof work);
    report_clock("decode");
    for (i = 0; i < size; i++)
        wrong |= bits[i] ^ back[i];
    return !wrong;
}

int main(void)
{
    uint32_t i = LOOP_INSTRUCTIONS / 2;
    start_clock();
    __asm__ volatile("1: subs %0, #1\n bne 1b" : "+r"(i) : : "cc");
    report_clock("loop");
    if (runtime_open(&shaper, (const void *)BLOB, BLOB_SIZE) != ADESS_OK)
        return 1;
    report("scratch", adess_work_size(&shaper));
    for (i = 0; i < BLOCKS; i++)
        if (!round_trip())
            return 1;
    return 0;
}
