/* Plugs prepaging into the core, which has one place for choosing a slot and one for a transfer. */
#include "mm/prepage/prepage.h"

#include "mm/prepage/read.h"
#include "mm/prepage/slots.h"
#include "mm/prepage/write.h"
#include "mm/transfer.h"

static bool transfer_with_neighbours(struct block_device *device, struct frame *frame, bool write,
                                     uint32_t offset, uint32_t size)
{
    const struct extent page = {device, offset, size};

    return write ? write_with_neighbours(frame, page) : read_with_neighbours(frame, page);
}

void prepage_configure(void)
{
    swap_assign = settings.prepage ? slots_assign : swap_assign_any;
    transfer_in_run = settings.prepage ? transfer_with_neighbours : NULL;
}

void prepage_init_task(struct task *task, struct prepaging *prepaging)
{
    *prepaging = (struct prepaging){.credit = settings.prepage};
    task->prepaging = prepaging;
}
