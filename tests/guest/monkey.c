/*
 * System calls in random order, with arguments that are nearly right, from several processes at
 * once. The monkeys may come to any end. The kernel must stay up and pass its audit.
 */
#include "lib/abi/numa.h"
#include "lib/format.h"
#include "lib/macros.h"
#include "tests/cases/cases.h"

#define ARENA       0x40000000U
#define ARENA_PAGES 24
#define MONKEYS     4
#define ROUNDS      12
#define CALLS       400
#define CHANGING    1 /* the descriptor of a file that changes size; 0 is the data file's */

#define PICK(array) (array)[random_below(COUNT_OF(array))]

/* The arena has a second part, which lies across the end of a page table. */
static uint32_t any_page(void)
{
    uint32_t part = random_below(4) ? ARENA : ARENA + 4 * MIB - ARENA_PAGES / 2 * PAGE;

    return part + random_below(ARENA_PAGES) * PAGE;
}

static uint32_t any_length(void)
{
    return (1 + random_below(8)) * PAGE;
}

static uint32_t any_word(void)
{
    const uint32_t words[] = {0,
                              random_below(4),
                              random_below(24),
                              random_below(24),
                              any_page(),
                              any_page() - 3,
                              any_length(),
                              any_page(),
                              random_word(),
                              0xbffffffe,
                              0xc0000000,
                              UINT32_MAX,
                              (uint32_t)DATA_FILE};

    return PICK(words);
}

static void map_something(void)
{
    syscall(SYS_mmap2, any_page(), any_length(), random_below(8) ? READ_WRITE : random_below(4),
            MAP_FIXED | (1 + random_below(2)) | (random_below(2) ? MAP_ANONYMOUS : 0),
            random_below(2), random_below(DATA_PAGES + 4));
}

static void change_a_range(void)
{
    static const int calls[] = {SYS_munmap,  SYS_mprotect, SYS_mlock, SYS_munlock,
                                SYS_madvise, SYS_madvise,  SYS_msync};
    static const int details[] = {
        0,           PROT_READ,     READ_WRITE,      MADV_DONTNEED,   MADV_PAGEOUT, MADV_FREE,
        MADV_REMOVE, MADV_DONTFORK, MADV_SEQUENTIAL, MADV_WIPEONFORK, MADV_COLD};

    syscall(PICK(calls), any_page(), any_length(), PICK(details));
}

/* Through the kernel, so that a bad address costs only an EFAULT. */
static void touch_something(void)
{
    syscall(random_below(2) ? SYS_pread64 : SYS_pwrite64, random_below(2),
            any_page() + random_below(PAGE), random_below(2) ? 1 : any_length(),
            random_below(DATA_PAGES * PAGE), 0);
}

/* Only where the kernel has just been able to write. Another monkey may still cut the file. */
static void touch_directly(void)
{
    uint32_t page = any_page();

    for (int i = 0; i < 8 && syscall(SYS_getcpu, page, 0) == 0; i++, page += PAGE)
        poke((char *)page, (char)(peek((char *)page) + 1));
}

static void remap_or_resize(void)
{
    if (random_below(2))
        syscall(SYS_mremap, any_page(), any_length() - PAGE, any_length(), random_below(8),
                any_page());
    else if (random_below(3))
        syscall(SYS_ftruncate, random_below(8) ? CHANGING : 0, random_below(DATA_PAGES * PAGE));
    else
        syscall(SYS_fallocate, random_below(2), random_below(4), random_below(DATA_PAGES * PAGE), 0,
                any_length(), 0);
}

static void read_about_a_neighbour(void)
{
    static const char *const names[] = {"smaps", "numa_maps", "status", "pagemap", "stat", "exe"};
    char path[32];

    format(path, sizeof path, "/proc/%d/%s", getpid() + 2 - (int)random_below(5), PICK(names));

    int file = open(path, O_RDONLY);
    syscall(SYS_pread64, file, any_page(), any_length(), random_below(2) * (ARENA / PAGE * 8), 0);
    close(file);
}

