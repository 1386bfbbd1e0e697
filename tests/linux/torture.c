/*
 * Processes do random things to an arena of pages, and check every result against a model.
 *
 * A page is 16 lanes of 256 bytes. The model keeps a stamp for each lane, from which its bytes
 * follow. Stamps of private pages are private, so fork copies them along with the pages. Stamps of
 * shared pages are in a shared ledger. There each process writes only its own lane, but checks all
 * of them: a writer marks the stamp as changing first, and a reader believes only a stamp that was
 * the same before and after it looked. So a process may be killed at any instruction.
 *
 * The first half of the data file is mapped shared. The second never changes, and is mapped
 * private. torture_files.h has the files that are created, truncated and removed.
 */
#include "tests/cases/cases.h"
#include "tests/linux/torture_files.h"
#include "tests/linux/torture_large.h"
#include "tests/linux/torture_numa.h"

#include <setjmp.h>

#include "lib/abi/vmctl.h"

#define ARENA_PAGES  96
#define COMMON_PAGES 12 /* the arena starts with shared anonymous memory */
#define FILE_HALF    (DATA_PAGES / 2)
#define LANES        16
#define LANE_SIZE    (PAGE / LANES)
#define LANE_WORDS   (LANE_SIZE / 4)
#define GENERATIONS  3 /* a worker, its child and its grandchild each own a lane */
#define ZEROS        0
#define CHANGING     1

enum kind {
    UNMAPPED,
    PRIVATE_MEMORY,
    PRIVATE_FILE,
    SHARED_FILE,
    SHARED_MEMORY
};
enum route {
    DIRECT,
    THROUGH_PIPE,
    THROUGH_FILE
};

static struct page {
    enum kind kind;
    int protection;
    int file_page;          /* or its number in the shared memory */
    uint32_t stamps[LANES]; /* of a private page */
} model[ARENA_PAGES];

static struct ledger {
    uint32_t file[DATA_PAGES][LANES];
    uint32_t common[COMMON_PAGES][LANES];
} * ledger;

static char *arena;
static int data_fd;
static struct gate channel;
static int own_lane, generation;
static int child;
static bool with_own_policies;
static sigjmp_buf refused;
static char *volatile forbidden_address;

/* The model */

static bool is_shared(int page)
{
    return model[page].kind >= SHARED_FILE;
}

static bool allows(int page, int access)
{
    return model[page].kind != UNMAPPED && (model[page].protection & access);
}

static uint32_t *stamps_of(int page)
{
    if (model[page].kind == SHARED_FILE)
        return ledger->file[model[page].file_page];
    return model[page].kind == SHARED_MEMORY ? ledger->common[model[page].file_page]
                                             : model[page].stamps;
}

static void forget_private_changes(int page)
{
    if (model[page].kind == PRIVATE_FILE)
        memcpy(model[page].stamps, ledger->file[model[page].file_page], sizeof model->stamps);
    else
        memset(model[page].stamps, ZEROS, sizeof model->stamps);
}

static void expand(uint32_t stamp, uint32_t *words)
{
    for (int i = 0; i < LANE_WORDS; i++)
        words[i] = stamp * (2 * i + 1);
}

/* Reading and writing */

static char *address_of(int page)
{
    return arena + page * PAGE;
}

static enum route random_route(int page)
{
    if (random_below(4))
        return DIRECT;
    return model[page].kind == SHARED_FILE && random_below(2) ? THROUGH_FILE : THROUGH_PIPE;
}

static void copy_lane(void *to, const void *from, enum route route)
{
    if (route == DIRECT) {
        memcpy(to, from, LANE_SIZE);
        return;
    }
    CHECK_EQUAL(write(channel.ends[1], from, LANE_SIZE), LANE_SIZE);
    CHECK_EQUAL(read(channel.ends[0], to, LANE_SIZE), LANE_SIZE);
}

