/* Placement, moving pages and Linux's NUMA calls. Boot with nodes=4 frames=256 hugepages=4. */
#include "lib/abi/numa.h"

#include "tests/guest/vm.h"

#define NODES       4
#define NODE_FRAMES 64
#define MASK_BITS   33
#define LARGE       (4 * MIB)
#define ONLY(node)  (1U << (node))
#define EVERY_NODE  (ONLY(NODES) - 1)

static void allow_cpus(uint32_t cpus)
{
    CHECK_ERROR(syscall(SYS_sched_setaffinity, 0, sizeof cpus, &cpus), 0);
}

static uint32_t own_node(void)
{
    uint32_t cpu, node;

    CHECK_ERROR(syscall(SYS_getcpu, &cpu, &node), 0);
    CHECK_EQUAL(cpu, node);
    return node;
}

static void start_on(uint32_t node)
{
    CONFIGURE("numa.affinity=on", "numa.migrate=off", "numa.scan=10ms");
    load_text();
    allow_cpus(ONLY(node));
}

static long set_policy(uint32_t mode, uint32_t set)
{
    return syscall(SYS_set_mempolicy, mode, &set, MASK_BITS);
}

static long bind_pages(void *start, size_t pages, uint32_t mode, uint32_t set, uint32_t flags)
{
    return syscall(SYS_mbind, start, pages * PAGE, mode, &set, MASK_BITS, flags);
}

/* The page's node afterwards, or a negative errno. With no `target`, it stays where it is. */
static int move_page(int pid, const void *page, const int *target, uint32_t flags)
{
    int status;

    CHECK_ERROR(syscall(SYS_move_pages, pid, 1, &page, target, &status, flags), 0);
    return status;
}

static int node_of(const void *page)
{
    return move_page(0, page, NULL, 0);
}

/* This goes by the frame's number, and so doesn't rely on the calls that it checks. */
static size_t pages_on(uint32_t node, const char *start, size_t pages)
{
    size_t count = 0;

    for (size_t i = 0; i < pages; i++)
        count += page_of(0, start + i * PAGE).frame / NODE_FRAMES == node;
    return count;
}

static void keep_reading(const char *start, size_t pages, int64_t microseconds)
{
    for (int64_t end = now_us() + microseconds; now_us() < end;)
        sweep(start, pages);
}

/* Placement */

static void first_touch_is_local(void)
{
    start_on(0);

    char *start = map_pages(NODES, MAP_PRIVATE);
    for (uint32_t node = 0; node < NODES; node++) {
        allow_cpus(ONLY(node));
        CHECK_EQUAL(own_node(), node);
        CHECK_EQUAL(node_of(start + node * PAGE), -ENOENT);
        poke(start + node * PAGE, 1);
        CHECK_EQUAL(pages_on(node, start + node * PAGE, 1), 1);
        CHECK_EQUAL(node_of(start + node * PAGE), node);
    }
}

static void interleaving_takes_turns(void)
{
    start_on(0);
    CHECK_ERROR(set_policy(MPOL_INTERLEAVE, ONLY(1) | ONLY(3)), 0);

    char *start = filled_pages(16, MAP_PRIVATE, 1);
    int first = node_of(start);
    CHECK(pages_on(1, start, 16) == 8 && pages_on(3, start, 16) == 8);
    CHECK(node_of(start + PAGE) != first);
    evict(start, 1);
    CHECK(pages_hold(start, 16, 1));
    CHECK_EQUAL(node_of(start), first);
}

static void a_full_node_falls_back(void)
{
    start_on(2);

    char *start = map_pages(NODE_FRAMES + 16, MAP_PRIVATE);
    long before = count_of(EVENT_FALL_BACK);
    CHECK_EQUAL(EVENTS_DURING(EVENT_EVICT, fill_pages(start, NODE_FRAMES + 16, 1)), 0);
    CHECK(pages_on(3, start, NODE_FRAMES + 16) >= 16);
    CHECK(count_of(EVENT_FALL_BACK) - before >= 16);
}