static void change_a_name(void)
{
    static const int calls[] = {SYS_mkdir, SYS_mkdir,  SYS_rmdir,   SYS_unlink, SYS_creat,
                                SYS_chdir, SYS_rename, SYS_symlink, SYS_stat64};
    static const char *const paths[] = {
        "/tmp/a", "/tmp/a/b", "/tmp/b/",          "/tmp/changing",  "a",
        "b/..",   "b/a",      "/proc/self/cwd/a", "/proc/self/fd/1"};

    syscall(PICK(calls), PICK(paths), PICK(paths));
}

static void watch_something(void)
{
    struct vm_watch watch = {.window = random_below(6),
                             .start = any_page(),
                             .pages = random_below(9),
                             .frames = random_below(5),
                             .tick = random_below(3)};
    struct vm_policy policy = {0};

    vmctl(VMCTL_POLICY, random_below(20), 0, &policy, sizeof policy);
    memcpy(watch.policy, policy.name, sizeof watch.policy);
    vmctl(VMCTL_WATCH, 0, 0, &watch, sizeof watch);
}

static void choose_own_policy(void)
{
    bool whole = random_below(8) == 0;
    struct vm_own_policy wanted = {.window = random_below(6),
                                   .start = whole ? 0 : any_page(),
                                   .pages = whole ? 0 : 1 + random_below(8),
                                   .frames = random_below(9)};
    struct vm_policy policy = {0};

    vmctl(VMCTL_POLICY, random_below(20), 0, &policy, sizeof policy);
    memcpy(wanted.policy, policy.name, sizeof wanted.policy);
    if (random_below(4) == 0)
        vmctl(VMCTL_OWN_POLICY, 0, 0, &wanted, sizeof wanted);
}

static void step(void)
{
    uint32_t answer[32];

    touch_something();
    vmctl(VMCTL_STEP, any_word(), random_below(2), answer, sizeof answer);
}

static void change_an_option(void)
{
    static const char *const words[] = {
        "frames=16",        "frames=24",       "frames=48",         "policy=clock",
        "policy=clock-pro", "policy=aging",    "policy=random",     "policy=clock-dirty",
        "policy=wsclock",   "swap.latency=0",  "swap.latency=50us", "pool=0",
        "pool=4",           "reclaim=off",     "reclaim=on",        "cleaner=on",
        "cleaner=off",      "load=off",        "load=ws",           "load=pff",
        "load=naive",       "alloc=global",    "alloc=equal",       "alloc=proportional",
        "alloc=priority",   "prepage=0",       "prepage=3",         "prepage=16",
        "swap.seek=0",      "swap.seek=200us", "load=denning",      "paging=eager",
        "paging=demand",    "numa.migrate=on", "numa.affinity=on",  "numa.affinity=off"};

    if (random_below(2))
        vmctl(VMCTL_SET, (uint32_t)PICK(words), 0, NULL, 0);
}

static void fork_or_audit(void)
{
    if (random_below(16) == 0)
        CHECK_EQUAL(vmctl(VMCTL_AUDIT, 0, 0, NULL, 0), 0);
    else if (random_below(16) == 0 && fork() == 0)
        random_seed(random_word() + 1);
}

static void run_a_program(void)
{
    if (random_below(16) == 0 && fork() == 0)
        exit(execve("/true", (char *[]){"true", NULL}, NULL) != 0);
}

/* The large pages lie just below the arena, so some ranges hold pages of both sizes. */
static uint32_t any_large_page(void)
{
    return ARENA - random_below(4) * 4 * MIB + (random_below(8) ? 0 : PAGE);
}

static uint32_t any_large_length(void)
{
    return random_below(3) * 4 * MIB + (random_below(4) ? 0 : any_length());
}

static void use_large_pages(void)
{
    static const int calls[] = {SYS_munmap, SYS_mprotect, SYS_munlock, SYS_madvise, SYS_madvise};
    uint32_t start = any_large_page(), length = any_large_length();

    if (random_below(3) == 0)
        syscall(SYS_mmap2, MIN(start, ARENA - 8 * MIB), length, READ_WRITE,
                MAP_FIXED | MAP_ANONYMOUS | MAP_HUGETLB | (1 + random_below(2)) |
                    (random_below(2) ? MAP_NORESERVE : 0),
                -1, 0);
    else if (random_below(4) == 0)
        syscall(SYS_mremap, start, length, any_large_length(), random_below(4), any_large_page());
    else
        syscall(PICK(calls), start, length, random_below(2) ? random_below(5) : random_below(22));
    syscall(random_below(2) ? SYS_pread64 : SYS_pwrite64, 0, any_large_page() - 1, 2, 0, 0);
}

