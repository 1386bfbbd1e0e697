#include "exercises/check.h"

static void a_program_starts(void)
{
    EXPECT(pages_hold(filled_pages(2, MAP_PRIVATE, 1), 2, 1), "A page lost what was written.");
}

static int ending_of_access(char *address, bool write)
{
    return ENDING_OF(if (write) poke(address, 1); else peek(address));
}

static void expect_signal(int signal_number, char *address, bool write, const char *what)
{
    int ending = ending_of_access(address, write);
    const char *access = write ? "write to" : "read of";

    EXPECT(ending, "A %s %s was allowed.", access, what);
    EXPECT(ending == -signal_number, "A %s %s gave signal %d, and should give %s.", access, what,
           -ending, signal_number == SIGBUS ? "SIGBUS" : "SIGSEGV");
}

static void expect_allowed(char *address, bool write, const char *what)
{
    EXPECT(!ending_of_access(address, write), "A %s %s was refused.",
           write ? "write to" : "read of", what);
}

static char *map_at(uintptr_t address, int protection)
{
    char *page =
        mmap((void *)address, PAGE, protection, MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED, -1, 0);

    CHECK_ERROR(page, 0);
    return page;
}

static void an_address_in_no_region_is_refused(void)
{
    char *page = map_at(0x40000000, READ_WRITE);
    struct gate gate = gate_new();

    expect_signal(SIGSEGV, page + PAGE, true, "the byte after a region");
    expect_signal(SIGSEGV, page - 1, false, "the byte before a region");
    expect_signal(SIGSEGV, (char *)USER_END, false, "the kernel's memory");
    expect_signal(SIGSEGV, map_at(USER_END - MIB, READ_WRITE) - 1, true,
                  "the byte before a region that is near the stack, but is no stack");
    EXPECT(write(gate.ends[1], page + PAGE, 1) == -EFAULT, "write() accepted a bad pointer.");
}

static void protection_is_enforced(void)
{
    char *read_only = map_at(0x40000000, PROT_READ), *none = map_at(0x40002000, PROT_NONE);

    expect_allowed(read_only, false, "a read-only page");
    expect_signal(SIGSEGV, read_only, true, "a read-only page");
    expect_signal(SIGSEGV, (char *)peek, true, "the program's code");
    expect_signal(SIGSEGV, none, false, "a PROT_NONE page");
    expect_signal(SIGSEGV, none, true, "a PROT_NONE page");
    expect_allowed(map_at(0x40004000, PROT_WRITE), false, "a page with only PROT_WRITE");
    expect_allowed(map_at(0x40006000, PROT_EXEC), false, "a page with only PROT_EXEC");
}

static void a_file_has_an_end(void)
{
    int file = (int)syscall(SYS_open, "data", O_CREAT | O_RDWR, 0644);

    CHECK_EQUAL(write(file, filled_pages(2, MAP_PRIVATE, 1), PAGE + 1), PAGE + 1);

    char *second = map_data(file, 1, 3, MAP_PRIVATE);
    expect_allowed(second + PAGE - 1, false, "the last page of a file");
    expect_signal(SIGBUS, second + PAGE, false, "the first page beyond a file");
    expect_signal(SIGBUS, second + 2 * PAGE, true, "a page beyond a file");
}

static struct vm_region region_at(const char *address)
{
    struct vm_region region;

    CHECK_ERROR(vmctl(VMCTL_REGION, 0, (uintptr_t)address, &region, sizeof region), 0);
    return region;
}

static void the_stack_grows(void)
{
    char *page = (char *)USER_END - MIB;

    expect_allowed(page + 100, true, "a page 1 MiB below the top of the stack");
    poke(page + 100, 1);

    struct vm_region stack = region_at(page + 100);
    EXPECT(stack.start == (uintptr_t)page && stack.end == USER_END,
           "After a write to %p the stack is 0x%x-0x%x. It should be %p-0x%x.", page + 100,
           stack.start, stack.end, page, USER_END);
    EXPECT(!page_is(page + PAGE, VM_PAGE_RESIDENT), "An untouched page of the stack has a frame.");
}

static void the_stack_has_a_limit(void)
{
    expect_allowed((char *)STACK_LIMIT, true, "the lowest byte that the stack may hold");
    expect_signal(SIGSEGV, (char *)STACK_LIMIT - 1, true, "the byte below the stack's limit");
}

static void a_locked_stack_grows_unlocked(void)
{
    char *locked = (char *)USER_END - MIB, *below = locked - 4 * PAGE;

    poke(locked, 1);
    CHECK_EQUAL(mlock(locked, PAGE), 0);
    poke(below, 1);
    EXPECT(region_at(below).flags == VM_REGION_STACK,
           "The new part of the stack has the flags 0x%x, and should have only VM_REGION_STACK.",
           region_at(below).flags);
    EXPECT(page_is(locked, VM_PAGE_LOCKED), "The locked page has lost its lock.");
}

static void a_table_may_not_be_available(void)
{
    EXPECT(ending_without_kernel_memory(map_at(0x40000000, READ_WRITE)) == -SIGKILL,
           "A process that could get no page table was not killed for lack of memory.");
}

CASES(CASE(a_program_starts), CASE(an_address_in_no_region_is_refused),
      CASE(protection_is_enforced), CASE(a_file_has_an_end), CASE(the_stack_grows),
      CASE(the_stack_has_a_limit), CASE(a_locked_stack_grows_unlocked),
      CASE(a_table_may_not_be_available));
