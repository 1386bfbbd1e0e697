; Zeroing and copying a page, which is most of what a page fault costs.
;
; Both store 16 bytes at a time through XMM0, which belongs to the process and so is put back.
; The copy loads in two halves: in QEMU 7.2, a copy with 16-byte loads takes longer than REP MOVSD,
; and this one takes half as long. docs/performance.md compares it with REP.

PAGE_SIZE equ 4096
STRIDE    equ 1024                      ; bytes in one turn of a loop

section .text

; void page_zero(void *page)
global page_zero
page_zero:
    mov edx, [esp + 4]
    lea ecx, [edx + PAGE_SIZE]
    movaps [saved_xmm0], xmm0
    xorps xmm0, xmm0
.next:
%assign offset 0
%rep STRIDE / 16
    movups [edx + offset], xmm0
  %assign offset offset + 16
%endrep
    add edx, STRIDE
    cmp edx, ecx
    jne .next
    movaps xmm0, [saved_xmm0]
    ret

; void page_copy(void *to, const void *from)
global page_copy
page_copy:
    mov edx, [esp + 4]
    mov eax, [esp + 8]
    lea ecx, [edx + PAGE_SIZE]
    movaps [saved_xmm0], xmm0
.next:
%assign offset 0
%rep STRIDE / 16
    movlps xmm0, [eax + offset]
    movhps xmm0, [eax + offset + 8]
    movups [edx + offset], xmm0
  %assign offset offset + 16
%endrep
    add eax, STRIDE
    add edx, STRIDE
    cmp edx, ecx
    jne .next
    movaps xmm0, [saved_xmm0]
    ret

section .bss align=16
saved_xmm0:
    resb 16

section .note.GNU-stack noalloc noexec nowrite progbits
