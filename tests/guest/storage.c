/* Files when space runs out, and files whose pages are cut in transit. Run with swap.size=1M. */
#include "tests/guest/vm.h"

#define NAME "/tmp/file"

static int create(const char *path)
{
    int fd = open(path, O_RDWR | O_CREAT | O_TRUNC);

    CHECK_ERROR(fd, 0);
    return fd;
}

static void discard(int fd)
{
    CHECK(close(fd) == 0 && syscall(SYS_unlink, NAME) == 0);
    audit();
}

/* Appends up to `most` pages, as fill_pages() would make them from 0. Returns how many fit. */
static uint32_t append_pages(int fd, uint32_t most)
{
    uint32_t page[PAGE / 4], count = 0;

    for (; count < most; count++) {
        fill_pages(page, 1, count);

        int written = write(fd, page, PAGE);
        if (written != PAGE) {
            CHECK_ERROR(written, ENOSPC);
            break;
        }
    }
    return count;
}

static void check_file(int fd, uint32_t pages)
{
    CHECK_EQUAL(syscall(SYS_lseek, fd, 0, SEEK_END), pages * PAGE);
    for (uint32_t page = 0; page < pages; page++)
        CHECK(data_holds(fd, page, page));
}

static void check_that_a_pipeline_runs(void)
{
    char *arguments[] = {"/sh", "-c", "echo alive | cat | grep -q alive", NULL};

    CHECK_SUCCEEDS(exit(-execve(arguments[0], arguments, NULL)));
}

/* Running out */

static void a_full_file_system_loses_nothing(void)
{
    CONFIGURE("frames=32");
    int fd = create(NAME);
    uint32_t pages = append_pages(fd, UINT32_MAX);
    struct statfs64 about = {0};

    CHECK_EQUAL(pages, stats().slots - stats().slots / 16);
    CHECK(syscall(SYS_fstatfs64, fd, sizeof about, &about) == 0 && about.f_bfree == 0);
    check_that_a_pipeline_runs();
    check_file(fd, pages);
    CHECK_EQUAL(syscall(SYS_pwrite64, fd, "in place", 8, 0, 0), 8);
    CHECK_EQUAL(syscall(SYS_ftruncate, fd, (pages + 1) * PAGE), 0);
    CHECK_KILLED(SIGBUS, poke(map_data(fd, pages, 1, MAP_SHARED), 1));
    CHECK_ERROR(syscall(SYS_fallocate, fd, 0, pages * PAGE, 0, PAGE, 0), ENOSPC);
    discard(fd);
    fd = create(NAME);
    CHECK_EQUAL(append_pages(fd, UINT32_MAX), pages);
    discard(fd);
}

static void a_write_kills_nobody_when_processes_fill_swap(void)
{
    CONFIGURE("frames=64");
    size_t own = stats().slots - 40;
    char *start = filled_pages(own, MAP_PRIVATE, 1);
    int fd = create(NAME);
    uint32_t pages = 0;

    CHECK_EQUAL(EVENTS_DURING(EVENT_OOM_KILL, pages = append_pages(fd, UINT32_MAX)), 0);
    CHECK(pages > 40 && pages < 40 + 64);
    check_file(fd, pages);
    CHECK(pages_hold(start, own, 1));
    discard(fd);
}

static int at_numbered_name(int call, int number)
{
    char path[256];

    format(path, sizeof path, "/tmp/%d%200s", number, "");
    return syscall(call, path, 0777);
}

/* The pool's daemon passed the last slots round and round between shared pages. */
static void the_pool_rests_when_swap_is_full(void)
{
    CONFIGURE("frames=64", "pool=32");
    char *start = map_pages(stats().slots + 32, MAP_SHARED);

    for (uint32_t page = 0; page < stats().slots + 32; page++) {
        fill_pages(start + page * PAGE, 1, page);
        sleep_us(10);
    }
    sleep_us(1000);
    CHECK(EVENTS_DURING(EVENT_SWAP_OUT, sleep_us(10000)) == 0);
    CHECK(pages_hold(start, stats().slots + 32, 0));
}

static void names_leave_room_for_processes(void)
{
    int count = 0, error;

    CONFIGURE("frames=64");
    while (!(error = at_numbered_name(SYS_mkdir, count)))
        count++;
    CHECK(error == -ENOSPC && count > 1000);
    CHECK_ERROR(syscall(SYS_rename, "/true", "/true-under-a-longer-name"), ENOSPC);
    check_that_a_pipeline_runs();
    for (int number = 0; number < count; number++)
        CHECK_EQUAL(at_numbered_name(SYS_rmdir, number), 0);
}

/* Pages in transit */

static int slow_file(uint32_t pages)
{
    CONFIGURE("frames=256");
    int fd = create(NAME);

    append_pages(fd, pages);
    load_text();
    return fd;
}

