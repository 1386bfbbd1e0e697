#include "kernel/swapdisk.h"

#include "drivers/x86.h"
#include "lib/macros.h"
#include "lib/string.h"
#include "mm/swap.h"

#define SIGNATURE    "SWAPSPACE2"
#define LARGEST_PAGE (256 * 1024)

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

static bool read_page(uint32_t number, struct swap_header *page)
{
    struct block_request request = {
        .offset = number * PAGE_SIZE, .size = sizeof *page, .buffer = page, .notify = ignore};

    block_submit(&ata_disk, &request);
    while (!request.done) /* there is no task yet that could sleep */
        cpu_take_interrupts();
    return !request.failed;
}

static bool ends_in_signature(const struct swap_header *page)
{
    return memcmp(page->signature, SIGNATURE, sizeof page->signature) == 0;
}

/* mkswap uses its own machine's page size, which on ARM is often 16 or 64 KiB. */
static const char *why_no_signature(uint32_t pages, struct swap_header *buffer)
{
    for (uint32_t size = 2; size <= MIN(pages, LARGEST_PAGE / PAGE_SIZE); size *= 2)
        if (read_page(size - 1, buffer) && ends_in_signature(buffer))
            return "the disk was prepared for a page size other than 4096, and was left "
                   "untouched; prepare it with mkswap --pagesize 4096";
    return "the disk has no swap signature, and was left untouched; prepare it with mkswap";
}

const char *swapdisk_open(uint32_t *slots)
{
    uint32_t pages = ata_init() / (PAGE_SIZE / ATA_SECTOR_SIZE);
    struct swap_header header = {0};

    if (!pages)
        return "there is no disk of a page or more on the primary ATA channel";
    if (!read_page(0, &header))
        return "the disk can't be read";
    if (!ends_in_signature(&header) || header.version != 1)
        return why_no_signature(pages, &header);
    if (header.bad_pages)
        return "the disk's swap header lists bad pages";
    if (header.last_page >= pages)
        return "the disk is smaller than its swap header says; run mkswap again";
    *slots = MIN(header.last_page, MAX_SLOTS);
    return NULL;
}
