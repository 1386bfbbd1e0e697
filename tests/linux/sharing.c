/* What fork shares and what it copies, for pages in memory and in swap alike. */
#include "tests/cases/cases.h"

#define PAGES 100 /* more than the frames that the tests allow */

static char *filled(size_t pages, int sharing)
{
    char *start = map_pages(pages, sharing);

    fill_pages(start, pages, 0);
    return start;
}

static void rewrite(char *start, uint32_t old_seed, uint32_t new_seed)
{
    CHECK(pages_hold(start, PAGES, old_seed));
    fill_pages(start, PAGES, new_seed);
    CHECK(pages_hold(start, PAGES, new_seed));
}

static void children_write_their_own_copies(void)
{
    char *start = filled(PAGES, MAP_PRIVATE);

    for (int i = 1; i <= 3; i++)
        SPAWN(rewrite(start, 0, i * PAGES));
    check_children_succeed(3);
    rewrite(start, 0, 7);
}

static void the_parent_writes_its_own_copy(void)
{
    struct gate written = gate_new();
    char *start = filled(PAGES, MAP_PRIVATE);
    int child = SPAWN(gate_wait(written), CHECK(pages_hold(start, PAGES, 0)));

    poke(start + PAGES * PAGE - 1, 1); /* the page most likely to be writable in the TLB */
    fill_pages(start, PAGES, 7);
    gate_open(written);
    CHECK_EQUAL(ending_of(child), 0);
}

static void generations_each_change_a_part(void)
{
    char *start = filled(PAGES, MAP_PRIVATE);

    for (int depth = 0; depth < 10; depth++) {
        int child = fork();

        if (child != 0) {
            CHECK_EQUAL(ending_of(child), 0);
            CHECK(pages_hold(start, depth * 10, 500));
            CHECK(pages_hold(start + depth * 10 * PAGE, PAGES - depth * 10, depth * 10));
            return;
        }
        fill_pages(start + depth * 10 * PAGE, 10, 500 + depth * 10);
    }
}

static void pages_outlive_the_parent(void)
{
    struct gate orphaned = gate_new();
    struct gate checked = gate_new();
    char token;

    if (fork() == 0) {
        char *start = filled(PAGES, MAP_PRIVATE);

        if (fork() == 0) {
            gate_wait(orphaned);
            rewrite(start, 0, 7);
            gate_open(checked);
        }
        return;
    }
    check_children_succeed(1);
    close(checked.ends[1]);
    gate_open(orphaned);
    CHECK_EQUAL(read(checked.ends[0], &token, 1), 1);
}

/* Without CR0.WP the kernel would write straight through to the shared frame. */
static void read_into_a_shared_copy(void)
{
    int fd = open_data(O_RDONLY);
    char *start = filled(2, MAP_PRIVATE);

    CHECK_SUCCEEDS(CHECK_EQUAL(read(fd, start, 2 * PAGE), 2 * PAGE),
                   CHECK(pages_hold(start, 2, DATA_SEED)));
    CHECK(pages_hold(start, 2, 0));
}

static void mprotect_does_not_skip_the_copy(void)
{
    char *page = filled(1, MAP_PRIVATE);

    CHECK_SUCCEEDS(peek(page), mprotect(page, PAGE, PROT_READ), mprotect(page, PAGE, READ_WRITE),
                   fill_pages(page, 1, 7));
    CHECK(pages_hold(page, 1, 0));
}

static void patched_text_stays_private(void)
{
    char *target = (char *)sleep_for_ever;
    char *text = (char *)((uintptr_t)target & -PAGE);
    char original = peek(target);

    CHECK_KILLED(SIGSEGV, poke(text, 0));
    CHECK_SUCCEEDS(mprotect(text, PAGE, READ_WRITE | PROT_EXEC), poke(target, (char)~original));
    CHECK_EQUAL(peek(target), original);
}

static void shared_memory_is_shared(void)
{
    char *start = filled(PAGES, MAP_SHARED);

    CHECK_SUCCEEDS(rewrite(start, 0, 7));
    rewrite(start, 7, 8);
}

static void shared_memory_first_touched_by_a_child(void)
{
    char *start = map_pages(PAGES, MAP_SHARED);

    CHECK_SUCCEEDS(fill_pages(start, PAGES, 7), munmap(start, PAGES * PAGE));
    CHECK_EQUAL(munmap(start, 10 * PAGE), 0);
    CHECK(pages_hold(start + 10 * PAGE, PAGES - 10, 17));
}

static void count_on_every_page(int *counters)
{
    for (int i = 0; i < 5 * PAGES; i++)
        __atomic_fetch_add(&counters[random_below(5) + i % PAGES * (PAGE / 4)], 1,
                           __ATOMIC_SEQ_CST);
}

static void no_shared_increment_is_lost(void)
{
    int *counters = (int *)map_pages(PAGES, MAP_SHARED);

    for (int i = 0; i < 4; i++)
        SPAWN(count_on_every_page(counters));
    check_children_succeed(4);
    for (int *page = counters; page < counters + PAGES * PAGE / 4; page += PAGE / 4)
        CHECK_EQUAL(page[0] + page[1] + page[2] + page[3] + page[4], 4 * 5);
}

static void new_pages_hide_old_secrets(void)
{
    CHECK_SUCCEEDS(filled(3 * PAGES, MAP_PRIVATE));
    CHECK(all_zero(map_pages(PAGES, MAP_PRIVATE), PAGES * PAGE));
    CHECK_SUCCEEDS(filled(3 * PAGES, MAP_SHARED));
    CHECK(all_zero(map_pages(PAGES, MAP_SHARED), PAGES * PAGE));
    CHECK_SUCCEEDS(filled(3 * PAGES, MAP_PRIVATE));
    CHECK(all_zero(sbrk(PAGES * PAGE), PAGES * PAGE));
}

CASES(CASE(children_write_their_own_copies), CASE(the_parent_writes_its_own_copy),
      CASE(generations_each_change_a_part), CASE(pages_outlive_the_parent),
      CASE(read_into_a_shared_copy), CASE(mprotect_does_not_skip_the_copy),
      CASE(patched_text_stays_private), CASE(shared_memory_is_shared),
      CASE(shared_memory_first_touched_by_a_child), CASE(no_shared_increment_is_lost),
      CASE(new_pages_hide_old_secrets));