/* The reader may get the old page or a hole. After the cut it must not still have the old page. */
static void cut_while_it_is_read(int sharing)
{
    int fd = slow_file(2);
    char *page = map_data(fd, 1, 1, sharing);
    struct gate regrown = gate_new();

    poke(page, 1);
    evict(page, 1);
    set_option("swap.latency=20ms");
    int reader = SPAWN(syscall(SYS_pwrite64, create("/dev/null"), page, 1, 0, 0),
                       gate_wait(regrown), CHECK(all_zero(page, PAGE)));
    await_state(reader, VM_PAGING);
    CHECK_EQUAL(syscall(SYS_ftruncate, fd, PAGE), 0);
    audit();
    CHECK_KILLED(SIGBUS, peek(page));
    CHECK_EQUAL(syscall(SYS_ftruncate, fd, 2 * PAGE), 0);
    gate_open(regrown);
    CHECK(ending_of(reader) == 0 && data_holds(fd, 0, 0));
    discard(fd);
}

static void a_page_is_cut_while_it_is_read(void)
{
    cut_while_it_is_read(MAP_SHARED);
}

static void a_private_copy_is_cut_while_it_is_read(void)
{
    cut_while_it_is_read(MAP_PRIVATE);
}

static int start_writing_out(const char *page)
{
    set_option("swap.latency=20ms");
    int writer = SPAWN(peek(page), evict(page, 1));
    await_state(writer, VM_PAGING);
    return writer;
}

static void a_page_is_cut_while_it_is_written(void)
{
    int fd = slow_file(1);
    char *page = map_data(fd, 0, 1, MAP_SHARED);
    int writer = start_writing_out(page);

    CHECK(syscall(SYS_ftruncate, fd, 0) == 0 && syscall(SYS_ftruncate, fd, PAGE) == 0);
    CHECK(ending_of(writer) == 0 && all_zero(page, PAGE));
    discard(fd);
}

static void a_file_is_removed_while_it_is_written(void)
{
    int fd = slow_file(1);
    uint32_t slots = stats().slots_used;
    char *page = map_data(fd, 0, 1, MAP_SHARED);
    int writer = start_writing_out(page);

    CHECK(munmap(page, PAGE) == 0 && kill(writer, SIGKILL) == 0);
    discard(fd);
    CHECK_EQUAL(ending_of(writer), -SIGKILL);
    sleep_us(30000);
    CHECK_EQUAL(stats().slots_used, slots);
}

/* What the calls do to frames and slots */

static void a_refused_mremap_keeps_its_destination(void)
{
    char *to = filled_pages(2, MAP_PRIVATE, 1), *from = map_before_hole(1);

    CHECK_ERROR(syscall(SYS_mremap, from, 2 * PAGE, 2 * PAGE, MREMAP_MAYMOVE | MREMAP_FIXED, to),
                EFAULT);
    CHECK(pages_hold(to, 2, 1));
}

static void mremap_moves_only_the_entries(void)
{
    CONFIGURE("frames=256");
    char *from = filled_pages(2, MAP_PRIVATE, 1), *to = map_pages(2, MAP_PRIVATE);

    evict(from + PAGE, 1);
    const struct vm_page resident = page_of(0, from), swapped = page_of(0, from + PAGE);
    CHECK_EQUAL(syscall(SYS_mremap, from, 2 * PAGE, 2 * PAGE, MREMAP_MAYMOVE | MREMAP_FIXED, to),
                to);
    CHECK(page_of(0, to).pte == resident.pte && page_of(0, to + PAGE).pte == swapped.pte);
    audit();
    CHECK(pages_hold(to, 2, 1));
}

static void a_freed_page_is_evicted_without_a_write(void)
{
    CONFIGURE("frames=256", "reclaim=off");
    char *start = filled_pages(3, MAP_PRIVATE, 1);

    CHECK_EQUAL(syscall(SYS_madvise, start, 2 * PAGE, MADV_FREE), 0);
    CHECK(pages_hold(start, 2, 1));
    fill_pages(start, 1, 9);
    CHECK_EQUAL(EVENTS_DURING(EVENT_SWAP_OUT, evict(start, 2)), 1);
    CHECK(pages_hold(start, 1, 9) && all_zero(start + PAGE, PAGE));
}

static void a_cold_page_loses_its_reference_bit(void)
{
    CONFIGURE("frames=256");
    char *start = filled_pages(2, MAP_PRIVATE, 1);

    CHECK_EQUAL(syscall(SYS_madvise, start, PAGE, MADV_COLD), 0);
    CHECK(!page_is(start, VM_PAGE_REFERENCED) && page_is(start + PAGE, VM_PAGE_REFERENCED));
}

CASES(CASE(a_full_file_system_loses_nothing), CASE(a_write_kills_nobody_when_processes_fill_swap),
      CASE(the_pool_rests_when_swap_is_full), CASE(names_leave_room_for_processes),
      CASE(a_page_is_cut_while_it_is_read), CASE(a_private_copy_is_cut_while_it_is_read),
      CASE(a_page_is_cut_while_it_is_written), CASE(a_file_is_removed_while_it_is_written),
      CASE(a_refused_mremap_keeps_its_destination), CASE(mremap_moves_only_the_entries),
      CASE(a_freed_page_is_evicted_without_a_write), CASE(a_cold_page_loses_its_reference_bit));
