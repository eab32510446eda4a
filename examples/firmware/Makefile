# `make run` builds a shaper, exports it with its golden vectors, and passes them in QEMU.
# Put a link.adess of your own here to try that one. TARGET is cortex-m4, cortex-m0plus or rv32.

ADESS ?= adess
INCLUDE ?= ../../include
TARGET = cortex-m4

CC_cortex-m4 = arm-none-eabi-gcc -mcpu=cortex-m4 -mthumb
QEMU_cortex-m4 = qemu-system-arm -M mps2-an386
CC_cortex-m0plus = arm-none-eabi-gcc -mcpu=cortex-m0plus -mthumb
QEMU_cortex-m0plus = qemu-system-arm -M microbit -global nrf51-soc.flash-size=4194304 -global nrf51-soc.sram-size=524288
CC_rv32 = riscv64-unknown-elf-gcc -march=rv32imac -mabi=ilp32 -Wl,--defsym=flash=0x80000000,--defsym=ram=0x80400000
QEMU_rv32 = qemu-system-riscv32 -M virt -bios none

CC = $(or $(CC_$(TARGET)),$(error TARGET must be cortex-m4, cortex-m0plus or rv32, got $(TARGET)))
CFLAGS = -Os -std=c99 -Wall -Wextra -pedantic -ffreestanding

firmware.elf: main.c board.c board.h board.ld link.h golden.h $(wildcard $(INCLUDE)/*.h) FORCE
	$(CC) $(CFLAGS) $(CPPFLAGS) $(if $(shell grep -l golden_case_modes golden.h),-DWITH_MODES) -I$(INCLUDE) \
	    -nostdlib -T board.ld main.c board.c -lgcc -o $@

link.adess:
	$(ADESS) build --ask 8 -n 96 --bits 144 --adaptive -o $@

link.h: link.adess
	$(ADESS) export $< -o $@

# An adaptive blob gets cases of several modes.
golden.h: link.adess
	$(ADESS) vectors $< $(if $(shell $(ADESS) footprint $< --json | grep '"modes"'),--random-modes 8) -o $@

run: firmware.elf
	$(QEMU_$(TARGET)) -nographic -nic none -semihosting -kernel $<

clean:
	rm -f firmware.elf link.h golden.h

.PHONY: run clean FORCE
