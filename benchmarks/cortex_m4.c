/* The firmware of cortex_m4_rig.py. It does the job that QEMU has loaded at JOB, and prints a name and a number
 * on each line. The runtime is in an object of its own.
 *
 * Under `qemu -icount` every instruction takes the same time, so a clock counts instructions; a loop of known
 * length gives the ratio. */
#include "adess.h"
#include "board.h"

typedef adess_status call(const adess_shaper *, const uint8_t *, uint8_t *, void *, size_t);
extern adess_status (*const runtime_open)(adess_shaper *, const void *, size_t);
extern call *const runtime_encode, *const runtime_decode;

/* After this come the blob, then the bits of each block, each followed by the symbols that they must give. */
typedef struct {
    uint32_t blob_size, blocks;
    uint32_t n, max_level, bits; /* a mode, unless n is 0 */
    uint32_t padding;
} job;

static adess_shaper shaper;
static uint64_t work[32768];
static uint8_t back[ADESS_MAX_N], symbols[ADESS_MAX_N];

static void report(const char *name, uint32_t number)
{
    board_print(name);
    board_print(" ");
    board_print_number(number);
    board_print("\n");
}

#ifdef __riscv
#define COUNT_DOWN "1: addi %0, %0, -1\n bnez %0, 1b"
static uint32_t started;

static uint32_t retired(void)
{
    uint32_t count;
    __asm__ volatile(".option push\n.option arch, +zicsr\nrdinstret %0\n.option pop" : "=r"(count) : : "memory");
    return count;
}

static void start_clock(void) { started = retired(); }
static void report_clock(const char *name) { report(name, retired() - started); }
#else
#define COUNT_DOWN ".syntax unified\n1: subs %0, #1\n bne 1b"
#define SYSTICK ((volatile uint32_t *)0xE000E010)
enum { CONTROL, RELOAD, CURRENT, RUN = 5, WRAPPED = 1 << 16, TICKS = 1 << 24 };

static void start_clock(void)
{
    SYSTICK[RELOAD] = TICKS - 1;
    SYSTICK[CURRENT] = 0;
    SYSTICK[CONTROL] = RUN;
}

static void report_clock(const char *name)
{
    uint32_t ticks = (TICKS - SYSTICK[CURRENT]) % TICKS;
    if (!(SYSTICK[CONTROL] & WRAPPED))
        report(name, ticks);
}
#endif

static int same(const uint8_t *a, const uint8_t *b, size_t size)
{
    while (size && a[size - 1] == b[size - 1])
        size--;
    return size == 0;
}

static int round_trip(const uint8_t *bits, uint32_t size)
{
    uint32_t wrong;
    start_clock();
    wrong = runtime_encode(&shaper, bits, symbols, work, sizeof work);
    report_clock("encode");
    start_clock();
    wrong |= runtime_decode(&shaper, symbols, back, work, sizeof work);
    report_clock("decode");
    return !wrong && same(bits, back, size) && same(bits + size, symbols, shaper.header.n);
}

int main(void)
{
    const job *todo = (const job *)JOB;
    const uint8_t *next = (const uint8_t *)(todo + 1);
    uint32_t i = LOOP_INSTRUCTIONS / 2, size;
    adess_status status;
    start_clock();
    __asm__ volatile(COUNT_DOWN : "+r"(i) : : "cc");
    report_clock("loop");
    start_clock();
    status = runtime_open(&shaper, next, todo->blob_size);
    report_clock("open");
    if (status == ADESS_OK && todo->n) {
        start_clock();
        status = adess_select(&shaper, &shaper, todo->n, todo->max_level, todo->bits, work, sizeof work);
        report_clock("select");
    }
    if (status != ADESS_OK)
        return 1;
    report("scratch", (uint32_t)adess_work_size(&shaper));
    size = (shaper.header.bits + 7) / 8;
    for (i = 0, next += todo->blob_size; i < todo->blocks; i++, next += size + shaper.header.n)
        if (!round_trip(next, size))
            return 1;
    return 0;
}
