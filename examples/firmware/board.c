/* Start-up and output for a Cortex-M or a 32-bit RISC-V under QEMU or a debugger, through semihosting. */
#include "board.h"

enum { SYS_WRITE0 = 0x04, SYS_EXIT = 0x18, EXIT_PASSED = 0x20026, EXIT_FAILED = 0x20023 };

extern uint32_t data_image[], data_start[], data_end[], bss_end[], stack_top[]; /* from board.ld */
int main(void);

static void semihost(uint32_t operation, uintptr_t argument)
{
#ifdef __riscv
    register uint32_t a0 __asm__("a0") = operation;
    register uintptr_t a1 __asm__("a1") = argument;
    __asm__ volatile(".balign 16\n.option push\n.option norvc\n"
                     "slli zero, zero, 31\nebreak\nsrai zero, zero, 7\n.option pop"
                     : "+r"(a0) : "r"(a1) : "memory");
#else
    register uint32_t r0 __asm__("r0") = operation;
    register uintptr_t r1 __asm__("r1") = argument;
    __asm__ volatile("bkpt 0xAB" : "+r"(r0) : "r"(r1) : "memory");
#endif
}

void board_print(const char *text) { semihost(SYS_WRITE0, (uintptr_t)text); }

void board_reset(void)
{
    const uint32_t *from = data_image;
    uint32_t *to;
    for (to = data_start; to < bss_end; to++)
        *to = to < data_end ? *from++ : 0;
    semihost(SYS_EXIT, main() == 0 ? EXIT_PASSED : EXIT_FAILED);
}

__attribute__((aligned(4))) void board_fault(void)
{
    board_print("hard fault\n");
    semihost(SYS_EXIT, EXIT_FAILED);
}

#ifdef __riscv
__asm__(".pushsection .vectors, \"ax\"\n.option push\n.option arch, +zicsr\n"
        "la sp, stack_top\nla t0, board_fault\ncsrw mtvec, t0\ntail board_reset\n.option pop\n.popsection");
#else
__attribute__((section(".vectors"), used)) static const struct {
    uint32_t *stack;
    void (*handlers[3])(void); /* reset, NMI, hard fault */
} vectors = {stack_top, {board_reset, board_fault, board_fault}};
#endif
