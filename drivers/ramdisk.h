/*
 * RAM that behaves like a disk: each request takes time, and ends with an interrupt. The time is a
 * model. It is one seek, which includes the wait for rotation, and a transfer for each page.
 *
 * An offset is a physical address, so the one device holds both the swap area and the boot
 * modules' files, and their requests queue behind each other.
 */
#pragma once

#include "drivers/block.h"

extern struct block_device ramdisk;

/* The time for each page, and for each request. If both are 0, block_try_now() succeeds. */
void ramdisk_set_latency(uint64_t nanoseconds);
void ramdisk_set_seek(uint64_t nanoseconds);
