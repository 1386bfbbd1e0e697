; The only instructions in the kernel that touch user memory. They fault pages in as a program's
; own would. If a fault is refused, it resumes at user_copy_failed instead of restarting.

section .text

; bool user_copy(void *to, const void *from, size_t size)
global user_copy, user_copy_failed
user_copy:
    push ebp
    mov ebp, esp
    push esi
    push edi
    mov edi, [ebp + 8]
    mov esi, [ebp + 12]
    mov ecx, [ebp + 16]
    shr ecx, 2
    rep movsd
    mov ecx, [ebp + 16]
    and ecx, 3
    rep movsb
    mov eax, 1
    jmp user_copy_done
user_copy_failed:
    xor eax, eax
user_copy_done:
    pop edi
    pop esi
    pop ebp
    ret

section .note.GNU-stack noalloc noexec nowrite progbits
