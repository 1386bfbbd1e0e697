; Checks that the CPU has what the kernel uses. It runs before paging is on, and before any C code,
; which may itself contain instructions that an old CPU doesn't know.

KERNEL_BASE    equ 0xC0000000
EFLAGS_ID      equ 1 << 21              ; can be changed only if the CPU has the CPUID instruction

VGA_TEXT       equ 0xB8000
VGA_WHITE      equ 0x0F
COM1_DATA      equ 0x3F8
COM1_STATUS    equ 0x3FD
COM1_CAN_SEND  equ 0x20
LINK_PORT      equ 0xE9                 ; lib/abi/link.h describes the link to the host
LINK_PRESENT   equ 0xA0
STATUS_FAILED  equ 125
ACPI_CONTROL   equ 0x604
ACPI_POWER_OFF equ 0x2000

; require BIT, NAME: stop with a message unless this bit of CPUID's feature word, in EDX, is set.
%macro require 2
    mov esi, %%message - KERNEL_BASE
    bt edx, %1
    jnc refuse
    [section .rodata]
%%message:
    db "faultline: this CPU has no ", %2, "; the kernel needs a Pentium III or later", 0
    __SECT__
%endmacro

section .text

; Returns only if the CPU will do. Keeps every register.
global cpu_check
cpu_check:
    pushad
    xor edx, edx                        ; a CPU without CPUID has none of the features
    pushfd
    mov ecx, [esp]
    xor dword [esp], EFLAGS_ID
    popfd
    pushfd
    pop eax
    cmp eax, ecx
    je .features_known
    mov eax, 1
    cpuid
.features_known:
    require 25, "SSE"
    require 24, "FXSAVE instruction"
    require 15, "CMOV instruction"
    require 13, "global pages (PGE)"
    require 4, "time-stamp counter"
    require 3, "4 MiB pages (PSE)"
    popad
    ret

; Prints the message at ESI on the screen and the serial port, and stops the machine.
refuse:
    cld
    mov edi, VGA_TEXT
.next_character:
    lodsb
    test al, al
    jz .stop
    mov ah, VGA_WHITE
    stosw
    call serial_send
    jmp .next_character
.stop:
    mov al, `\r`
    call serial_send
    mov al, `\n`
    call serial_send

    in al, LINK_PORT
    and al, 0xF0
    cmp al, LINK_PRESENT
    jne .halt                           ; without a host, the message stays on the screen
    mov dx, LINK_PORT
    mov esi, exit_packet - KERNEL_BASE
    mov ecx, exit_packet.size
    rep outsb
    mov dx, ACPI_CONTROL
    mov ax, ACPI_POWER_OFF
    out dx, ax
.halt:
    hlt
    jmp .halt

; Sends AL.
serial_send:
    mov bl, al
    mov dx, COM1_STATUS
.wait:
    in al, dx
    test al, COM1_CAN_SEND
    jz .wait
    mov dx, COM1_DATA
    mov al, bl
    out dx, al
    ret

section .rodata
exit_packet:
    db 'X', 1, 0, STATUS_FAILED
.size equ $ - exit_packet

section .note.GNU-stack noalloc noexec nowrite progbits
