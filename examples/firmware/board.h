/* All that the example asks of a board. Put your own start-up code and UART in the place of board.c. */
#ifndef BOARD_H
#define BOARD_H

#include <stdint.h>

void board_print(const char *text);

static inline void board_print_number(uint32_t number)
{
    char text[11], *digit = text + 10;
    *digit = 0;
    do
        *--digit = (char)('0' + number % 10);
    while (number /= 10);
    board_print(digit);
}

#endif
