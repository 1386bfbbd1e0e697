/* Creating, writing and removing files, and their attributes. */
#include "tests/linux/scratch.h"

#include <linux/falloc.h>
#include <sys/uio.h>
#include <sys/vfs.h>

static void create_write_and_read_back(void)
{
    enter_scratch();
    CHECK_ERROR(open("new", O_WRONLY), ENOENT);
    int fd = creat("new", 0644);
    CHECK_EQUAL(write(fd, "one ", 4), 4);
    CHECK_EQUAL(writev(fd, (struct iovec[]){{"two ", 4}, {"three", 5}}, 2), 9);
    CHECK_ERROR(read(fd, &fd, 1), EBADF);
    CHECK_EQUAL(status_of(fd).st_size, 13);
    CHECK(fsync(fd) == 0 && close(fd) == 0);
    crowd_out();
    CHECK(holds_text("new", "one two three"));
}

static void open_obeys_excl_and_trunc(void)
{
    enter_scratch();
    create("file", "a long first text");
    CHECK_ERROR(open("file", O_RDWR | O_CREAT | O_EXCL | O_TRUNC, 0666), EEXIST);
    CHECK_ERROR(open("file", O_RDWR | O_CREAT, 0666), 0);
    CHECK(holds_text("file", "a long first text"));

    FILE *file = fopen("file", "w");
    CHECK(file && fputs("new", file) >= 0 && fclose(file) == 0);
    CHECK(holds_text("file", "new"));
}

static void append_goes_to_the_end(void)
{
    enter_scratch();
    int plain = create("log", "1"), appending = open("log", O_WRONLY | O_APPEND);

    CHECK_EQUAL(write(plain, "23", 2), 2);
    CHECK_EQUAL(lseek(appending, 0, SEEK_SET), 0);
    CHECK_EQUAL(write(appending, "4", 1), 1);
    CHECK_EQUAL(lseek(appending, 0, SEEK_CUR), 4);
    CHECK(holds_text("log", "1234"));
}

enum {
    WRITERS = 3,
    RECORDS = 20,
    RECORD = 2 * PAGE + 100
};

static void append_records(char letter)
{
    char *record = memset(map_pages(3, MAP_PRIVATE), letter, RECORD);
    int fd = open("log", O_WRONLY | O_APPEND);

    for (int i = 0; i < RECORDS; i++) {
        madvise(record, 3 * PAGE, MADV_PAGEOUT); /* so that the write sleeps half-way */
        CHECK_EQUAL(write(fd, record, RECORD), RECORD);
    }
}

static void appends_are_not_mixed(void)
{
    static char record[RECORD];
    int counts[WRITERS] = {0};

    enter_scratch();
    int fd = create("log", "");
    for (int writer = 0; writer < WRITERS; writer++)
        SPAWN(append_records((char)writer));
    check_children_succeed(WRITERS);
    while (read(fd, record, RECORD) == RECORD) {
        CHECK_EQUAL(memcmp(record, record + 1, RECORD - 1), 0);
        counts[(int)record[0]]++;
    }
    for (int writer = 0; writer < WRITERS; writer++)
        CHECK_EQUAL(counts[writer], RECORDS);
}

static void holes_read_as_zeros_and_take_no_space(void)
{
    const off64_t far = 3LL << 30;
    int fd = file_of_pages(1, 1);
    struct stat64 about;
    char byte;

    write_pages(fd, 300, 1, 2);
    CHECK(file_is_zero(fd, PAGE, 300 * PAGE));
    CHECK_EQUAL(pwrite64(fd, "x", 1, far), 1);
    crowd_out();
    CHECK(fstat64(fd, &about) == 0 && about.st_size == far + 1);
    CHECK_EQUAL(about.st_blocks, 3 * PAGE / 512);
    CHECK(data_holds(fd, 0, 1) && data_holds(fd, 300, 2));
    CHECK(pread64(fd, &byte, 1, far) == 1 && byte == 'x');
    CHECK_EQUAL(pread64(fd, &byte, 1, far + 1), 0);
}

