/* Random system calls with awkward arguments. The caller may die; the kernel must stay sound. */
#include "tests/guest/vm.h"

#define CALLERS      150
#define CALLS        300
#define SCRATCH      ((char *)0x40000000)
#define SCRATCH_SIZE 16 /* pages */

static uint32_t awkward_value(void)
{
    static const uint32_t edges[] = {0x7fffffff, 0x80000000, 0xbffff000, 0xbfffffff,
                                     0xc0000000, 0xfffff000, 0xffffffff};

    switch (random_below(8)) {
    case 0:
        return edges[random_below(COUNT_OF(edges))];
    case 1:
        return (uintptr_t)SCRATCH + random_below((SCRATCH_SIZE + 1) * PAGE);
    case 2:
    case 3:
        return (uintptr_t)SCRATCH + random_below(SCRATCH_SIZE + 1) * PAGE;
    case 4:
        return random_below(9) * PAGE;
    case 5:
        return random_below(64);
    default:
        return random_below(6);
    }
}

/* Left out are those that would rightly end the test, multiply, or just wait. */
static bool is_fair(uint32_t call)
{
    static const uint16_t unfair[] = {SYS_reboot, SYS_kill,      SYS_tgkill, SYS_fork,
                                      SYS_vfork,  SYS_clone,     SYS_pause,  SYS_nanosleep,
                                      SYS_exit,   SYS_exit_group};

    for (size_t i = 0; i < COUNT_OF(unfair); i++)
        if (call == unfair[i])
            return false;
    return true;
}

static uint32_t random_call(void)
{
    static const uint16_t favourites[] = {SYS_mmap2, SYS_munmap, SYS_mprotect, SYS_madvise,
                                          SYS_mlock, SYS_msync,  SYS_mincore,  SYS_read,
                                          SYS_write, SYS_vmctl,  SYS_vmctl,    SYS_munlock};

    return random_below(2) ? favourites[random_below(COUNT_OF(favourites))] : random_below(410);
}

static void call_at_random(uint32_t seed)
{
    random_seed(seed);
    for (int fd = 0; fd < 3; fd++)
        dup2(open(DATA_FILE, O_RDWR), fd);
    for (int i = 0; i < CALLS; i++) {
        uint32_t call = random_call();
        uint32_t words[6];

        for (int j = 0; j < 6; j++)
            words[j] = awkward_value();
        if (call == SYS_vmctl)
            words[0] = random_below(VMCTL_DECISION + 2);
        if (is_fair(call) && !(call == SYS_vmctl && words[0] == VMCTL_EXPLAIN))
            syscall(call, words[0], words[1], words[2], words[3], words[4], words[5]);
    }
}

static void random_calls_leave_the_kernel_sound(void)
{
    uint32_t *scratch = mmap(SCRATCH, SCRATCH_SIZE * PAGE, READ_WRITE,
                             MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED, -1, 0);
    int finished = 0;

    CONFIGURE("frames=32");
    for (size_t i = 0; i < SCRATCH_SIZE * PAGE / sizeof *scratch; i++)
        scratch[i] = awkward_value();
    char *witness = filled_pages(20, MAP_PRIVATE, 1);
    for (int i = 0; i < CALLERS; i++) {
        uint32_t seed = random_word();
        int caller = SPAWN(call_at_random(seed));

        sleep_us(20000);
        kill(caller, SIGKILL);
        finished += ending_of(caller) == 0;
        audit();
    }
    CHECK(finished > CALLERS / 10);
    CHECK(pages_hold(witness, 20, 1));
}

CASES(CASE(random_calls_leave_the_kernel_sound));
