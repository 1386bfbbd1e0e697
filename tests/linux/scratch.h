/* For the cases that make files. */
#pragma once

#include "tests/cases/cases.h"

#include <ftw.h>
#include <limits.h>
#include <sys/stat.h>

static char scratch_path[PATH_MAX];
static int scratch_owner;

static inline int remove_entry(const char *path, const struct stat *about, int kind, struct FTW *at)
{
    (void)about, (void)kind, (void)at;
    return remove(path);
}

static inline void remove_scratch(void)
{
    if (getpid() == scratch_owner && nftw(scratch_path, remove_entry, 8, FTW_DEPTH | FTW_PHYS))
        _exit(CHECK_FAILED);
}

/* Makes an empty working folder, which is removed when the case ends. */
static inline void enter_scratch(void)
{
    char name[] = "scratchXXXXXX";

    CHECK(mkdtemp(name) && chdir(name) == 0 && getcwd(scratch_path, sizeof scratch_path));
    scratch_owner = getpid();
    atexit(remove_scratch);
}

/* Creates a file that holds `text`, and opens it for reading and writing. */
static inline int create(const char *path, const char *text)
{
    int fd = open(path, O_RDWR | O_CREAT | O_EXCL, 0666);

    CHECK_ERROR(fd, 0);
    CHECK_EQUAL(write(fd, text, strlen(text)), strlen(text));
    return fd;
}

/* Writes pages as fill_pages() would from `seed`. */
static inline void write_pages(int fd, size_t first, size_t pages, uint32_t seed)
{
    uint32_t words[PAGE / 4];

    for (size_t i = 0; i < pages; i++) {
        fill_pages(words, 1, seed + i);
        CHECK_EQUAL(pwrite(fd, words, PAGE, (off_t)(first + i) * PAGE), PAGE);
    }
}

/* An open file without a name, whose pages are as fill_pages() would make them from `seed`. */
static inline int file_of_pages(size_t pages, uint32_t seed)
{
    int fd = memfd_create("pages", 0);

    CHECK_ERROR(fd, 0);
    write_pages(fd, 0, pages, seed);
    return fd;
}

static inline bool file_holds_pages(int fd, size_t first, size_t pages, uint32_t seed)
{
    for (size_t i = 0; i < pages; i++)
        if (!data_holds(fd, first + i, seed + i))
            return false;
    return true;
}

static inline bool file_is_zero(int fd, off_t start, off_t end)
{
    char bytes[PAGE];

    for (size_t size; start < end; start += (off_t)size) {
        size = end - start < PAGE ? (size_t)(end - start) : PAGE;
        if (pread(fd, bytes, size, start) != (ssize_t)size || !all_zero(bytes, size))
            return false;
    }
    return true;
}

/* All of a file, with a terminator. The next call overwrites it. */
static inline char *text_of(const char *path)
{
    static char text[16 * PAGE];
    int fd = open(path, O_RDONLY);
    size_t used = 0;

    CHECK_ERROR(fd, 0);
    for (ssize_t size; (size = read(fd, text + used, sizeof text - 1 - used)); used += (size_t)size)
        CHECK_ERROR(size, 0);
    close(fd);
    text[used] = '\0';
    return text;
}

static inline bool holds_text(const char *path, const char *text)
{
    return strcmp(text_of(path), text) == 0;
}

static inline bool link_is(const char *path, const char *target)
{
    char text[PATH_MAX] = "";

    return readlink(path, text, sizeof text - 1) > 0 && strcmp(text, target) == 0;
}

static inline struct stat status_of(int fd)
{
    struct stat about;

    CHECK_EQUAL(fstat(fd, &about), 0);
    return about;
}

/* With few frames, this evicts everything else. */
static inline void crowd_out(void)
{
    char *start = map_pages(100, MAP_PRIVATE);

    fill_pages(start, 100, 0);
    CHECK_EQUAL(munmap(start, 100 * PAGE), 0);
}