static void a_bound_process_pages_within_its_node(void)
{
    start_on(0);

    char *bystander = filled_pages(16, MAP_PRIVATE, 1);
    char *start = map_pages(2 * NODE_FRAMES, MAP_PRIVATE);
    CHECK_ERROR(bind_pages(start, 2 * NODE_FRAMES, MPOL_BIND, ONLY(3), 0), 0);
    CHECK(EVENTS_DURING(EVENT_SWAP_OUT, fill_pages(start, 2 * NODE_FRAMES, 2)) >= NODE_FRAMES);
    for (uint32_t node = 0; node < 3; node++)
        CHECK_EQUAL(pages_on(node, start, 2 * NODE_FRAMES), 0);
    CHECK_EQUAL(pages_on(0, bystander, 16), 16);
    CHECK(pages_hold(start, 2 * NODE_FRAMES, 2));
}

/* Guards against thrashing in one node while the others hold pages that nobody uses. */
static void idle_pages_on_other_nodes_give_way(void)
{
    start_on(1);
    filled_pages(NODES * NODE_FRAMES, MAP_PRIVATE, 1);

    char *start = filled_pages(2 * NODE_FRAMES, MAP_PRIVATE, 2);
    for (int round = 0; round < 10; round++)
        sweep(start, 2 * NODE_FRAMES);
    CHECK_EQUAL(EVENTS_DURING(EVENT_SWAP_IN, sweep(start, 2 * NODE_FRAMES)), 0);
}

static void a_child_inherits_policy_and_affinity(void)
{
    start_on(1);
    CHECK_ERROR(set_policy(MPOL_PREFERRED, ONLY(2)), 0);

    char *bound = map_pages(1, MAP_PRIVATE);
    CHECK_ERROR(bind_pages(bound, 1, MPOL_BIND, ONLY(3), 0), 0);
    CHECK_SUCCEEDS(CHECK_EQUAL(own_node(), 1);
                   CHECK_EQUAL(node_of(filled_pages(1, MAP_PRIVATE, 1)), 2); poke(bound, 1);
                   CHECK_EQUAL(node_of(bound), 3));
}

static void a_region_keeps_its_policy_when_it_moves(void)
{
    start_on(0);

    char *start = filled_pages(3, MAP_PRIVATE, 1);
    CHECK_ERROR(bind_pages(start, 2, MPOL_BIND, ONLY(2), 0), 0);

    char *moved = (char *)syscall(SYS_mremap, start, 2 * PAGE, 8 * PAGE, MREMAP_MAYMOVE);
    CHECK_ERROR(moved, 0);
    poke(moved + 7 * PAGE, 1);
    CHECK(moved != start && node_of(moved) == 0 && node_of(moved + 7 * PAGE) == 2);
}

static void large_pages_are_placed_and_moved(void)
{
    start_on(2);

    char *start = mmap(NULL, LARGE, READ_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_HUGETLB, -1, 0);
    CHECK_ERROR(start, 0);
    fill_pages(start + LARGE - PAGE, 1, 1);
    CHECK_EQUAL(node_of(start), 2);
    CHECK_EQUAL(move_page(0, start, &(int){1}, MPOL_MF_MOVE), 1);
    CHECK_EQUAL(page_of(0, start).frame, 1);
    CHECK(pages_hold(start + LARGE - PAGE, 1, 1));
    CHECK_ERROR(bind_pages(start, 1, MPOL_BIND, ONLY(0), 0), EINVAL);
}

/* Scheduling */

static uint32_t nodes_visited(void)
{
    uint32_t visited = 0;

    for (int i = 0; i < 60; i++) {
        visited |= ONLY(own_node());
        CHECK_SUCCEEDS(); /* so that another process has the CPU */
    }
    return visited;
}

static void affinity_keeps_a_process_on_its_node(void)
{
    start_on(1);
    allow_cpus(EVERY_NODE);
    CHECK_EQUAL(nodes_visited(), ONLY(1));
    set_option("numa.affinity=off");
    CHECK_EQUAL(nodes_visited(), EVERY_NODE);
    allow_cpus(ONLY(0) | ONLY(2));
    CHECK_EQUAL(nodes_visited(), ONLY(0) | ONLY(2));
}

