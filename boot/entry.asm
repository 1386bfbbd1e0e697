; Where the boot loader enters, in 32-bit protected mode with paging off. EAX holds Multiboot's
; magic number and EBX the physical address of its information.
;
; The kernel is linked at KERNEL_BASE but loaded low, so until paging is on every address here
; has KERNEL_BASE taken off.

KERNEL_BASE      equ 0xC0000000
DIRECT_MAP_PAGES equ 252                ; of 4 MiB: DIRECT_MAP_SIZE in lib/address.h

MULTIBOOT_MAGIC  equ 0x1BADB002
MULTIBOOT_FLAGS  equ 0b11               ; page-align the modules, and give us a memory map

PDE_LARGE        equ 0x083              ; present, writable, a 4 MiB page
PDE_GLOBAL       equ 0x100              ; stays in the TLB when CR3 changes
CR4_PSE_PGE      equ 0x90               ; allow those two
CR0_PG_WP        equ 0x80010000         ; paging on; the kernel too may not write read-only pages

section .multiboot progbits alloc noexec align=4
    dd MULTIBOOT_MAGIC, MULTIBOOT_FLAGS, -(MULTIBOOT_MAGIC + MULTIBOOT_FLAGS)

section .text
extern cpu_check, kernel_main
global boot_entry
boot_entry:
    mov esp, boot_stack_top - KERNEL_BASE
    call cpu_check

    ; Map RAM at KERNEL_BASE, and its first 4 MiB at 0 too, where we are running now.
    mov edi, kernel_directory - KERNEL_BASE
    mov dword [edi], PDE_LARGE
    mov edx, PDE_LARGE | PDE_GLOBAL
    xor ecx, ecx
.map:
    mov [edi + (KERNEL_BASE >> 22) * 4 + ecx * 4], edx
    add edx, 4 << 20
    inc ecx
    cmp ecx, DIRECT_MAP_PAGES
    jb .map

    mov ecx, cr4
    or ecx, CR4_PSE_PGE
    mov cr4, ecx
    mov cr3, edi
    mov ecx, cr0
    or ecx, CR0_PG_WP
    mov cr0, ecx
    mov ecx, .higher_half
    jmp ecx

.higher_half:
    mov dword [kernel_directory], 0     ; the low addresses belong to programs
    mov cr3, edi
    mov esp, boot_stack_top
    xor ebp, ebp                        ; ends backtraces
    cld
    push ebx
    push eax
    call kernel_main
    ud2                                 ; kernel_main never returns

section .bss align=4096
global kernel_directory
kernel_directory:
    resb 4096
    resb 16384
boot_stack_top:

section .note.GNU-stack noalloc noexec nowrite progbits
