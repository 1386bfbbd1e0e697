/* A region with its own frames and policy: how that begins and ends, and what is refused. */
#include "tests/guest/vm.h"

static int give(const void *start, uint32_t pages, const char *policy, uint32_t frames)
{
    struct vm_own_policy wanted = {.start = (uintptr_t)start, .pages = pages, .frames = frames};

    format(wanted.policy, sizeof wanted.policy, "%s", policy);
    return vmctl(VMCTL_OWN_POLICY, 0, 0, &wanted, sizeof wanted);
}

static struct vm_region region_of(const void *address)
{
    struct vm_region region;

    CHECK_ERROR(vmctl(VMCTL_REGION, 0, (uintptr_t)address, &region, sizeof region), 0);
    return region;
}

static int resident(const char *start, int pages)
{
    int count = 0;

    for (int i = 0; i < pages; i++)
        count += page_is(start + i * PAGE, VM_PAGE_RESIDENT);
    return count;
}

static void a_region_keeps_to_its_frames_and_keeps_them(void)
{
    CONFIGURE("frames=64");
    char *start = filled_pages(20, MAP_PRIVATE, 1);

    CHECK_ERROR(give(start, 20, "lru", 8), 0);
    CHECK_EQUAL(resident(start, 20), 8);
    CHECK(!strcmp(region_of(start).policy, "lru") && region_of(start).frames == 8);
    CHECK(pages_hold(start, 20, 1));
    CHECK_SUCCEEDS(filled_pages(200, MAP_PRIVATE, 2));
    filled_pages(200, MAP_PRIVATE, 3);
    CHECK_EQUAL(resident(start + 12 * PAGE, 8), 8);
    CHECK_EQUAL(resident(start, 12), 0);
    audit();
}

static void frames_can_be_given_back(void)
{
    CONFIGURE("frames=64");
    char *start = filled_pages(20, MAP_PRIVATE, 1), *other = map_pages(1, MAP_SHARED);

    CHECK_ERROR(give(start, 20, "mru", 40), 0);
    CHECK_ERROR(give(other, 1, "mru", 40), ENOMEM);
    CHECK_ERROR(give(start, 20, "lfu", 4), 0); /* in place of the first */
    CHECK_ERROR(give(start, 20, "", 0), 0);
    CHECK(pages_hold(start, 20, 1) && !*region_of(start).policy);
    CHECK_EQUAL(resident(start, 20), 20);
    CHECK_ERROR(give(other, 1, "mru", 40), 0);
}

static void unmapping_gives_the_frames_back(void)
{
    CONFIGURE("frames=64");
    char *lasting = map_pages(4, MAP_SHARED), *start = filled_pages(20, MAP_PRIVATE, 1);

    CHECK_ERROR(give(start, 20, "lru", 40), 0);
    munmap(start, 20 * PAGE);
    CHECK_SUCCEEDS(CHECK_ERROR(give(lasting, 4, "lru", 40), 0));
    audit();
}

static void system_calls_reach_hidden_pages(void)
{
    CONFIGURE("frames=64");
    int fd = open_data(O_RDWR);
    char *start = map_pages(16, MAP_PRIVATE);

    CHECK_ERROR(give(start, 16, "lru", 3), 0);
    CHECK_EQUAL(syscall(SYS_pread64, fd, start, 16 * PAGE, 0, 0), 16 * PAGE);
    CHECK_EQUAL(syscall(SYS_pwrite64, fd, start, 16 * PAGE, 20 * PAGE, 0), 16 * PAGE);
    CHECK(pages_hold(start, 16, DATA_SEED) && data_holds(fd, 35, DATA_SEED + 15));
}

static void a_child_inherits_only_a_whole_programs_policy(void)
{
    CONFIGURE("frames=96");
    char *start = filled_pages(20, MAP_PRIVATE, 1);

    CHECK_ERROR(give(start, 20, "lru", 8), 0);
    CHECK_SUCCEEDS(CHECK(pages_hold(start, 20, 1) && !*region_of(start).policy));
    CHECK_ERROR(give(NULL, 0, "fifo", 30), 0);
    CHECK_SUCCEEDS(start = filled_pages(60, MAP_PRIVATE, 2), CHECK(resident(start, 60) <= 30),
                   CHECK(!strcmp(region_of(start).policy, "fifo")), CHECK_ERROR(fork(), ENOMEM));
}

static void the_policy_follows_a_region_that_moves(void)
{
    CONFIGURE("frames=64");
    char *start = filled_pages(11, MAP_PRIVATE, 1);

    CHECK_ERROR(give(start, 10, "lru", 4), 0);

    char *moved = (char *)syscall(SYS_mremap, start, 10 * PAGE, 30 * PAGE, MREMAP_MAYMOVE);
    CHECK(!error_of(moved) && moved != start);
    fill_pages(moved + 10 * PAGE, 20, 11);
    CHECK(pages_hold(moved, 30, 1));
    CHECK_EQUAL(resident(moved, 30), 4);
    audit();
}

static void bad_requests_change_nothing(void)
{
    CONFIGURE("frames=64");
    char *start = map_before_hole(4);

    fill_pages(start, 4, 1);
    CHECK_ERROR(give(start, 4, "nonesuch", 2), ENOENT);
    CHECK_ERROR(give(start, 4, "opt", 2), EINVAL);
    CHECK_ERROR(give(start + 1, 4, "lru", 2), EINVAL);
    CHECK_ERROR(give(start, 0, "lru", 2), EINVAL);
    CHECK_ERROR(give(start, UINT32_MAX, "lru", 2), EINVAL);
    CHECK_ERROR(give(start, 5, "lru", 2), EFAULT);
    CHECK_ERROR(give(start, 4, "lru", 49), ENOMEM);
    CHECK_ERROR(give(start, 4, "lru", UINT32_MAX), ENOMEM);
    CHECK_ERROR(vmctl(VMCTL_OWN_POLICY, 0, 0, start + 4 * PAGE, 8), EFAULT);
    CHECK_EQUAL(syscall(SYS_mlock, start, PAGE), 0);
    CHECK_ERROR(give(start, 4, "lru", 2), EBUSY);
    CHECK(resident(start, 4) == 4 && pages_hold(start, 4, 1) && !*region_of(start).policy);
}

CASES(CASE(a_region_keeps_to_its_frames_and_keeps_them), CASE(frames_can_be_given_back),
      CASE(unmapping_gives_the_frames_back), CASE(system_calls_reach_hidden_pages),
      CASE(a_child_inherits_only_a_whole_programs_policy),
      CASE(the_policy_follows_a_region_that_moves), CASE(bad_requests_change_nothing));
