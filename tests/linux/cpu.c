/* Odd instructions, flags and segments hurt only the process that uses them. */
#include "tests/cases/cases.h"

#include <asm/ldt.h>
#include <ucontext.h>

#define TRAP_FLAG       0x100
#define INTERRUPT_FLAG  0x200
#define DIRECTION_FLAG  0x400
#define IO_PRIVILEGE    0x3000
#define NESTED_TASK     0x4000
#define VIRTUAL_8086    0x20000
#define ALIGNMENT_CHECK 0x40000

#define CHECK_TRAPS(signal, code)                                                                  \
    CHECK_KILLED(signal, __asm__ volatile(code : : : "eax", "ecx", "edx", "memory"))

static void privileged_instructions(void)
{
    CHECK_TRAPS(SIGSEGV, "hlt");
    CHECK_TRAPS(SIGSEGV, "cli");
    CHECK_TRAPS(SIGSEGV, "inb $0x80");
    CHECK_TRAPS(SIGSEGV, "outb $0x80");
    CHECK_TRAPS(SIGSEGV, "mov %%cr3, %%eax");
    CHECK_TRAPS(SIGSEGV, "invlpg (%%esp)");
    CHECK_TRAPS(SIGSEGV, "lidt (%%esp)");
    CHECK_TRAPS(SIGSEGV, "mov $0x10, %%ecx; rdmsr");
}

/* An open gate would let a program pose as the MMU, without the error code that it pushes. */
static void software_interrupts(void)
{
    CHECK_TRAPS(SIGSEGV, "int $14");
    CHECK_TRAPS(SIGSEGV, "int $8");
    CHECK_TRAPS(SIGSEGV, "int $32");
    CHECK_TRAPS(SIGSEGV, "int $255");
    CHECK_TRAPS(SIGTRAP, "int3");
}

static void exceptions(void)
{
    CHECK_TRAPS(SIGILL, "ud2");
    CHECK_TRAPS(SIGFPE, "xor %%ecx, %%ecx; div %%ecx");
    CHECK_TRAPS(SIGSEGV, "mov $0x7fffffff, %%eax; inc %%eax; into");
    CHECK_TRAPS(SIGFPE,
                "push $0x37b; fldcw (%%esp); fld1; movl $0, (%%esp); fidivl (%%esp); fwait");
}

static long call_with_flags(uint32_t flags, long number, long a, void *b, long c)
{
    __asm__ volatile("pushf; pushf; or %4, (%%esp); popf; int $0x80; popf"
                     : "+a"(number)
                     : "b"(a), "c"(b), "d"(c), "S"(flags)
                     : "memory", "cc");
    return number;
}

/* With DF the kernel's string instructions would run backwards; with NT its IRET would fault. */
static void odd_flags_in_a_system_call(void)
{
    static const uint32_t flags[] = {DIRECTION_FLAG, NESTED_TASK, ALIGNMENT_CHECK, IO_PRIVILEGE};
    int fd = open_data(O_RDONLY);

    for (int i = 0; i < 4; i++) {
        char *buffer = map_pages(3, MAP_PRIVATE) + 1;

        CHECK_EQUAL(call_with_flags(flags[i], SYS_read, fd, buffer, 2 * PAGE), 2 * PAGE);
        CHECK(pages_hold(buffer, 2, DATA_SEED + 2 * i));
    }
    CHECK_KILLED(SIGTRAP, call_with_flags(TRAP_FLAG, SYS_getpid, 0, NULL, 0));
}

static void faults_while_copying_backwards(void)
{
    char *from = map_pages(100, MAP_PRIVATE);
    char *to = map_pages(100, MAP_PRIVATE);
    char *source = from + 100 * PAGE - 4;
    char *destination = to + 100 * PAGE - 4;
    size_t words = 100 * PAGE / 4;

    fill_pages(from, 100, 1);
    __asm__ volatile("std; rep movsl; cld"
                     : "+S"(source), "+D"(destination), "+c"(words)
                     :
                     : "memory");
    CHECK(pages_hold(to, 100, 1));
}

static void null_segments_in_a_system_call(void)
{
    long result = SYS_read;
    char *page = map_pages(1, MAP_PRIVATE);
    int fd = open_data(O_RDONLY);

    __asm__ volatile("push %%ds; push %%es; push %%gs; mov %4, %%ds; mov %4, %%es; mov %4, %%gs;"
                     "int $0x80; pop %%gs; pop %%es; pop %%ds"
                     : "+a"(result)
                     : "b"(fd), "c"(page), "d"(PAGE), "S"(0)
                     : "memory");
    CHECK_EQUAL(result, PAGE);
    CHECK(pages_hold(page, 1, DATA_SEED));
}

