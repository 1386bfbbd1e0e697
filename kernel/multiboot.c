#include "kernel/multiboot.h"

#include "drivers/link.h"
#include "kernel/base/heap.h"
#include "kernel/base/log.h"
#include "lib/macros.h"
#include "lib/string.h"

#define LOADER_MAGIC 0x2badb002
#define TYPE_RAM     1

enum {
    HAS_COMMAND_LINE = 1 << 2,
    HAS_MODULES = 1 << 3,
    HAS_MAP = 1 << 6,
    HAS_LOADER_NAME = 1 << 9
};

struct multiboot_info {
    uint32_t flags, memory_lower, memory_upper, boot_device;
    paddr_t command_line;
    uint32_t module_count;
    paddr_t modules;
    uint32_t symbols[4];
    uint32_t map_size;
    paddr_t map;
    uint32_t drives[2], configuration;
    paddr_t loader_name;
};

struct multiboot_module {
    paddr_t start, end, string, reserved;
};

struct multiboot_range {
    uint32_t size; /* of the rest of this entry */
    uint64_t start, length;
    uint32_t type;
};

extern const char kernel_start[], kernel_end[]; /* linker.ld */

static void read_command_line(const struct multiboot_info *info, struct boot_info *boot)
{
    const char *line = info->flags & HAS_COMMAND_LINE ? kernel_address(info->command_line) : "";

    /* GRUB 2 passes only the arguments. QEMU and others put the kernel's path before them. */
    if (!(info->flags & HAS_LOADER_NAME) ||
        strncmp(kernel_address(info->loader_name), "GRUB", 4) != 0)
        while (*line && *line != ' ')
            line++;
    if (strlen(line) >= sizeof boot->command_line)
        log_and_stop(STATUS_BAD_OPTION, "the command line is longer than %zu bytes",
                     sizeof boot->command_line - 1);
    memcpy(boot->command_line, line, strlen(line) + 1);
}

static void read_memory_map(const struct multiboot_info *info, struct boot_info *boot)
{
    uint64_t total = 0, usable = 0;

    for (uint32_t offset = 0; offset < info->map_size;) {
        const struct multiboot_range *range = kernel_address(info->map + offset);
        uint64_t end = range->start + range->length;

        if (range->type == TYPE_RAM) {
            heap_offer(range->start, end);
            total += range->length;
            usable += MIN(end, DIRECT_MAP_SIZE) - MIN(range->start, DIRECT_MAP_SIZE);
        }
        offset += sizeof range->size + range->size;
    }
    boot->usable_mib = (uint32_t)((usable + MIB - 1) / MIB);
    boot->unused_mib = (uint32_t)((total - usable + MIB - 1) / MIB);
    heap_withdraw(0, PAGE_SIZE); /* the firmware's */
    heap_withdraw(physical_address(kernel_start), physical_address(kernel_end));
}

static void read_modules(const struct multiboot_info *info, struct boot_info *boot)
{
    const struct multiboot_module *modules = kernel_address(info->modules);

    boot->module_count = info->flags & HAS_MODULES ? info->module_count : 0;
    if (!boot->module_count)
        log_and_stop(STATUS_FAILED,
                     "no boot module: the kernel needs its programs, as a cpio archive");
    if (boot->module_count > MAX_MODULES)
        log_and_stop(STATUS_FAILED, "more than %u boot modules", MAX_MODULES);
    for (uint32_t i = 0; i < boot->module_count; i++) {
        if (modules[i].end > boot->usable_mib * MIB)
            log_and_stop(STATUS_FAILED,
                         "too little RAM: boot module %u ends beyond the %u MiB in use", i + 1,
                         boot->usable_mib);
        boot->modules[i] = (struct boot_module){modules[i].start, modules[i].end};
        heap_withdraw(modules[i].start, modules[i].end);
    }
}

void multiboot_read(uint32_t magic, paddr_t info_address, struct boot_info *boot)
{
    const struct multiboot_info *info = kernel_address(info_address);

    if (magic != LOADER_MAGIC || !(info->flags & HAS_MAP))
        log_and_stop(STATUS_FAILED, "the kernel needs a Multiboot loader that gives a memory map");
    read_command_line(info, boot);
    read_memory_map(info, boot);
    read_modules(info, boot);
}
