/* Start-up and output on AArch64 Linux without a C library, as Debian has no big-endian one. */
#include "board.h"

enum { WRITE = 64, EXIT = 93 };

int main(void);

static void system_call(long number, long first, const void *second, long third)
{
    register long x8 __asm__("x8") = number, x0 __asm__("x0") = first, x2 __asm__("x2") = third;
    register const void *x1 __asm__("x1") = second;
    __asm__ volatile("svc 0" : "+r"(x0) : "r"(x8), "r"(x1), "r"(x2) : "memory");
}

void board_print(const char *text)
{
    long length = 0;
    while (text[length])
        length++;
    system_call(WRITE, 1, text, length);
}

void _start(void) { system_call(EXIT, main(), 0, 0); }
