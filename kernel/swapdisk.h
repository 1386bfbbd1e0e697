/* Recognising an ATA disk that is meant for swap. Any other disk is never written to. */
#pragma once

#include "drivers/ata.h"
#include "lib/address.h"

/* The disk's first page is mkswap's header, which stays as it is. */
#define SWAPDISK_FIRST_SLOT PAGE_SIZE

/* Finds how many slots the disk has. Returns NULL, or why it can't be used. For boot only. */
const char *swapdisk_open(uint32_t *slots);
