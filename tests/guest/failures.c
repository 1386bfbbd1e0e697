/* Injected failures of swap transfers and of the kernel's allocations. */
#include "tests/guest/vm.h"

#define OUT_OF_MEMORY 12 /* the exit status of a child whose call failed as it should */

static void a_failed_write_keeps_the_page(void)
{
    CONFIGURE("frames=1024");
    char *page = filled_pages(1, MAP_PRIVATE, 1);

    set_option("fail.write=1");
    CHECK(EVENTS_DURING(EVENT_IO_ERROR, syscall(SYS_madvise, page, PAGE, MADV_PAGEOUT)) >= 1);
    CHECK(EVENTS_DURING(EVENT_IO_ERROR, peek(page), clean(page)) >= 1);
    CHECK(pages_hold(page, 1, 1) && page_is(page, VM_PAGE_DIRTY));
    audit();
    set_option("fail.write=0");
    CHECK_EQUAL(EVENTS_DURING(EVENT_SWAP_OUT, evict(page, 1)), 1);
    CHECK(pages_hold(page, 1, 1));
}

/* The slot still holds the older contents, which must never come back. */
static void a_failed_rewrite_keeps_the_new_contents(void)
{
    CONFIGURE("frames=32", "swap.latency=100us", "fail.write=3");
    char *start = map_pages(80, MAP_PRIVATE);
    long errors = count_of(EVENT_IO_ERROR);

    for (int lap = 0; lap < 4; lap++) {
        if (lap == 2)
            set_options((const char *const[]){"pool=4", "cleaner=on", NULL});
        fill_pages(start, 80, lap * 100);
        CHECK(pages_hold(start, 80, lap * 100));
    }
    CHECK(count_of(EVENT_IO_ERROR) - errors > 80);
}

static void a_device_that_never_writes_is_like_a_full_one(void)
{
    CONFIGURE("frames=64", "fail.write=1");
    CHECK_KILLED(SIGKILL, filled_pages(100, MAP_PRIVATE, 1));
    audit();
}

static void a_failed_read_ends_only_those_that_need_it(void)
{
    CONFIGURE("frames=1024");
    struct gate finished = gate_new();
    char *start = filled_pages(2, MAP_PRIVATE, 1);

    load_text();
    evict(start, 1);
    set_options((const char *const[]){"swap.latency=20ms", "fail.read=1", NULL});
    int bystander = SPAWN(gate_wait(finished), CHECK(pages_hold(start + PAGE, 1, 2)));
    int readers[] = {SPAWN(peek(start)), SPAWN(poke(start, 1))};
    await_state(readers[0], VM_PAGING);
    await_state(readers[1], VM_PAGING);
    CHECK_EQUAL(ending_of(readers[0]), -SIGBUS);
    CHECK_EQUAL(ending_of(readers[1]), -SIGBUS);
    gate_open(finished);
    CHECK_EQUAL(ending_of(bystander), 0);
    CHECK_KILLED(SIGBUS, write(finished.ends[1], start, 1));
    audit();
    set_option("fail.read=0");
    CHECK(pages_hold(start, 2, 1));
}

static long succeed_or_leave(long result)
{
    int error = error_of(result);

    if (error == ENOMEM || error == EAGAIN || error == ENOLCK)
        exit(OUT_OF_MEMORY);
    CHECK_EQUAL(error, 0);
    return result;
}

static char *try_map(char *address, size_t pages, int flags, int fd)
{
    return (char *)succeed_or_leave((long)mmap(address, pages * PAGE, READ_WRITE, flags, fd, 0));
}

