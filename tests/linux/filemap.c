/* Mapped files: what reaches the file, what doesn't, and that read() agrees. */
#include "tests/linux/scratch.h"

static void reads_from_an_offset(void)
{
    CHECK(pages_hold(map_data(open_data(O_RDONLY), 5, 50, MAP_PRIVATE), 50, DATA_SEED + 5));
}

static void outlives_its_descriptor(void)
{
    int fd = open_data(O_RDWR);
    char *start = map_data(fd, 0, 4, MAP_SHARED);

    CHECK_EQUAL(close(fd), 0);
    CHECK(pages_hold(start, 4, DATA_SEED));
    fill_pages(start, 1, 1);
    CHECK(data_holds(open(DATA_FILE, O_RDONLY), 0, 1));
}

static void private_writes_stay_private(void)
{
    int fd = open_data(O_RDWR);
    char *start = map_data(fd, 0, DATA_PAGES, MAP_PRIVATE);

    fill_pages(start, DATA_PAGES, 1);
    CHECK_EQUAL(msync(start, DATA_PAGES * PAGE, MS_SYNC), 0);
    crowd_out();
    CHECK(pages_hold(start, DATA_PAGES, 1));
    CHECK_EQUAL(munmap(start, DATA_PAGES * PAGE), 0);
    for (int i = 0; i < DATA_PAGES; i++)
        CHECK(data_holds(fd, i, DATA_SEED + i));
}

static void shared_writes_survive_eviction(void)
{
    int fd = open_data(O_RDWR);
    char *start = map_data(fd, 0, DATA_PAGES, MAP_SHARED);

    fill_pages(start, DATA_PAGES, 1);
    crowd_out();
    for (int i = 0; i < DATA_PAGES; i++)
        CHECK(data_holds(fd, i, 1 + i));
    CHECK(pages_hold(start, DATA_PAGES, 1));
}

static void shared_writes_survive_unmap_exit_and_kill(void)
{
    int fd = open_data(O_RDWR);
    char *start = map_data(fd, 0, 3, MAP_SHARED);

    CHECK_SUCCEEDS(fill_pages(start, 1, 1));
    CHECK_KILLED(SIGKILL, fill_pages(start + PAGE, 1, 2), kill(getpid(), SIGKILL));
    fill_pages(start + 2 * PAGE, 1, 3);
    CHECK_EQUAL(munmap(start, 3 * PAGE), 0);
    crowd_out();
    for (int i = 0; i < 3; i++)
        CHECK(data_holds(fd, i, 1 + i));
}

static void a_write_after_msync_is_not_lost(void)
{
    int fd = open_data(O_RDWR);
    char *page = map_data(fd, 0, 1, MAP_SHARED);

    fill_pages(page, 1, 1);
    CHECK_EQUAL(msync(page, PAGE, MS_SYNC), 0);
    fill_pages(page, 1, 2);
    crowd_out();
    CHECK(data_holds(fd, 0, 2));
}

static void write_shows_in_the_mapping(void)
{
    int fd = open_data(O_RDWR);
    char *start = map_data(fd, 0, 2, MAP_SHARED);

    CHECK(pages_hold(start, 2, DATA_SEED));
    CHECK_EQUAL(pwrite(fd, "across", 6, PAGE - 3), 6);
    CHECK_EQUAL(memcmp(start + PAGE - 3, "across", 6), 0);
    crowd_out();
    CHECK_EQUAL(memcmp(start + PAGE - 3, "across", 6), 0);
}

static void two_mappings_are_one_page(void)
{
    char *first = map_data(open_data(O_RDWR), 0, 4, MAP_SHARED);
    char *second = map_data(open(DATA_FILE, O_RDWR), 2, 4, MAP_SHARED);

    CHECK(pages_hold(second, 4, DATA_SEED + 2));
    fill_pages(first, 4, 1);
    CHECK(pages_hold(second, 2, 3));
}

static void pieces_keep_their_offsets(void)
{
    char *start = map_data(open_data(O_RDONLY), 10, 9, MAP_PRIVATE);

    CHECK_EQUAL(munmap(start, PAGE), 0);
    CHECK_EQUAL(munmap(start + 3 * PAGE, PAGE), 0);
    CHECK_EQUAL(mprotect(start + 6 * PAGE, PAGE, PROT_READ), 0);
    CHECK(pages_hold(start + PAGE, 2, DATA_SEED + 11));
    CHECK(pages_hold(start + 4 * PAGE, 5, DATA_SEED + 14));
}

static void neighbours_are_not_confused(void)
{
    int fd = open_data(O_RDONLY);
    char *start = map_data(fd, 0, 2, MAP_PRIVATE);

    CHECK_EQUAL(mmap(start + PAGE, PAGE, READ_WRITE, MAP_PRIVATE | MAP_FIXED, fd, 7 * PAGE),
                start + PAGE);
    CHECK(pages_hold(start, 1, DATA_SEED) && pages_hold(start + PAGE, 1, DATA_SEED + 7));
}

