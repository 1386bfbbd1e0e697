; Moving from one task's kernel stack to another's.

section .text

; void stack_switch(uint32_t *save, uint32_t load)
; Leaves a `struct switch_frame` (context.c) on the old stack, and resumes the one on the new.
global stack_switch
stack_switch:
    mov eax, [esp + 4]
    mov edx, [esp + 8]
    push ebp
    push ebx
    push esi
    push edi
    mov [eax], esp
    mov esp, edx
    pop edi
    pop esi
    pop ebx
    pop ebp
    ret

section .note.GNU-stack noalloc noexec nowrite progbits