static void change_regions(void)
{
    char *start = try_map(NULL, 3000, MAP_PRIVATE | MAP_ANONYMOUS, -1);

    fill_pages(start, 9, 1);
    fill_pages(start + 2999 * PAGE, 1, 1);
    succeed_or_leave(mprotect(start + PAGE, PAGE, PROT_READ));
    succeed_or_leave(munmap(start + 4 * PAGE, PAGE));
    succeed_or_leave(mlock(start + 6 * PAGE, PAGE));
    try_map(start + 100 * PAGE, 1, MAP_SHARED | MAP_ANONYMOUS | MAP_FIXED, -1)[0] = 1;
    char *heap = (char *)syscall(SYS_brk, 0);
    if (syscall(SYS_brk, heap + 2 * PAGE) == (long)heap)
        exit(OUT_OF_MEMORY);
    poke(heap + PAGE, 1);
    poke((char *)__builtin_frame_address(0) - 5 * MIB, 1);
    CHECK(pages_hold(start, 4, 1) && pages_hold(start + 5 * PAGE, 4, 6));
}

static void use_files(void)
{
    int ends[2];
    int fd = succeed_or_leave(open(DATA_FILE, O_RDWR));
    char *shared = try_map(NULL, 2, MAP_SHARED, fd);
    char *private = try_map(NULL, 2, MAP_PRIVATE, fd);

    succeed_or_leave(pipe(ends));
    fill_pages(shared, 2, 1);
    fill_pages(private, 1, 7);
    evict(shared, 2);
    CHECK(pages_hold(shared, 2, 1) && pages_hold(private, 1, 7));
}

static void try_write(int fd, size_t page, uint32_t seed)
{
    uint32_t words[PAGE / 4];
    long size = syscall(SYS_lseek, fd, 0, SEEK_END);

    fill_pages(words, 1, seed);
    long result = syscall(SYS_pwrite64, fd, words, PAGE, page * PAGE, 0);
    CHECK(result == PAGE || syscall(SYS_lseek, fd, 0, SEEK_END) == size);
    succeed_or_leave(result);
}

/* A file's table of pages grows in steps, and these writes take it through each kind of step. */
static void grow_and_remap_a_file(void)
{
    int fd = succeed_or_leave(syscall(SYS_memfd_create, "growing", 0));

    try_write(fd, 0, 1);
    try_write(fd, 1, 2);
    try_write(fd, 3000, 3);
    succeed_or_leave(syscall(SYS_ftruncate, fd, 9000 * PAGE));
    succeed_or_leave(syscall(SYS_fallocate, fd, 0, 20000 * PAGE, 0, PAGE, 0));

    char *from = try_map(NULL, 3, MAP_SHARED, fd), *to = (char *)0x50000000;
    CHECK(pages_hold(from, 2, 1));
    succeed_or_leave(syscall(SYS_madvise, from + 2 * PAGE, PAGE, MADV_DONTFORK));

    long moved =
        syscall(SYS_mremap, from + PAGE, PAGE, 2 * PAGE, MREMAP_MAYMOVE | MREMAP_FIXED, to);
    CHECK(pages_hold(moved == (long)to ? to : from + PAGE, 1, 2));
    succeed_or_leave(moved);
    succeed_or_leave(syscall(SYS_mremap, to, 2 * PAGE, 3000 * PAGE, 0));
    CHECK(pages_hold(to + 2999 * PAGE, 1, 3));
}

static void try_lock(int fd, int type, int start, int length)
{
    struct flock range = {.l_type = (int16_t)type, .l_start = start, .l_len = length};

    succeed_or_leave(syscall(SYS_fcntl64, fd, F_SETLK, &range));
}

/* An earlier try may have left any of the names. */
static void make_names_and_locks(void)
{
    char text[64];

    syscall(SYS_unlink, "/tmp/link");
    syscall(SYS_unlink, "/tmp/folder/old");
    syscall(SYS_unlink, "/tmp/folder/new");
    syscall(SYS_rmdir, "/tmp/folder");
    succeed_or_leave(syscall(SYS_mkdir, "/tmp/folder", 0777));
    succeed_or_leave(syscall(SYS_symlink, "folder", "/tmp/link"));
    succeed_or_leave(syscall(SYS_readlink, "/tmp/link", text, sizeof text));
    succeed_or_leave(open("/tmp/link", O_RDWR | O_TMPFILE));

    int fd = succeed_or_leave(open("/tmp/link/old", O_RDWR | O_CREAT | O_EXCL));
    long renamed = syscall(SYS_rename, "/tmp/link/old", "/tmp/link/new");
    CHECK_ERROR(syscall(SYS_access, renamed ? "/tmp/link/old" : "/tmp/link/new", 0), 0);
    succeed_or_leave(renamed);
    try_lock(fd, F_WRLCK, 0, 100);
    try_lock(fd, F_RDLCK, 10, 10);
    try_lock(fd, F_UNLCK, 50, 10);
    succeed_or_leave(syscall(SYS_flock, fd, LOCK_EX));
    CHECK(read(succeed_or_leave(open("/proc/self/smaps", O_RDONLY)), text, sizeof text) > 0);
}