static void check_lane(int page, int lane, enum route route)
{
    uint32_t *stamp = &stamps_of(page)[lane];
    uint32_t before = __atomic_load_n(stamp, __ATOMIC_SEQ_CST);
    uint32_t got[LANE_WORDS];
    uint32_t due[LANE_WORDS];

    if (route == THROUGH_FILE)
        CHECK_EQUAL(pread(data_fd, got, LANE_SIZE, model[page].file_page * PAGE + lane * LANE_SIZE),
                    LANE_SIZE);
    else
        copy_lane(got, address_of(page) + lane * LANE_SIZE, route);
    __atomic_thread_fence(__ATOMIC_SEQ_CST);
    if (is_shared(page) && (before == CHANGING || before != *stamp))
        return;
    expand(before, due);
    if (memcmp(got, due, LANE_SIZE) != 0) {
        dprintf(2, "wrong bytes at %p, lane %d: kind %d, route %d, stamp %x for %x\n",
                (void *)address_of(page), lane, model[page].kind, route, got[0], before);
        _exit(CHECK_FAILED);
    }
}

static void write_lane(int page, int lane, enum route route)
{
    uint32_t stamp = random_word() | 2;
    uint32_t words[LANE_WORDS];

    expand(stamp, words);
    __atomic_store_n(&stamps_of(page)[lane], CHANGING, __ATOMIC_SEQ_CST);
    if (route == THROUGH_FILE)
        CHECK_EQUAL(
            pwrite(data_fd, words, LANE_SIZE, model[page].file_page * PAGE + lane * LANE_SIZE),
            LANE_SIZE);
    else
        copy_lane(address_of(page) + lane * LANE_SIZE, words, route);
    __atomic_store_n(&stamps_of(page)[lane], stamp, __ATOMIC_SEQ_CST);
}

static void on_refusal(int signal, siginfo_t *info, void *context)
{
    (void)signal, (void)context;
    CHECK(forbidden_address);
    CHECK_EQUAL(info->si_addr, forbidden_address);
    siglongjmp(refused, 1);
}

static void check_refused(char *address, int access)
{
    if (access == PROT_WRITE)
        CHECK_ERROR(pread(data_fd, address, 1, 0), EFAULT);
    else
        CHECK_ERROR(open(address, O_RDONLY), EFAULT);
    forbidden_address = address;
    if (!sigsetjmp(refused, true)) {
        if (access == PROT_WRITE)
            poke(address, 1);
        else
            peek(address);
        CHECK(!"the access was refused");
    }
    forbidden_address = NULL;
}

static void read_page(int page)
{
    if (!allows(page, PROT_READ)) {
        check_refused(address_of(page) + random_below(PAGE), PROT_READ);
        return;
    }
    check_lane(page, (int)random_below(LANES), random_route(page));
    if (random_below(4) == 0)
        for (int lane = 0; lane < LANES; lane++)
            check_lane(page, lane, DIRECT);
}

static void write_page(int page)
{
    if (allows(page, PROT_WRITE))
        write_lane(page, is_shared(page) ? own_lane : (int)random_below(LANES), random_route(page));
    else
        check_refused(address_of(page) + random_below(PAGE), PROT_WRITE);
}

/* Changing the address space. Each function takes the pages from `first` up to `end`. */

static bool all_mapped(int first, int end)
{
    while (first < end && model[first].kind != UNMAPPED)
        first++;
    return first == end;
}

static void map_as(int first, int end, enum kind kind)
{
    int flags = MAP_FIXED | (kind >= SHARED_FILE ? MAP_SHARED : MAP_PRIVATE);
    int file_page = 0;

    if (kind == PRIVATE_FILE || kind == SHARED_FILE)
        file_page = (int)random_below(FILE_HALF - (end - first) + 1) +
                    (kind == PRIVATE_FILE ? FILE_HALF : 0);
    else
        flags |= MAP_ANONYMOUS;
    CHECK_EQUAL(
        mmap(address_of(first), (end - first) * PAGE, READ_WRITE, flags, data_fd, file_page * PAGE),
        address_of(first));
    for (int page = first; page < end; page++) {
        model[page] = (struct page){kind, READ_WRITE, file_page++, {0}};
        forget_private_changes(page);
    }
}

static void map(int first, int end)
{
    static const enum kind kinds[] = {PRIVATE_MEMORY, PRIVATE_MEMORY, PRIVATE_FILE, SHARED_FILE};

    map_as(first, end, kinds[random_below(4)]);
}

