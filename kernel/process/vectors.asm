; The ways into and out of the kernel. Each stub completes a `struct trap_frame` on the
; task's kernel stack and calls trap().

KERNEL_DATA    equ 0x10
VECTORS        equ 48                   ; 32 exceptions and 16 interrupts
SYSCALL_VECTOR equ 0x80

section .text
extern trap, trap_leave

%assign n 0
%rep VECTORS
vector_%+n:
  %if !(n == 8 || (n >= 10 && n <= 14) || n == 17 || n == 21)
    push 0                              ; the CPU pushes an error code only for those
  %endif
    push n
    jmp trap_enter
  %assign n n + 1
%endrep

global syscall_vector
syscall_vector:
    push eax                            ; the call's number, kept in case it is restarted
    push SYSCALL_VECTOR

global trap_enter
trap_enter:
    push ds
    push es
    pushad
    mov eax, KERNEL_DATA
    mov ds, eax
    mov es, eax
    cld
    push esp
    call trap
    add esp, 4

global trap_return
trap_return:
    popad
    pop es
    pop ds
    add esp, 8                          ; the vector and the error code
global trap_iret
trap_iret:
    iret                                ; after a page fault, this restarts the instruction

; A new task starts here, with its function in EBX and its trap frame on top of the stack. If the
; function returns, the task enters user mode as though it were returning from a trap.
global task_entry
task_entry:
    call ebx
    push esp
    call trap_leave
    add esp, 4
    jmp trap_return

section .rodata
global trap_vectors
trap_vectors:
%assign n 0
%rep VECTORS
    dd vector_%+n
  %assign n n + 1
%endrep

section .note.GNU-stack noalloc noexec nowrite progbits