/* The heap grows until it meets a mapping, and then large pages can be mapped inside it. */
static void move_the_break(void)
{
    syscall(SYS_brk, any_large_page() - random_below(2) * 4 * MIB);
}

static void use_nodes(void)
{
    uint32_t nodes = random_below(8), node = random_below(3), mode = random_below(MPOL_MAX);
    uint32_t page = random_below(4) ? any_page() : any_large_page(), status;

    if (random_below(4) == 0)
        syscall(SYS_set_mempolicy, mode, &nodes, 33);
    else if (random_below(2))
        syscall(SYS_mbind, page, any_length(), mode, &nodes, 33, random_below(8));
    else
        syscall(SYS_move_pages, 0, 1, &page, &node, &status, MPOL_MF_MOVE_ALL);
}

/* Any call but those that sleep for long, multiply, leave or would hit the keeper. */
static void call_anything(void)
{
    static const int avoided[] = {
        SYS_exit,          SYS_exit_group,      SYS_fork,
        SYS_vfork,         SYS_clone,           SYS_kill,
        SYS_tkill,         SYS_tgkill,          SYS_pause,
        SYS_nanosleep,     SYS_clock_nanosleep, SYS_clock_nanosleep_time64,
        SYS_rt_sigsuspend, SYS_setpgid,         SYS_close,

        SYS_setpriority};
    int number = random_below(4) ? (int)random_below(SYS_futex_time64 + 1) : SYS_vmctl;

    for (size_t i = 0; i < COUNT_OF(avoided); i++)
        if (number == avoided[i])
            return;
    uint32_t first = number == SYS_vmctl ? random_below(VMCTL_OWN_POLICY + 2) : any_word();
    if (number != SYS_vmctl || first != VMCTL_EXPLAIN)
        syscall(number, first, any_word(), any_word(), any_word(), any_word(), any_word());
}

static void be_a_monkey(uint32_t seed)
{
    static void (*const tricks[])(void) = {map_something,
                                           change_a_range,
                                           touch_something,
                                           touch_something,
                                           step,
                                           step,
                                           step,
                                           watch_something,
                                           change_an_option,
                                           fork_or_audit,
                                           call_anything,
                                           call_anything,
                                           remap_or_resize,
                                           change_a_name,
                                           choose_own_policy,
                                           use_large_pages,
                                           use_nodes,
                                           touch_directly,
                                           read_about_a_neighbour,
                                           run_a_program,
                                           move_the_break};

    random_seed(seed);
    setpgid(0, 0);
    dup2(open(DATA_FILE, O_RDWR), 0);
    close(CHANGING);
    open("/tmp/changing", O_RDWR | O_CREAT);
    for (int i = 0; i < CALLS; i++)
        PICK(tricks)();
}

static void random_calls_leave_the_kernel_sound(void)
{
    vmctl(VMCTL_PROTECT, 0, 0, NULL, 0);
    for (int round = 0; round < ROUNDS; round++) {
        int monkeys[MONKEYS];

        for (int i = 0; i < MONKEYS; i++) {
            uint32_t seed = random_word();

            monkeys[i] = SPAWN(be_a_monkey(seed));
        }
        sleep_us(300000); /* a monkey may well block for ever */
        for (int i = 0; i < MONKEYS; i++) {
            kill(-monkeys[i], SIGKILL);
            kill(monkeys[i], SIGKILL);
            CHECK(ending_of(monkeys[i]) != CHECK_FAILED);
        }
        CHECK_EQUAL(vmctl(VMCTL_AUDIT, 0, 0, NULL, 0), 0);
    }
}

CASES(CASE(random_calls_leave_the_kernel_sound));
