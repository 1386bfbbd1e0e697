/* Running out of frames, swap, kernel memory and processes, again and again. Never run on a host.
 */
#include "tests/guest/vm.h"

#define KERNEL_BASE ((char *)0xc0000000)

static _Noreturn void devour(int sharing)
{
    for (;;)
        filled_pages(16, sharing, 1);
}

static void the_glutton_is_killed_each_time(void)
{
    CONFIGURE("frames=64");
    char *kept = filled_pages(10, MAP_PRIVATE, 1);

    for (int round = 0; round < 4; round++) {
        if (round == 2)
            set_options((const char *const[]){"pool=8", "cleaner=on", "swap.latency=100us", NULL});
        int sharing = round % 2 ? MAP_SHARED : MAP_PRIVATE;
        CHECK_EQUAL(EVENTS_DURING(EVENT_OOM_KILL, CHECK_KILLED(SIGKILL, devour(sharing))), 1);
        CHECK(pages_hold(kept, 10, 1));
        audit();
    }
}

static void the_largest_is_killed_not_the_one_that_asks(void)
{
    CONFIGURE("frames=64", "swap.latency=100us");
    struct gate full = gate_new();
    uint32_t room = 64 + stats().slots;
    int largest =
        SPAWN(filled_pages(room * 2 / 3, MAP_PRIVATE, 1), gate_open(full), sleep_for_ever());

    gate_wait(full);
    CHECK(pages_hold(filled_pages(room / 2, MAP_PRIVATE, 7), room / 2, 7));
    CHECK_EQUAL(ending_of(largest), -SIGKILL);
}

/* Slots that resident pages keep for later must be given up before anyone is killed. */
static void frames_and_swap_add_up(void)
{
    CONFIGURE("frames=64");
    uint32_t pages = 64 + stats().slots - 16;
    char *start = filled_pages(pages, MAP_PRIVATE, 1);

    for (int lap = 0; lap < 2; lap++)
        CHECK(pages_hold(start, pages, 1));
}

static void copy_on_write_runs_out(void)
{
    CONFIGURE("frames=64");
    uint32_t pages = (64 + stats().slots) * 2 / 3;
    struct gate finished = gate_new();
    char token;

    if (fork() == 0) {
        char *start = filled_pages(pages, MAP_PRIVATE, 1);
        int child = fork();

        fill_pages(start, pages, child);
        CHECK(pages_hold(start, pages, child));
        if (child)
            ending_of(child);
        gate_open(finished);
        return;
    }
    close(finished.ends[1]);
    CHECK_EQUAL(EVENTS_DURING(EVENT_OOM_KILL, ending_of(-1), gate_wait(finished)), 1);
    CHECK_EQUAL(read(finished.ends[0], &token, 1), 0);
}

static int fork_until_refused(void)
{
    static int children[1000];
    int count = 0;

    while ((children[count] = fork()) > 0)
        CHECK(++count < 1000);
    if (children[count] == 0)
        sleep_for_ever();
    CHECK(children[count] == -EAGAIN || children[count] == -ENOMEM);
    for (int i = 0; i < count; i++)
        kill(children[i], SIGKILL);
    for (int i = 0; i < count; i++)
        CHECK_EQUAL(ending_of(children[i]), -SIGKILL);
    return count;
}

static void the_process_table_fills_and_empties(void)
{
    CONFIGURE("frames=2048");
    int first = fork_until_refused();

    CHECK(first >= 256);
    CHECK_EQUAL(fork_until_refused(), first);
}

static void check_fork_bomb(uint32_t processes, long kills)
{
    uint32_t before = stats().processes;
    struct gate alive = gate_new();
    char token;

    kills += count_of(EVENT_OOM_KILL);
    CHECK_ERROR(vmctl(VMCTL_PROTECT, 0, 0, NULL, 0), 0);
    int bomb = SPAWN(setpgid(0, 0); for (;;) if (fork() < 0) sleep_us(100000));
    close(alive.ends[1]);
    while (stats().processes < processes || count_of(EVENT_OOM_KILL) < kills)
        sleep_us(10000);
    CHECK_EQUAL(kill(-bomb, SIGKILL), 0);
    CHECK_EQUAL(ending_of(bomb), -SIGKILL);
    CHECK_EQUAL(read(alive.ends[0], &token, 1), 0);
    CHECK_EQUAL(stats().processes, before);
}

