#include "kernel/swapdisk.h"

#include "drivers/x86.h"
#include "lib/macros.h"
#include "lib/string.h"
#include "mm/swap.h"

#define SIGNATURE "SWAPSPACE2"

struct swap_header {
    char boot_block[1024];
    uint32_t version, last_page, bad_pages;
    char unused[3050];
    char signature[10];
};

_Static_assert(sizeof(struct swap_header) == PAGE_SIZE, "the signature ends the first page");

static void ignore(struct block_request *request)
{
}

const char *swapdisk_open(uint32_t *slots)
{
    uint32_t pages = ata_init() / (PAGE_SIZE / ATA_SECTOR_SIZE);
    struct swap_header header = {0};
    struct block_request request = {.size = sizeof header, .buffer = &header, .notify = ignore};

    if (!pages)
        return "there is no disk of a page or more on the primary ATA channel";
    block_submit(&ata_disk, &request);
    while (!request.done) /* there is no task yet that could sleep */
        cpu_take_interrupts();
    if (request.failed)
        return "the disk can't be read";
    if (memcmp(header.signature, SIGNATURE, sizeof header.signature) != 0 || header.version != 1)
        return "the disk has no swap signature, and was left untouched; prepare it with mkswap";
    if (header.bad_pages)
        return "the disk's swap header lists bad pages";
    if (header.last_page >= pages)
        return "the disk is smaller than its swap header says; run mkswap again";
    *slots = MIN(header.last_page, MAX_SLOTS);
    return NULL;
}
