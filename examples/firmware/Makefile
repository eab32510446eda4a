# `make run` builds a shaper, exports it with its golden vectors, and passes them on a Cortex-M4 in QEMU.
# Put a link.adess of your own here to try that one.

ADESS ?= adess
INCLUDE ?= ../../include
CC = arm-none-eabi-gcc
CFLAGS = -mcpu=cortex-m4 -mthumb -Os -std=c99 -Wall -Wextra -pedantic -ffreestanding

firmware.elf: main.c board.c board.h board.ld link.h golden.h $(wildcard $(INCLUDE)/*.h)
	$(CC) $(CFLAGS) $(CPPFLAGS) -I$(INCLUDE) -nostdlib -T board.ld main.c board.c -lgcc -o $@

link.adess:
	$(ADESS) build --ask 8 -n 224 --bits 336 --profile window -o $@

link.h: link.adess
	$(ADESS) export $< -o $@

golden.h: link.adess
	$(ADESS) vectors $< -o $@

run: firmware.elf
	qemu-system-arm -M mps2-an386 -nographic -nic none -semihosting -kernel $<

clean:
	rm -f firmware.elf link.h golden.h

.PHONY: run clean
