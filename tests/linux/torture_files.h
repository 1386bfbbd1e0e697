/*
 * The torture program's files. Each process creates, writes, truncates, punches, renames, unlinks
 * and remaps a file of its own, and checks it against a model with one byte for each block.
 *
 * All processes also write, truncate and touch one contested file, so that its pages are cut while
 * others wait for them. There a page's first byte is either zero or the page's number plus one.
 */
#pragma once

#include "tests/linux/scratch.h"

#include <linux/falloc.h>
#include <setjmp.h>

#define FILE_PAGES  12
#define BLOCK       512
#define PAGE_BLOCKS (PAGE / BLOCK)
#define FILE_BLOCKS (FILE_PAGES * PAGE_BLOCKS)

static struct {
    int fd, blocks;
    char name[16];
    char *mapping;
    char fillers[FILE_BLOCKS]; /* every byte of a block is its filler */
} own_file;

/* Room for the own file's mapping at two addresses. Left to choose, mmap might fill the arena's
 * holes. */
static char *file_area;

static struct {
    int fd;
    char *mappings[2]; /* shared and private */
} contested;

static sigjmp_buf after_bus_error;
static volatile bool may_get_bus_error;

static void on_bus_error(int signal)
{
    if (!may_get_bus_error)
        abort();
    siglongjmp(after_bus_error, signal);
}

/* Writes `value` unless it is 0. Gives the byte that was there, or -1 for SIGBUS. */
static int try_touch(char *address, char value)
{
    volatile int got = -1;

    may_get_bus_error = true;
    if (!sigsetjmp(after_bus_error, true)) {
        got = (unsigned char)peek(address);
        if (value)
            poke(address, value);
    }
    may_get_bus_error = false;
    return got;
}

/* A process's own file */

/* The old file may be the parent's. The new one replaces whichever has this process's name. */
static void create_own_file(int lane)
{
    char draft[16];

    if (own_file.mapping)
        CHECK(close(own_file.fd) == 0 && munmap(own_file.mapping, FILE_PAGES * PAGE) == 0);
    memset(&own_file, 0, sizeof own_file);
    sprintf(draft, "draft-%d", lane);
    sprintf(own_file.name, "file-%d", lane);
    own_file.fd = open(draft, O_RDWR | O_CREAT | O_TRUNC, 0666);
    own_file.mapping =
        mmap(file_area, FILE_PAGES * PAGE, READ_WRITE, MAP_SHARED | MAP_FIXED, own_file.fd, 0);
    CHECK_EQUAL(own_file.mapping, file_area);
    CHECK_EQUAL(random_below(2) ? rename(draft, own_file.name) : unlink(draft), 0);
}

static void write_blocks(int first, int count)
{
    char bytes[BLOCK];

    for (int block = first; block < first + count; block++) {
        own_file.fillers[block] = (char)random_word();
        memset(bytes, own_file.fillers[block], BLOCK);
        if (block < own_file.blocks && random_below(2))
            memcpy(own_file.mapping + block * BLOCK, bytes, BLOCK);
        else
            CHECK_EQUAL(pwrite(own_file.fd, bytes, BLOCK, block * BLOCK), BLOCK);
        own_file.blocks = block < own_file.blocks ? own_file.blocks : block + 1;
    }
}

static void check_block(int block)
{
    char got[BLOCK], due[BLOCK], *mapped = own_file.mapping + block * BLOCK;
    bool exists = block < own_file.blocks;

    memset(due, own_file.fillers[block], BLOCK);
    if (random_below(2)) {
        CHECK_EQUAL(pread(own_file.fd, got, BLOCK, block * BLOCK), exists ? BLOCK : 0);
        CHECK(!exists || memcmp(got, due, BLOCK) == 0);
    } else if (block / PAGE_BLOCKS * PAGE_BLOCKS < own_file.blocks) {
        CHECK_EQUAL(memcmp(mapped, due, BLOCK), 0);
    } else {
        CHECK_EQUAL(try_touch(mapped, 0), -1);
    }
}

static void check_own_file(void)
{
    CHECK_EQUAL(status_of(own_file.fd).st_size, own_file.blocks * BLOCK);
    for (int block = 0; block < FILE_BLOCKS; block++)
        check_block(block);
}

static void truncate_own_file(int blocks)
{
    CHECK_EQUAL(ftruncate(own_file.fd, blocks * BLOCK), 0);
    memset(own_file.fillers + blocks, 0, FILE_BLOCKS - blocks);
    own_file.blocks = blocks;
}

static void punch_blocks(int first, int count)
{
    CHECK_EQUAL(fallocate(own_file.fd, FALLOC_FL_PUNCH_HOLE | FALLOC_FL_KEEP_SIZE, first * BLOCK,
                          count * BLOCK),
                0);
    memset(own_file.fillers + first, 0, count);
}

/* The mapping loses its last pages, and gets them back at another address. */
static void remap_own_file(void)
{
    size_t kept = (1 + random_below(FILE_PAGES)) * PAGE;
    char *elsewhere = own_file.mapping == file_area ? file_area + FILE_PAGES * PAGE : file_area;

    CHECK_EQUAL(mremap(own_file.mapping, FILE_PAGES * PAGE, kept, 0), own_file.mapping);
    CHECK_EQUAL(
        mremap(own_file.mapping, kept, FILE_PAGES * PAGE, MREMAP_MAYMOVE | MREMAP_FIXED, elsewhere),
        elsewhere);
    own_file.mapping = elsewhere;
}

static void use_own_file(int lane)
{
    int first = (int)random_below(FILE_BLOCKS), room = FILE_BLOCKS - first;
    int count = 1 + (int)random_below(room < 2 * PAGE_BLOCKS ? room : 2 * PAGE_BLOCKS);
    uint32_t choice = random_below(20);

    if (choice < 7)
        write_blocks(first, count);
    else if (choice < 9)
        truncate_own_file(first);
    else if (choice == 9)
        punch_blocks(first, count);
    else if (choice == 10)
        remap_own_file();
    else if (choice == 11 && random_below(2))
        create_own_file(lane);
    else
        while (count--)
            check_block(first++);
}

/* The contested file */

static void use_contested_file(void)
{
    uint32_t page = random_below(FILE_PAGES), choice = random_below(8);
    char mark = (char)(page + 1), *address = contested.mappings[random_below(2)] + page * PAGE;

    if (choice == 0) {
        CHECK_EQUAL(ftruncate(contested.fd, (off_t)random_below(FILE_PAGES * PAGE)), 0);
    } else if (choice < 3) {
        CHECK_EQUAL(pwrite(contested.fd, &mark, 1, (off_t)page * PAGE), 1);
    } else {
        int got = try_touch(address, choice < 6 ? mark : 0);

        CHECK(got <= 0 || got == mark);
    }
}

/* Leaves the working folder, and so the data file must be open already. */
static void files_prepare(void)
{
    enter_scratch();
    signal(SIGBUS, on_bus_error);
    file_area = map_pages(2 * FILE_PAGES, MAP_PRIVATE);
    contested.fd = create("contested", "");
    contested.mappings[0] = map_data(contested.fd, 0, FILE_PAGES, MAP_SHARED);
    contested.mappings[1] = map_data(contested.fd, 0, FILE_PAGES, MAP_PRIVATE);
}
