; Moving from one task's kernel stack to another's.

section .text
extern trap_leave, trap_return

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

; A new task starts here, with its function in EBX and its trap frame on top of the stack. If the
; function returns, the task enters user mode as though it were returning from a trap.
global task_entry
task_entry:
    call ebx
    push esp
    call trap_leave
    add esp, 4
    jmp trap_return

section .note.GNU-stack noalloc noexec nowrite progbits