/* Moving pages */

static void mbind_moves_pages_when_asked(void)
{
    start_on(0);

    char *start = filled_pages(8, MAP_PRIVATE, 1);
    CHECK_ERROR(bind_pages(start, 8, MPOL_BIND, ONLY(1), MPOL_MF_STRICT), EIO);
    CHECK_ERROR(bind_pages(start, 8, MPOL_BIND, ONLY(1), 0), 0);
    CHECK_EQUAL(pages_on(0, start, 8), 8);
    CHECK_ERROR(bind_pages(start, 4, MPOL_BIND, ONLY(1), MPOL_MF_MOVE | MPOL_MF_STRICT), 0);
    CHECK(pages_on(1, start, 4) == 4 && pages_on(0, start, 8) == 4);
    evict(start, 8); /* a moved page must still be known to be dirty */
    CHECK(pages_hold(start, 8, 1));
}

static void move_pages_reports_each_page(void)
{
    start_on(0);

    char *start = map_before_hole(2);
    int target = 3, status;
    fill_pages(start, 1, 1);
    CHECK_EQUAL(move_page(0, start + PAGE, &target, MPOL_MF_MOVE), -ENOENT);
    CHECK_EQUAL(move_page(0, start + 2 * PAGE, &target, MPOL_MF_MOVE), -EFAULT);

    struct gate gate = gate_new();
    int child = SPAWN(gate_wait(gate); CHECK(pages_hold(start, 1, 1)));
    CHECK_EQUAL(move_page(0, start, &target, MPOL_MF_MOVE), -EACCES);
    CHECK_EQUAL(move_page(child, start, &target, MPOL_MF_MOVE_ALL), 3);
    CHECK_EQUAL(pages_on(3, start, 1), 1);
    gate_open(gate);
    CHECK_EQUAL(ending_of(child), 0);
    CHECK_ERROR(syscall(SYS_move_pages, child, 1, &start, NULL, &status, 0), ESRCH);
    CHECK_ERROR(syscall(SYS_move_pages, 0, 1, &start, &(int){NODES}, &status, 0), ENODEV);
    CHECK_ERROR(syscall(SYS_move_pages, 0, 1, NULL, NULL, &status, 0), EFAULT);
}

static void migrate_pages_empties_a_node(void)
{
    start_on(1);

    char *start = filled_pages(8, MAP_PRIVATE, 1);
    uint32_t from = ONLY(1), to = ONLY(2);
    CHECK_EQUAL(syscall(SYS_migrate_pages, 0, MASK_BITS, &from, &to), 0);
    CHECK(pages_on(2, start, 8) == 8 && pages_hold(start, 8, 1));
}

static void used_pages_follow_their_process(void)
{
    start_on(0);

    char *start = filled_pages(12, MAP_PRIVATE, 1), *bound = start + 4 * PAGE;
    CHECK_ERROR(bind_pages(bound, 4, MPOL_BIND, ONLY(0), 0), 0);
    allow_cpus(ONLY(1));
    CHECK_EQUAL(EVENTS_DURING(EVENT_HINT, keep_reading(start, 8, 50000)), 0);
    set_option("numa.migrate=on");
    CHECK(EVENTS_DURING(EVENT_HINT, keep_reading(start, 8, 50000)) >= 2 * 4);
    CHECK_EQUAL(pages_on(1, start, 4), 4);
    CHECK_EQUAL(pages_on(0, bound, 8), 8); /* four are bound, and four were not used */
    set_option("numa.migrate=off");        /* while the unused ones are hidden */
    CHECK(pages_hold(start, 12, 1));
}

static void one_hinting_fault_moves_nothing(void)
{
    start_on(0);

    char *page = filled_pages(1, MAP_PRIVATE, 1);
    set_option("numa.migrate=on");
    for (uint32_t turn = 0; turn < 4; turn++) {
        allow_cpus(ONLY(1 + turn % 2));
        keep_reading(NULL, 0, 30000);
        CHECK_EQUAL(page_of(0, page).pte & 1, 0); /* P */
        peek(page);
        CHECK_EQUAL(node_of(page), 0);
    }
}

