/* The programs' malloc: blocks don't overlap, and freed ones merge and are used again. */
#include "lib/string.h"
#include "user/lib/malloc.h"
#include "user/lib/program.h"
#include "user/lib/random.h"
#include "user/lib/syscall.h"

#define BLOCKS 64

static struct {
    unsigned char *bytes;
    size_t size;
} blocks[BLOCKS];

static void release(unsigned index)
{
    for (size_t i = 0; i < blocks[index].size; i++)
        if (blocks[index].bytes[i] != index)
            die(EXIT_FAILED, "block %u was overwritten", index);
    free(blocks[index].bytes);
}

int main(void)
{
    uintptr_t start = (uintptr_t)syscall(SYS_brk, 0);
    uint32_t random = 1;

    for (int round = 0; round < 5000; round++) {
        unsigned index = random_below(&random, BLOCKS);

        release(index);
        blocks[index].size = random_below(&random, 500);
        blocks[index].bytes = memset(allocate(blocks[index].size), (int)index, blocks[index].size);
        if ((uintptr_t)blocks[index].bytes % 16)
            die(EXIT_FAILED, "%p is not aligned", (void *)blocks[index].bytes);
    }
    for (unsigned index = 0; index < BLOCKS; index++)
        release(index);

    uintptr_t end = (uintptr_t)syscall(SYS_brk, 0);
    if (end - start > BLOCKS * 1000)
        die(EXIT_FAILED, "the heap grew to %u bytes", end - start);
    free(allocate(end - start - 32));
    if ((uintptr_t)syscall(SYS_brk, 0) != end)
        die(EXIT_FAILED, "the free blocks did not merge into one");
    if (malloc(SIZE_MAX) || calloc(0x10000, 0x10001))
        die(EXIT_FAILED, "a size that overflows was accepted");
    return 0;
}
