/* Output where there is a C library. */
#include <stdio.h>

#include "board.h"

void board_print(const char *text) { fputs(text, stdout); }