static void a_fork_bomb_fills_the_table(void)
{
    CONFIGURE("frames=2048");
    check_fork_bomb(500, 0);
}

/* Hundreds of processes queue for frames and for the device. The parent must still get its turn. */
static void a_fork_bomb_fills_memory(void)
{
    CONFIGURE("frames=64", "swap.latency=100us");
    check_fork_bomb(0, 20);
}

/* Reading zero pages fills neither frames nor swap, but each needs a page table. */
static void use_every_page_table(struct gate done)
{
    char *start = map_pages(512 * 1024, MAP_PRIVATE);

    for (int table = 0; table < 512; table++)
        peek(start + table * 4 * MIB);
    gate_open(done);
    sleep_for_ever();
}

static void kernel_memory_runs_out(void)
{
    CONFIGURE("frames=64");
    long kills = count_of(EVENT_OOM_KILL);
    int children[100];
    int count = 0;
    char token;

    while (count_of(EVENT_OOM_KILL) == kills) {
        struct gate done;

        if (pipe(done.ends) < 0 || (children[count] = fork()) < 0)
            break;
        if (children[count] == 0)
            use_every_page_table(done);
        CHECK(++count < 100);
        close(done.ends[1]);
        bool survived = read(done.ends[0], &token, 1) == 1;
        close(done.ends[0]);
        if (!survived)
            break;
    }
    audit();
    while (count--) {
        kill(children[count], SIGKILL);
        CHECK_EQUAL(ending_of(children[count]), -SIGKILL);
    }
}

static void descriptors_run_out(void)
{
    int ends[2];
    int result;

    while ((result = pipe(ends)) == 0)
        continue;
    CHECK_EQUAL(result, -EMFILE);
}

static void the_kernels_addresses_cannot_be_had(void)
{
    const int fixed = MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED;

    CHECK_ERROR(mmap(KERNEL_BASE, PAGE, READ_WRITE, fixed, -1, 0), ENOMEM);
    CHECK_ERROR(mmap(KERNEL_BASE - PAGE, 2 * PAGE, READ_WRITE, fixed, -1, 0), ENOMEM);
    CHECK(mmap_error(mmap(NULL, PAGE, READ_WRITE, fixed, -1, 0)));
    CHECK((char *)mmap(KERNEL_BASE, PAGE, READ_WRITE, fixed & ~MAP_FIXED, -1, 0) < KERNEL_BASE);
    CHECK_ERROR(munmap(KERNEL_BASE, PAGE), EINVAL);
    CHECK_ERROR(mprotect(KERNEL_BASE, PAGE, READ_WRITE), ENOMEM);
    CHECK_ERROR(mlock(KERNEL_BASE, PAGE), ENOMEM);
    CHECK_ERROR(vmctl(VMCTL_STATS, 0, 0, KERNEL_BASE, sizeof(struct vm_stats)), EFAULT);
    CHECK_ERROR(vmctl(VMCTL_SET, (uintptr_t)KERNEL_BASE, 0, NULL, 0), EFAULT);
    CHECK(clean(KERNEL_BASE) < 0 && vmctl(VMCTL_AGE, (uintptr_t)KERNEL_BASE, 0, NULL, 0) < 0);
    CHECK_KILLED(SIGSEGV, __asm__ volatile("sysenter"));
    CHECK_KILLED(SIGSEGV, munmap(NULL, (size_t)KERNEL_BASE));
}

CASES(CASE(the_glutton_is_killed_each_time), CASE(the_largest_is_killed_not_the_one_that_asks),
      CASE(frames_and_swap_add_up), CASE(copy_on_write_runs_out),
      CASE(the_process_table_fills_and_empties), CASE(a_fork_bomb_fills_the_table),
      CASE(a_fork_bomb_fills_memory), CASE(kernel_memory_runs_out), CASE(descriptors_run_out),
      CASE(the_kernels_addresses_cannot_be_had));
