#include "kernel/fs/device.h"

#include "lib/macros.h"
#include "lib/string.h"

#define MEMORY_DEVICE(minor) .mode = S_IFCHR | 0666, .device = 1 << 8 | (minor)

/* SplitMix64, by Steele, Lea and Flood: a counter, with its bits mixed. */
static uint64_t random_word(void)
{
    static uint64_t counter;
    uint64_t word = counter += 0x9e3779b97f4a7c15;

    word = (word ^ word >> 30) * 0xbf58476d1ce4e5b9;
    word = (word ^ word >> 27) * 0x94d049bb133111eb;
    return word ^ word >> 31;
}

void random_fill(void *buffer, uint32_t size)
{
    for (uint32_t done = 0; done < size; done += sizeof(uint64_t)) {
        uint64_t word = random_word();

        memcpy((char *)buffer + done, &word, MIN(sizeof word, size - done));
    }
}

static int read_nothing(struct file *file, void *buffer, uint32_t size)
{
    return 0;
}

static int read_zeros(struct file *file, void *buffer, uint32_t size)
{
    memset(buffer, 0, size);
    return (int)size;
}

static int read_random(struct file *file, void *buffer, uint32_t size)
{
    random_fill(buffer, size);
    return (int)size;
}

static int discard(struct file *file, const void *buffer, uint32_t size)
{
    return (int)size;
}

static int refuse(struct file *file, const void *buffer, uint32_t size)
{
    return -ENOSPC;
}

const struct file_kind null_kind = {MEMORY_DEVICE(3), .read = read_nothing, .write = discard};
const struct file_kind zero_kind = {MEMORY_DEVICE(5), .read = read_zeros, .write = discard};
const struct file_kind full_kind = {MEMORY_DEVICE(7), .read = read_zeros, .write = refuse};
const struct file_kind random_kind = {MEMORY_DEVICE(9), .read = read_random, .write = discard};
