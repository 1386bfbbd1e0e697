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
 * private.
 */
#include "tests/cases/cases.h"

#include <setjmp.h>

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
    int file_page;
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
    return model[page].kind == SHARED_MEMORY ? ledger->common[page] : model[page].stamps;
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

/* Other processes may have used up the limit on locked memory. */
static void use_while_locked(int first, int end)
{
    if (mlock(address_of(first), PAGE) != 0)
        CHECK(errno == ENOMEM || errno == EAGAIN);
    for (int page = first; page < end; page++)
        write_page(page);
    CHECK_EQUAL(munlock(address_of(first), PAGE), 0);
}

static void change_address_space(void)
{
    static void (*const changes[])(int, int) = {protect, protect, discard, push_out,
                                                use_while_locked};
    int first = (int)random_below(ARENA_PAGES);
    int end = first + 1 + (int)random_below(8);
    bool replaceable = first >= COMMON_PAGES || generation > 0;

    if (end > ARENA_PAGES)
        end = ARENA_PAGES;
    if (!all_mapped(first, end) || (replaceable && random_below(4) == 0))
        (random_below(5) ? map : unmap)(first, end);
    else
        changes[random_below(5)](first, end);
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
    return true;
}

static void work(int steps)
{
    while (steps-- > 0) {
        uint32_t choice = random_below(100);

        if (choice < 45)
            read_page((int)random_below(ARENA_PAGES));
        else if (choice < 88)
            write_page((int)random_below(ARENA_PAGES));
        else if (choice < 98)
            change_address_space();
        else if (child)
            collect_child();
        else if (generation + 1 < GENERATIONS && start_child())
            steps = (int)random_below(100);
    }
    if (child)
        collect_child();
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
    for (int i = 0; i < workers; i++) {
        uint32_t seed = random_word();

        own_lane = i * GENERATIONS;
        SPAWN(random_seed(seed), channel = gate_new(), work(steps));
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

CASES(CASE(two_families_briefly), CASE(one_family), CASE(four_families));
