/* What a Multiboot 1 loader tells us: the command line, the modules and where RAM is. */
#pragma once

#include "lib/address.h"

#define MAX_MODULES 8

/* A copy, because the loader leaves the original in memory that it reports as free. */
struct boot_info {
    char command_line[1200];
    uint32_t module_count;
    struct boot_module {
        paddr_t start, end;
    } modules[MAX_MODULES];
    uint32_t usable_mib; /* RAM that the direct map reaches */
    uint32_t unused_mib; /* RAM beyond it */
};

/* Fills `boot`, and gives the heap all the RAM that is free. Stops the boot if it can't. */
void multiboot_read(uint32_t magic, paddr_t info_address, struct boot_info *boot);
