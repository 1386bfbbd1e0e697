/* From the boot loader to the first process. */
#include "drivers/irq.h"
#include "drivers/link.h"
#include "drivers/serial.h"
#include "drivers/vga.h"
#include "kernel/base/log.h"
#include "kernel/budget.h"
#include "kernel/configure.h"
#include "kernel/fs/fs.h"
#include "kernel/init.h"
#include "kernel/multiboot.h"
#include "kernel/process/trap.h"

_Noreturn void kernel_main(uint32_t magic, paddr_t multiboot_info); /* called by boot/entry.asm */

void kernel_main(uint32_t magic, paddr_t multiboot_info)
{
    static struct boot_info boot;

    link_init();
    serial_init();
    vga_init();
    segments_init();
    trap_init();
    context_init_cpu();
    irq_init();

    multiboot_read(magic, multiboot_info, &boot);
    bool frames_given = configure_read(boot.command_line);
    if (boot.unused_mib)
        log_line("using %u MiB of RAM; %u MiB beyond the kernel's direct map is left unused",
                 boot.usable_mib, boot.unused_mib);
    fs_init();
    for (uint32_t i = 0; i < boot.module_count; i++)
        fs_add_archive(i + 1, boot.modules[i].start, boot.modules[i].end - boot.modules[i].start);
    budget_divide_memory(boot.usable_mib, frames_given);

    timer_init();
    init_start();
    sched_run();
}
