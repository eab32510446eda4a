/* A part of QEMU's mps2-an386. Another machine defines `flash` and `ram` first. The blob stays in flash. */
MEMORY
{
    FLASH (rx) : ORIGIN = DEFINED(flash) ? flash : 0x00000000, LENGTH = 4M
    RAM (rw) : ORIGIN = DEFINED(ram) ? ram : 0x20000000, LENGTH = 512K
}

ENTRY(board_reset)

SECTIONS
{
    .text : { KEEP(*(.vectors)) *(.text*) *(.rodata*) *(.srodata*) . = ALIGN(4); } > FLASH
    .data : { data_start = .; *(.data*) *(.sdata*) . = ALIGN(4); data_end = .; } > RAM AT > FLASH
    .bss : { *(.bss*) *(.sbss*) *(COMMON) . = ALIGN(4); bss_end = .; } > RAM
    data_image = LOADADDR(.data);
    stack_top = ORIGIN(RAM) + LENGTH(RAM);
}
