/* The master disk on the primary ATA channel: programmed I/O, with an interrupt for each sector. */
#pragma once

#include "drivers/block.h"

#define ATA_SECTOR_SIZE 512

extern struct block_device ata_disk;

/* Returns the disk's size in sectors, or 0 if there is no disk. */
uint32_t ata_init(void);