static void unmap(int first, int end)
{
    CHECK_EQUAL(munmap(address_of(first), (end - first) * PAGE), 0);
    for (int page = first; page < end; page++)
        model[page].kind = UNMAPPED;
}

static void protect(int first, int end)
{
    static const int protections[] = {PROT_NONE, PROT_READ, READ_WRITE, READ_WRITE, READ_WRITE};
    int protection = protections[random_below(5)];

    CHECK_EQUAL(mprotect(address_of(first), (end - first) * PAGE, protection), 0);
    for (int page = first; page < end; page++)
        model[page].protection = protection;
}

static void discard(int first, int end)
{
    CHECK_EQUAL(madvise(address_of(first), (end - first) * PAGE, MADV_DONTNEED), 0);
    for (int page = first; page < end; page++)
        forget_private_changes(page);
}

static void push_out(int first, int end)
{
    if (random_below(2))
        CHECK_EQUAL(madvise(address_of(first), (end - first) * PAGE, MADV_PAGEOUT), 0);
    else
        CHECK_EQUAL(msync(address_of(first), (end - first) * PAGE, MS_SYNC), 0);
}

static void advise(int first, int end)
{
    static const int hints[] = {MADV_NORMAL, MADV_RANDOM, MADV_SEQUENTIAL, MADV_WILLNEED};

    CHECK_EQUAL(madvise(address_of(first), (end - first) * PAGE, hints[random_below(4)]), 0);
}

/* There may be too few frames to reserve any. Linux has no such call. */
static void choose_own_policy(int first, int end)
{
    static const char *const names[] = {"lru", "mru", "lfu", "clock", "fifo", "aging", "ws"};
    struct vm_own_policy wanted = {.window = 3,
                                   .start = (uintptr_t)address_of(first),
                                   .pages = end - first,
                                   .frames = random_below(5)};

    strcpy(wanted.policy, names[random_below(7)]);
    if (syscall(SYS_vmctl, VMCTL_OWN_POLICY, 0, 0, &wanted, sizeof wanted) != 0)
        CHECK(errno == ENOMEM || errno == ENOSYS);
}

/* Other processes may have used up the limit on locked memory. */
static void use_while_locked(int first, int end)
{
    if (mlock(address_of(first), PAGE) != 0)
        CHECK(errno == ENOMEM || errno == EAGAIN);
    for (int page = first; page < end; page++)
        write_page(page);
    CHECK_EQUAL(munlock(address_of(first), PAGE), 0);
}

/* Page by page, because mremap takes only a part of one region. */
static void move(int first, int end)
{
    for (int page = first; page < end; page++) {
        int to = COMMON_PAGES + (int)random_below(ARENA_PAGES - COMMON_PAGES);

        if (to >= first && to < end)
            continue;
        CHECK_EQUAL(
            mremap(address_of(page), PAGE, PAGE, MREMAP_MAYMOVE | MREMAP_FIXED, address_of(to)),
            address_of(to));
        model[to] = model[page];
        model[page].kind = UNMAPPED;
    }
}

/* A freed page may become zeros until the first write, so every lane is written again. */
static void free_and_refill(int first, int end)
{
    for (int page = first; page < end; page++) {
        if (model[page].kind != PRIVATE_MEMORY || !allows(page, PROT_WRITE))
            continue;
        CHECK_EQUAL(madvise(address_of(page), PAGE, MADV_FREE), 0);
        for (int lane = 0; lane < LANES; lane++)
            write_lane(page, lane, DIRECT);
    }
}

static void change_address_space(void)
{
    static void (*const changes[])(int, int) = {
        protect, protect, discard, push_out, use_while_locked, free_and_refill, advise};
    int first = (int)random_below(ARENA_PAGES);
    int end = first + 1 + (int)random_below(8);
    bool replaceable = first >= COMMON_PAGES || generation > 0;

    if (end > ARENA_PAGES)
        end = ARENA_PAGES;
    if (!all_mapped(first, end) || (replaceable && random_below(4) == 0))
        (random_below(5) ? map : unmap)(first, end);
    else if (replaceable && random_below(6) == 0)
        move(first, end);
    else if (with_own_policies && random_below(3) == 0)
        choose_own_policy(first, end);
    else
        changes[random_below(sizeof changes / sizeof *changes)](first, end);
}

