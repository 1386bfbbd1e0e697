/* The kernel is loaded at 1 MiB and runs at 3 GiB + 1 MiB. See lib/address.h. */
ENTRY(boot_entry) /* GRUB insists on the virtual address; loaders find the physical one from it. */
KERNEL_BASE = 0xC0000000;

SECTIONS
{
    . = KERNEL_BASE + 1M;
    kernel_start = .;

    /* The Multiboot header must lie in the file's first 8 KiB. */
    .text : AT(ADDR(.text) - KERNEL_BASE) { KEEP(*(.multiboot)) *(.text .text.*) }
    .rodata : AT(ADDR(.rodata) - KERNEL_BASE) { *(.rodata .rodata.*) }

    /* Data gets its own pages: QEMU checks every write to a page that holds code. */
    . = ALIGN(4K);
    .data : AT(ADDR(.data) - KERNEL_BASE) { *(.data .data.*) *(.got .got.plt) }
    .bss : AT(ADDR(.bss) - KERNEL_BASE) { *(.bss .bss.*) *(COMMON) }

    kernel_end = .;
    /DISCARD/ : { *(.note .note.*) *(.eh_frame) *(.comment) }
}
