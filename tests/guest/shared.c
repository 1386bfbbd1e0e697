/* A page that several processes share is held once, written once and read once. */
#include "tests/guest/vm.h"

static void fork_copies_only_what_is_written(void)
{
    CONFIGURE("frames=1024");
    char *start = filled_pages(200, MAP_PRIVATE, 1);

    CHECK(EVENTS_DURING(EVENT_COPY, CHECK_SUCCEEDS(sweep(start, 200))) < 8); /* stack and data */
    CHECK_SUCCEEDS(CHECK_EQUAL(EVENTS_DURING(EVENT_COPY, fill_pages(start, 50, 7)), 50));
    CHECK_EQUAL(EVENTS_DURING(EVENT_COPY, fill_pages(start, 200, 7)), 0);
}

static void fork_leaves_swapped_pages_in_swap(void)
{
    CONFIGURE("frames=1024");
    char *start = filled_pages(50, MAP_PRIVATE, 1);

    evict(start, 50);
    uint32_t slots = stats().slots_used;
    CHECK_EQUAL(
        EVENTS_DURING(EVENT_SWAP_IN, CHECK_SUCCEEDS(CHECK_EQUAL(stats().slots_used, slots))), 0);
}

static void check_moved_once(int sharing)
{
    CONFIGURE("frames=1024");
    struct gate mapped = gate_new();
    struct gate evicted = gate_new();
    char *page = filled_pages(1, sharing, 1);

    for (int i = 0; i < 3; i++) {
        SPAWN(peek(page), gate_open(mapped), gate_wait(evicted), CHECK(pages_hold(page, 1, 1)));
        gate_wait(mapped);
    }
    CHECK(page_is(page, VM_PAGE_SHARED));
    CHECK_EQUAL(EVENTS_DURING(EVENT_SWAP_OUT, evict(page, 1)), 1);
    long reads = count_of(EVENT_SWAP_IN);
    CHECK(pages_hold(page, 1, 1));
    for (int i = 0; i < 3; i++)
        gate_open(evicted);
    check_children_succeed(3);
    CHECK_EQUAL(count_of(EVENT_SWAP_IN) - reads, 1);
}

static void a_copy_on_write_page_moves_once(void)
{
    check_moved_once(MAP_PRIVATE);
}

static void a_shared_page_moves_once(void)
{
    check_moved_once(MAP_SHARED);
}

static void the_dirty_bit_of_any_mapping_counts(void)
{
    CONFIGURE("frames=1024");
    struct gate written = gate_new();
    char *page = filled_pages(1, MAP_SHARED, 1);

    CHECK_ERROR(clean(page), 0);
    int writer = SPAWN(fill_pages(page, 1, 2), gate_open(written), sleep_for_ever());
    gate_wait(written);
    CHECK_EQUAL(EVENTS_DURING(EVENT_SWAP_OUT, evict(page, 1)), 1);
    CHECK(!(page_of(writer, page).flags & VM_PAGE_RESIDENT));
    CHECK(pages_hold(page, 1, 2));
    kill(writer, SIGKILL);
    ending_of(writer);
}

/* The same page at two addresses: only the second is used, so only its PTE is referenced. */
static void the_reference_bit_of_any_mapping_counts(void)
{
    CONFIGURE("frames=32", "policy=clock");
    int fd = open_data(O_RDWR);
    char *views[] = {map_data(fd, 0, 1, MAP_SHARED), map_data(fd, 0, 1, MAP_SHARED)};
    char *cold = map_pages(500, MAP_PRIVATE);

    for (int i = 0; i < 500; i++) {
        if (i == 100)
            peek(views[0]);
        peek(views[i >= 300 ? 0 : 1]);
        peek(cold + i * PAGE);
        CHECK(i < 100 ||
              (page_is(views[0], VM_PAGE_RESIDENT) && page_is(views[1], VM_PAGE_RESIDENT)));
    }
}

static void text_is_shared_between_execs(void)
{
    char *arguments[] = {(char *)program_path, "--list", NULL};

    CONFIGURE("frames=1024");
    load_text();
    long reads = count_of(EVENT_FILE_IN);
    CHECK_SUCCEEDS(dup2(open("/dev/null", O_WRONLY), 1), exec_command(arguments));
    CHECK(count_of(EVENT_FILE_IN) - reads <= 1); /* the data page, which is private by now */
}

CASES(CASE(fork_copies_only_what_is_written), CASE(fork_leaves_swapped_pages_in_swap),
      CASE(a_copy_on_write_page_moves_once), CASE(a_shared_page_moves_once),
      CASE(the_dirty_bit_of_any_mapping_counts), CASE(the_reference_bit_of_any_mapping_counts),
      CASE(text_is_shared_between_execs));