/* Processes */

/* Only a child that forks no further is killed: an orphan would go on writing in its lane. */
static void collect_child(void)
{
    bool killed = generation + 2 == GENERATIONS && random_below(2);

    if (killed)
        CHECK_EQUAL(kill(child, SIGKILL), 0);
    int ending = ending_of(child);
    if (!killed || ending != -SIGKILL)
        CHECK_EQUAL(ending, 0);
    child = 0;
}

/* Returns true in the child. */
static bool start_child(void)
{
    uint32_t seed = random_word();

    child = fork();
    CHECK(child >= 0);
    if (child > 0)
        return false;
    random_seed(seed);
    generation++;
    own_lane++;
    close(channel.ends[0]);
    close(channel.ends[1]);
    channel = gate_new();
    create_own_file(own_lane);
    return true;
}

static void use_large_pages_and_nodes(void)
{
    if (large_private && random_below(4) == 0)
        large_use(own_lane);
    if (node_count > 1 && random_below(8) == 0) {
        if (large_private && random_below(4) == 0)
            numa_shuffle((void *)(random_below(2) ? large_private : large_shared), LARGE);
        else
            numa_shuffle(address_of((int)random_below(ARENA_PAGES - 8)),
                         (1 + random_below(8)) * PAGE);
    }
}

static void work(int steps)
{
    while (steps-- > 0) {
        uint32_t choice = random_below(100);

        use_large_pages_and_nodes();
        if (choice < 35)
            read_page((int)random_below(ARENA_PAGES));
        else if (choice < 68)
            write_page((int)random_below(ARENA_PAGES));
        else if (choice < 78)
            use_own_file(own_lane);
        else if (choice < 88)
            use_contested_file();
        else if (choice < 98)
            change_address_space();
        else if (child)
            collect_child();
        else if (generation + 1 < GENERATIONS && start_child())
            steps = (int)random_below(100);
    }
    if (child)
        collect_child();
    if (generation == 0)
        check_own_file();
    for (int page = 0; generation == 0 && page < ARENA_PAGES; page++)
        for (int lane = 0; allows(page, PROT_READ) && lane < LANES; lane++)
            check_lane(page, lane, DIRECT);
}

static void prepare(void)
{
    struct sigaction action = {.sa_sigaction = on_refusal, .sa_flags = SA_SIGINFO};

    CHECK_EQUAL(sigaction(SIGSEGV, &action, NULL), 0);
    data_fd = open(DATA_FILE, O_RDWR);
    ledger = (struct ledger *)map_pages(sizeof *ledger / PAGE + 1, MAP_SHARED);
    arena = map_pages(ARENA_PAGES, MAP_PRIVATE);
    for (int page = 0; page < DATA_PAGES; page++) {
        model[0] = (struct page){.kind = SHARED_FILE, .file_page = page};
        for (int lane = 0; lane < LANES; lane++)
            write_lane(0, lane, THROUGH_FILE);
    }
    map_as(0, COMMON_PAGES, SHARED_MEMORY);
    map_as(COMMON_PAGES, ARENA_PAGES, PRIVATE_MEMORY);
}

static void run_workers(int workers, int steps)
{
    prepare();
    large_prepare(1 + (size_t)workers * GENERATIONS);
    numa_prepare();
    files_prepare();
    for (int i = 0; i < workers; i++) {
        uint32_t seed = random_word();

        own_lane = i * GENERATIONS;
        SPAWN(random_seed(seed), channel = gate_new(), create_own_file(own_lane), work(steps));
    }
    check_children_succeed(workers);
}

static void one_family(void)
{
    run_workers(1, 1000);
}

static void four_families(void)
{
    run_workers(4, 150);
}

static void two_families_briefly(void)
{
    run_workers(2, 100);
}

static void two_families_with_own_policies(void)
{
    with_own_policies = true;
    run_workers(2, 300);
}

CASES(CASE(two_families_briefly), CASE(two_families_with_own_policies), CASE(one_family),
      CASE(four_families));