static void a_file_can_be_larger_than_memory(void)
{
    int fd = file_of_pages(500, 1);

    write_pages(fd, 100, 50, 1000);
    CHECK(file_holds_pages(fd, 0, 100, 1) && file_holds_pages(fd, 100, 50, 1000));
    CHECK(pages_hold(map_data(fd, 150, 350, MAP_SHARED), 350, 151));
}

static void a_removed_file_lasts_while_it_is_used(void)
{
    enter_scratch();
    int fd = create("file", "");

    write_pages(fd, 0, 4, 1);
    char *start = map_data(fd, 0, 5, MAP_SHARED);
    CHECK_EQUAL(unlink("file"), 0);
    CHECK_ERROR(unlink("file"), ENOENT);
    CHECK_EQUAL(status_of(fd).st_nlink, 0);
    CHECK(status_of(create("file", "another")).st_ino != status_of(fd).st_ino);
    write_pages(fd, 4, 1, 5);
    CHECK_EQUAL(close(fd), 0);
    crowd_out();
    CHECK(pages_hold(start, 5, 1) && holds_text("file", "another"));
}

static void memory_files_are_shared_with_children(void)
{
    int fd = memfd_create("shared", MFD_CLOEXEC);

    CHECK_EQUAL(fcntl(fd, F_GETFD), FD_CLOEXEC);
    CHECK_EQUAL(ftruncate(fd, 2 * PAGE), 0);
    CHECK_SUCCEEDS(fill_pages(map_data(fd, 0, 2, MAP_SHARED), 2, 7));
    CHECK(file_holds_pages(fd, 0, 2, 7));
    CHECK_ERROR(memfd_create("flags", 0x100), EINVAL);
    CHECK_ERROR(memfd_create(NULL, 0), EFAULT);
}

static void the_usual_places_exist(void)
{
    char name[32];
    FILE *temporary = tmpfile();
    struct statfs64 about;

    CHECK(temporary && status_of(fileno(temporary)).st_nlink == 0);
    sprintf(name, "/faultline-test-%d", getpid());
    int fd = shm_open(name, O_RDWR | O_CREAT | O_EXCL, 0600), again = shm_open(name, O_RDONLY, 0);
    CHECK_EQUAL(shm_unlink(name), 0);
    write_pages(fd, 0, 1, 1);
    CHECK(data_holds(again, 0, 1));
    CHECK(statfs64("/dev/shm", &about) == 0 && about.f_type == 0x01021994); /* tmpfs */
    CHECK(about.f_bsize == PAGE && about.f_bfree > 0 && about.f_bfree < about.f_blocks);
    CHECK(fstatfs64(fd, &about) == 0 && about.f_namelen == 255);
    CHECK_ERROR(write(open("/dev/full", O_WRONLY), name, 1), ENOSPC);
}

static void fallocate_gives_and_takes_space(void)
{
    int fd = file_of_pages(4, 1);

    CHECK_EQUAL(fallocate(fd, 0, 2 * PAGE, 4 * PAGE), 0);
    crowd_out();
    CHECK(status_of(fd).st_size == 6 * PAGE && status_of(fd).st_blocks == 6 * PAGE / 512);
    CHECK(file_holds_pages(fd, 0, 4, 1) && file_is_zero(fd, 4 * PAGE, 6 * PAGE));

    char *start = map_data(fd, 0, 4, MAP_SHARED);
    CHECK(pages_hold(start, 4, 1));
    CHECK_EQUAL(fallocate(fd, FALLOC_FL_PUNCH_HOLE | FALLOC_FL_KEEP_SIZE, PAGE, PAGE + 8), 0);
    CHECK_EQUAL(status_of(fd).st_blocks, 5 * PAGE / 512);
    CHECK(all_zero(start + PAGE, PAGE + 8) && !all_zero(start + 2 * PAGE + 8, 4));
    CHECK(pages_hold(start, 1, 1) && pages_hold(start + 3 * PAGE, 1, 4));
    CHECK_ERROR(fallocate(fd, 0, 0, 0), EINVAL);
}

