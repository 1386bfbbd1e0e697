/* The values of the kernel options. kernel/options.c names them and gives their ranges. */
#pragma once

#include <stdint.h>

#define MIN_FRAMES 16
#define SIZE_AUTO  UINT64_MAX

enum swap_device {
    SWAP_RAMDISK,
    SWAP_ATA
};
enum load_control {
    LOAD_OFF,
    LOAD_NAIVE,
    LOAD_WS,
    LOAD_PFF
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
    uint64_t swap_size, swap_latency;
    uint32_t load, alloc;
    uint64_t load_turn, load_wait, ws_window;
    uint32_t pff_low, pff_high;
    uint32_t pool, cleaner, reclaim;
    uint32_t fail_alloc, fail_read, fail_write;
    char init[256];
};

extern struct settings settings;