/* Arguments */

static void policies_read_back(void)
{
    uint32_t mode, set;
    char *page = map_pages(1, MAP_PRIVATE);

    start_on(0);
    CHECK_ERROR(set_policy(MPOL_INTERLEAVE, ONLY(1) | ONLY(2) | ONLY(9)), 0);
    CHECK_ERROR(syscall(SYS_get_mempolicy, &mode, &set, MASK_BITS, NULL, 0), 0);
    CHECK(mode == MPOL_INTERLEAVE && set == (ONLY(1) | ONLY(2)));
    CHECK_ERROR(syscall(SYS_get_mempolicy, &mode, &set, MASK_BITS, page, MPOL_F_ADDR), 0);
    CHECK(mode == MPOL_DEFAULT && set == 0);
    CHECK_ERROR(bind_pages(page, 1, MPOL_BIND, ONLY(3), 0), 0);
    CHECK_ERROR(syscall(SYS_get_mempolicy, &mode, &set, MASK_BITS, page, MPOL_F_ADDR), 0);
    CHECK(mode == MPOL_BIND && set == ONLY(3));
    CHECK_ERROR(syscall(SYS_get_mempolicy, &mode, NULL, 0, page, MPOL_F_ADDR | MPOL_F_NODE), 0);
    CHECK_EQUAL(mode, 3);
    CHECK_ERROR(syscall(SYS_get_mempolicy, NULL, &set, MASK_BITS, NULL, MPOL_F_MEMS_ALLOWED), 0);
    CHECK_EQUAL(set, EVERY_NODE);
    CHECK_EQUAL(syscall(SYS_sched_getaffinity, 0, sizeof set, &set), sizeof set);
    CHECK_EQUAL(set, ONLY(0));
}

static void bad_arguments_are_refused(void)
{
    char *page = map_before_hole(1);
    uint32_t set = ONLY(NODES);

    CHECK_ERROR(set_policy(MPOL_MAX, 1), EINVAL);
    CHECK_ERROR(set_policy(MPOL_BIND, 0), EINVAL);
    CHECK_ERROR(set_policy(MPOL_BIND, ONLY(NODES)), EINVAL);
    CHECK_ERROR(set_policy(MPOL_DEFAULT, 1), EINVAL);
    CHECK_ERROR(syscall(SYS_set_mempolicy, MPOL_BIND, page + PAGE, MASK_BITS), EFAULT);
    CHECK_ERROR(bind_pages(page + 1, 1, MPOL_BIND, 1, 0), EINVAL);
    CHECK_ERROR(bind_pages(page, 2, MPOL_BIND, 1, 0), EFAULT);
    CHECK_ERROR(bind_pages(page, 1, MPOL_BIND, 1, 64), EINVAL);
    CHECK_ERROR(syscall(SYS_sched_setaffinity, 0, sizeof set, &set), EINVAL);
    CHECK_ERROR(syscall(SYS_sched_getaffinity, 0, 3, &set), EINVAL);
    CHECK_ERROR(syscall(SYS_sched_getaffinity, 30000, sizeof set, &set), ESRCH);
    CHECK_ERROR(syscall(SYS_get_mempolicy, &set, NULL, 0, page + PAGE, MPOL_F_ADDR), EFAULT);
    CHECK_ERROR(syscall(SYS_getcpu, page + PAGE, NULL), EFAULT);
}

CASES(CASE(first_touch_is_local), CASE(interleaving_takes_turns), CASE(a_full_node_falls_back),
      CASE(a_bound_process_pages_within_its_node), CASE(idle_pages_on_other_nodes_give_way),
      CASE(a_child_inherits_policy_and_affinity), CASE(a_region_keeps_its_policy_when_it_moves),
      CASE(large_pages_are_placed_and_moved), CASE(affinity_keeps_a_process_on_its_node),
      CASE(mbind_moves_pages_when_asked), CASE(move_pages_reports_each_page),
      CASE(migrate_pages_empties_a_node), CASE(used_pages_follow_their_process),
      CASE(one_hinting_fault_moves_nothing), CASE(policies_read_back),
      CASE(bad_arguments_are_refused));