static void modes_and_owners_are_remembered(void)
{
    struct statx about;

    enter_scratch();
    umask(027);
    CHECK_EQUAL(umask(027), 027);
    int fd = create("file", "abc");
    CHECK_EQUAL(status_of(fd).st_mode, S_IFREG | 0640);
    CHECK_ERROR(access("file", X_OK), EACCES);
    CHECK(chmod("file", 0751) == 0 && status_of(fd).st_mode == (S_IFREG | 0751));
    CHECK_EQUAL(access("file", X_OK), 0);
    CHECK_EQUAL(fchmod(fd, 0600), 0);
    CHECK_EQUAL(statx(AT_FDCWD, "file", 0, STATX_BASIC_STATS, &about), 0);
    CHECK(about.stx_mode == (S_IFREG | 0600) && about.stx_size == 3 && about.stx_nlink == 1);
    CHECK_EQUAL(about.stx_ino, status_of(fd).st_ino);
    if (geteuid() == 0) {
        CHECK(chown("file", 12, 34) == 0 && fchown(fd, (uid_t)-1, 56) == 0);
        CHECK(status_of(fd).st_uid == 12 && status_of(fd).st_gid == 56);
    }
}

static void times_are_remembered(void)
{
    enter_scratch();
    int fd = create("file", "");

    CHECK_EQUAL(utimensat(AT_FDCWD, "file", (struct timespec[]){{5, 0}, {2000000000, 0}}, 0), 0);
    CHECK(status_of(fd).st_atime == 5 && status_of(fd).st_mtime == 2000000000);
    CHECK_EQUAL(write(fd, "x", 1), 1);
    CHECK(labs(status_of(fd).st_mtime - time(NULL)) < 5);
}

static void a_running_program_cannot_be_written(void)
{
    CHECK_ERROR(open("/proc/self/exe", O_WRONLY), ETXTBSY);
    CHECK_ERROR(open("/proc/self/exe", O_RDONLY | O_TRUNC), ETXTBSY);
    CHECK_ERROR(truncate("/proc/self/exe", 0), ETXTBSY);
}

static int run(const char *path)
{
    return ending_of(
        SPAWN(dup2(creat("output", 0644), 1), execl(path, path, "--list", NULL), exit(errno)));
}

/* The copy's pages come from swap, where a program's usually come from the ramdisk. */
static void a_written_program_can_be_run(void)
{
    char page[PAGE];
    int from = open("/proc/self/exe", O_RDONLY);

    enter_scratch();
    int to = create("copy", "");
    for (ssize_t size; (size = read(from, page, PAGE)) > 0;)
        CHECK_EQUAL(write(to, page, size), size);
    CHECK_EQUAL(run("./copy"), EACCES);
    CHECK_EQUAL(fchmod(to, 0755), 0);
    CHECK_EQUAL(run("./copy"), ETXTBSY);
    CHECK_EQUAL(close(to), 0);
    CHECK(run("./copy") == 0 && strstr(text_of("output"), __func__));
    CHECK_EQUAL(truncate("copy", 0), 0);
}

static void a_script_runs_its_interpreter(void)
{
    enter_scratch();
    int fd = create("script", "#!/bin/sh\necho from the script\nexit 7\n");

    CHECK(fchmod(fd, 0755) == 0 && close(fd) == 0);
    CHECK_EQUAL(ending_of(SPAWN(dup2(creat("output", 0644), 1), execl("./script", "x", NULL))), 7);
    CHECK(holds_text("output", "from the script\n"));
}

CASES(CASE(create_write_and_read_back), CASE(open_obeys_excl_and_trunc),
      CASE(append_goes_to_the_end), CASE(appends_are_not_mixed),
      CASE(holes_read_as_zeros_and_take_no_space), CASE(a_file_can_be_larger_than_memory),
      CASE(a_removed_file_lasts_while_it_is_used), CASE(memory_files_are_shared_with_children),
      CASE(the_usual_places_exist), CASE(fallocate_gives_and_takes_space),
      CASE(modes_and_owners_are_remembered), CASE(times_are_remembered),
      CASE(a_running_program_cannot_be_written), CASE(a_written_program_can_be_run),
      CASE(a_script_runs_its_interpreter));