static void forbidden_segments(void)
{
    CHECK_TRAPS(SIGSEGV, "mov $0x10, %%eax; mov %%eax, %%ds");
    CHECK_TRAPS(SIGSEGV, "mov $0x7, %%eax; mov %%eax, %%fs");
    CHECK_TRAPS(SIGSEGV, "xor %%eax, %%eax; mov %%eax, %%ss");
    CHECK_TRAPS(SIGSEGV, "ljmp $0x8, $0");
}

static void a_wild_stack_pointer(void)
{
    long result = SYS_getpid;
    uintptr_t wild = 0xc0100000;

    __asm__ volatile("xchg %1, %%esp; int $0x80; xchg %1, %%esp" : "+a"(result), "+S"(wild));
    CHECK_EQUAL(result, getpid());
    CHECK_KILLED(SIGSEGV, (void)signal(SIGILL, _exit);
                 __asm__ volatile("mov $0xc0100000, %esp; ud2"));
}

static struct user_desc data_segment(void *base)
{
    return (struct user_desc){.entry_number = -1,
                              .base_addr = (uintptr_t)base,
                              .limit = 0xfffff,
                              .seg_32bit = 1,
                              .limit_in_pages = 1};
}

static int load_fs(struct user_desc *segment)
{
    CHECK_EQUAL(syscall(SYS_set_thread_area, segment), 0);
    __asm__ volatile("mov %0, %%fs" : : "r"(segment->entry_number * 8 + 3));
    return (int)segment->entry_number;
}

static void crafted_thread_areas(void)
{
    struct user_desc segment = data_segment(NULL);

    segment.entry_number = 1;
    CHECK_ERROR(syscall(SYS_set_thread_area, &segment), EINVAL);
    segment.entry_number = 100000;
    CHECK_ERROR(syscall(SYS_set_thread_area, &segment), EINVAL);
    segment = data_segment(NULL);
    segment.contents = MODIFY_LDT_CONTENTS_CODE;
    CHECK_ERROR(syscall(SYS_set_thread_area, &segment), EINVAL);
    segment = data_segment(NULL);
    segment.seg_not_present = 1;
    CHECK_ERROR(syscall(SYS_set_thread_area, &segment), EINVAL);
    segment = data_segment((void *)0xc0100000);
    CHECK_KILLED(SIGSEGV, load_fs(&segment); __asm__ volatile("mov %%fs:0, %%eax" : : : "eax"));
}

/* The kernel must not fault when it restores a selector whose descriptor has gone. */
static void a_loaded_thread_area_is_emptied(void)
{
    struct user_desc segment = data_segment(NULL);
    struct user_desc empty = {
        .entry_number = load_fs(&segment), .read_exec_only = 1, .seg_not_present = 1};

    CHECK_EQUAL(syscall(SYS_set_thread_area, &empty), 0);
    sleep_us(100);
    CHECK_SUCCEEDS(sleep_us(100));
}

static void ask_for_privilege(int signal, siginfo_t *info, void *context)
{
    ucontext_t *saved = context;

    (void)signal, (void)info;
    saved->uc_mcontext.gregs[REG_EFL] |= IO_PRIVILEGE | VIRTUAL_8086;
    saved->uc_mcontext.gregs[REG_EFL] &= ~INTERRUPT_FLAG;
}

static void sigreturn_grants_no_privilege(void)
{
    struct sigaction action = {.sa_sigaction = ask_for_privilege, .sa_flags = SA_SIGINFO};

    CHECK_EQUAL(sigaction(SIGUSR1, &action, NULL), 0);
    CHECK_EQUAL(raise(SIGUSR1), 0);
    CHECK_EQUAL(__builtin_ia32_readeflags_u32() & (IO_PRIVILEGE | INTERRUPT_FLAG), INTERRUPT_FLAG);
    CHECK_TRAPS(SIGSEGV, "mov $0xc0100000, %%esp; mov $173, %%eax; int $0x80"); /* rt_sigreturn */
}

CASES(CASE(privileged_instructions), CASE(software_interrupts), CASE(exceptions),
      CASE(odd_flags_in_a_system_call), CASE(faults_while_copying_backwards),
      CASE(null_segments_in_a_system_call), CASE(forbidden_segments), CASE(a_wild_stack_pointer),
      CASE(crafted_thread_areas), CASE(a_loaded_thread_area_is_emptied),
      CASE(sigreturn_grants_no_privilege));
