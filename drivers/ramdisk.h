/*
 * RAM that behaves like a disk: each request takes a set time, and ends with an interrupt.
 * An offset is a physical address, so the one device holds both the swap area and the boot
 * modules' files, and their requests queue behind each other.
 */
#pragma once

#include "drivers/block.h"

extern struct block_device ramdisk;

/* At 0, block_try_now() succeeds. */
void ramdisk_set_latency(uint64_t nanoseconds);