/* The kernel holds one page of the file while it faults on another, or on the same one. */
static void io_between_a_file_and_its_own_mapping(void)
{
    int fd = open_data(O_RDWR);
    char *start = map_data(fd, 0, DATA_PAGES, MAP_SHARED);

    crowd_out();
    CHECK_EQUAL(pread(fd, start, PAGE, 0), PAGE);
    CHECK_EQUAL(pwrite(fd, start + PAGE, PAGE, PAGE), PAGE);
    CHECK_EQUAL(pwrite(fd, start, 32 * PAGE, 32 * PAGE), 32 * PAGE);
    CHECK(pages_hold(start, 32, DATA_SEED) && pages_hold(start + 32 * PAGE, 32, DATA_SEED));
}

static void past_the_end_is_a_bus_error(void)
{
    int fd = open_data(O_RDWR);

    CHECK_KILLED(SIGBUS, peek(map_data(fd, DATA_PAGES - 1, 2, MAP_SHARED) + PAGE));
    CHECK_KILLED(SIGBUS, poke(map_data(fd, DATA_PAGES, 1, MAP_PRIVATE), 1));
    CHECK_ERROR(read(fd, map_data(fd, DATA_PAGES, 1, MAP_SHARED), 1), EFAULT);
}

static void the_last_page_ends_in_zeros(void)
{
    int fd = open(program_path, O_RDONLY);
    long size = lseek(fd, 0, SEEK_END);

    crowd_out();
    char *page = map_data(fd, (size - 1) / PAGE, 1, MAP_PRIVATE);
    size_t used = (size - 1) % PAGE + 1;
    CHECK(all_zero(page + used, PAGE - used));
}

static void the_open_mode_is_enforced(void)
{
    int fd = open_data(O_RDONLY);
    char *page = mmap(NULL, PAGE, PROT_READ, MAP_SHARED, fd, 0);

    CHECK(pages_hold(page, 1, DATA_SEED));
    CHECK_KILLED(SIGSEGV, poke(page, 1));
    CHECK_ERROR(mprotect(page, PAGE, READ_WRITE), EACCES);
    CHECK_ERROR(mmap(NULL, PAGE, READ_WRITE, MAP_SHARED, fd, 0), EACCES);
    CHECK_ERROR(mmap(NULL, PAGE, PROT_READ, MAP_PRIVATE, open(DATA_FILE, O_WRONLY), 0), EACCES);
}

static void only_files_can_be_mapped(void)
{
    CHECK_ERROR(mmap(NULL, PAGE, PROT_READ, MAP_PRIVATE, 999, 0), EBADF);
    CHECK_ERROR(mmap(NULL, PAGE, PROT_READ, MAP_PRIVATE, -1, 0), EBADF);
    CHECK_ERROR(mmap(NULL, PAGE, PROT_READ, MAP_PRIVATE, gate_new().ends[0], 0), ENODEV);
    CHECK_ERROR(mmap(NULL, PAGE, PROT_READ, MAP_PRIVATE, open(".", O_RDONLY), 0), ENODEV);
    CHECK(all_zero(map_data(open("/dev/zero", O_RDWR), 0, 2, MAP_PRIVATE), 2 * PAGE));
}

static void dev_zero_obeys_the_open_mode(void)
{
    int fd = open("/dev/zero", O_RDONLY);

    CHECK_ERROR(mprotect(mmap(NULL, PAGE, PROT_READ, MAP_SHARED, fd, 0), PAGE, PROT_WRITE), EACCES);
    CHECK_ERROR(mmap(NULL, PAGE, PROT_WRITE, MAP_SHARED, fd, 0), EACCES);
}

static void unknown_flags_are_refused_on_request(void)
{
    const int unknown = 1 << 10, fd = open_data(O_RDONLY);

    CHECK_ERROR(mmap(NULL, PAGE, PROT_READ, MAP_SHARED | unknown, fd, 0), 0);
    CHECK_ERROR(mmap(NULL, PAGE, PROT_READ, MAP_SHARED_VALIDATE, fd, 0), 0);
    CHECK_ERROR(mmap(NULL, PAGE, PROT_READ, MAP_SHARED_VALIDATE | unknown, fd, 0), EOPNOTSUPP);
}

static void msync_checks_its_arguments(void)
{
    char *page = map_before_hole(1);

    CHECK_ERROR(msync(page + 1, PAGE, MS_SYNC), EINVAL);
    CHECK_ERROR(msync(page, PAGE, MS_SYNC | MS_ASYNC), EINVAL);
    CHECK_ERROR(msync(page, 2 * PAGE, MS_SYNC), ENOMEM);
}

CASES(CASE(reads_from_an_offset), CASE(outlives_its_descriptor), CASE(private_writes_stay_private),
      CASE(shared_writes_survive_eviction), CASE(shared_writes_survive_unmap_exit_and_kill),
      CASE(a_write_after_msync_is_not_lost), CASE(write_shows_in_the_mapping),
      CASE(two_mappings_are_one_page), CASE(pieces_keep_their_offsets),
      CASE(neighbours_are_not_confused), CASE(io_between_a_file_and_its_own_mapping),
      CASE(past_the_end_is_a_bus_error), CASE(the_last_page_ends_in_zeros),
      CASE(the_open_mode_is_enforced), CASE(only_files_can_be_mapped),
      CASE(dev_zero_obeys_the_open_mode), CASE(unknown_flags_are_refused_on_request),
      CASE(msync_checks_its_arguments));
