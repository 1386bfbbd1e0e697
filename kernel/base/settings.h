/* The values of the kernel options. kernel/options.c names them and gives their ranges. */
#pragma once

#include "lib/address.h"

#include <stdint.h>

#define SIZE_AUTO UINT64_MAX

#define MAX_NODES        16
#define MAX_LARGE_FRAMES (DIRECT_MAP_SIZE / (4 * MIB))

enum swap_device {
    SWAP_RAMDISK,
    SWAP_ATA
};
enum paging {
    PAGING_DEMAND,
    PAGING_EAGER
};
enum allocation {
    ALLOC_GLOBAL,
    ALLOC_EQUAL,
    ALLOC_PROPORTIONAL,
    ALLOC_PRIORITY
};

struct settings {
    uint32_t frames;
    uint32_t policy; /* an index into policies[] */
    uint32_t swap_device;
    uint64_t swap_size, swap_latency, swap_seek;
    uint32_t prepage, paging;
    uint32_t load; /* an index into controllers[] */
    uint32_t alloc;
    uint64_t load_turn, load_wait, ws_window;
    uint32_t pff_low, pff_high;
    uint32_t pool, cleaner, reclaim;
    uint32_t hugepages;
    uint32_t nodes, numa_affinity, numa_migrate;
    uint64_t numa_scan;
    uint32_t fail_alloc, fail_read, fail_write;
    char init[256];
};

extern struct settings settings;