/* The interpreter is missing, since fork_and_exec() covers what would follow. */
static void run_a_script(void)
{
    char *arguments[] = {"/tmp/script", NULL};
    int fd = succeed_or_leave(open(arguments[0], O_WRONLY | O_CREAT | O_TRUNC));

    succeed_or_leave(write(fd, "#!/none\n", 8));
    CHECK(syscall(SYS_fchmod, fd, 0755) == 0 && close(fd) == 0);

    int error = execve(arguments[0], arguments, NULL);
    succeed_or_leave(error == -ENOENT ? 0 : error);
}

static void fork_and_exec(void)
{
    char *arguments[] = {"echo", "-n", NULL};
    char *shared = try_map(NULL, 2, MAP_SHARED | MAP_ANONYMOUS, -1);
    char *private = try_map(NULL, 3, MAP_PRIVATE | MAP_ANONYMOUS, -1);

    fill_pages(shared, 2, 1);
    fill_pages(private, 3, 1);
    evict(shared, 1);
    evict(private, 2);
    int child = succeed_or_leave(fork());
    CHECK(pages_hold(shared, 2, 1) && pages_hold(private, 3, 1));
    fill_pages(private, 3, 7);
    if (child == 0)
        succeed_or_leave(execve(arguments[0], arguments, NULL));
    int ending = ending_of(child);
    exit(ending == -SIGKILL ? OUT_OF_MEMORY : ending);
}

/*
 * Fails the first allocation of the scenario, then the second, and so on until there is none left
 * to fail. The parent must need no memory meanwhile, so it touches its stack before each child
 * starts.
 */
static void fail_each_allocation(void (*scenario)(void))
{
    struct gate ready = gate_new();
    int failures = 0;

    CONFIGURE("frames=1024");
    load_text();
    for (int nth = 1, unharmed = 0; unharmed < 10; nth++) {
        char word[32];

        format(word, sizeof word, "fail.alloc=%d", nth);
        int child = SPAWN(gate_wait(ready), set_option(word), scenario());

        gate_open(ready);
        int ending = ending_of(child);
        set_option("fail.alloc=0");
        if (ending != OUT_OF_MEMORY && ending != -SIGKILL)
            CHECK_EQUAL(ending, 0);
        audit();
        failures += ending != 0;
        unharmed = ending == 0 ? unharmed + 1 : 0;
    }
    CHECK(failures >= 4);
}

static void allocations_for_regions(void)
{
    fail_each_allocation(change_regions);
}

static void allocations_for_files(void)
{
    fail_each_allocation(use_files);
}

static void allocations_for_growing_files(void)
{
    fail_each_allocation(grow_and_remap_a_file);
}

static void allocations_for_names(void)
{
    fail_each_allocation(make_names_and_locks);
}

static void allocations_for_scripts(void)
{
    fail_each_allocation(run_a_script);
}

static void allocations_for_processes(void)
{
    fail_each_allocation(fork_and_exec);
}

CASES(CASE(allocations_for_regions), CASE(allocations_for_files),
      CASE(allocations_for_growing_files), CASE(allocations_for_names),
      CASE(allocations_for_scripts), CASE(allocations_for_processes),
      CASE(a_failed_write_keeps_the_page), CASE(a_failed_read_ends_only_those_that_need_it),
      CASE(a_failed_rewrite_keeps_the_new_contents),
      CASE(a_device_that_never_writes_is_like_a_full_one));
