/*
 * `faultline run --record`: a plugin that QEMU calls for every fetch, load and store of the guest.
 *
 *     qemu-system-i386 -plugin record-1.so,link=DESCRIPTOR
 *
 * The recording has one line for each page that an instruction or a system call touches, exactly
 * as when the kernel records by single-stepping (mm/watch/record.c). So we gather the pages of one
 * such step, and write them when the next step begins.
 *
 * The addresses alone don't say which process is running, or that an instruction is running again
 * after a page fault. The kernel tells us both: see `enum link_signal` in lib/abi/link.h.
 */
#include "lib/abi/link.h"
#include "lib/macros.h"
#include "tools/record/lines.h"
#include "tools/record/qemu_plugin.h"

#include <stdlib.h>
#include <string.h>

/* As in lib/address.h, which is only for 32-bit machines. */
#define PAGE_SIZE   4096U
#define KERNEL_BASE 0xc0000000U

#define LARGEST_ACCESS 64 /* bytes */

/* In place of an instruction's address. No program has code at either. */
#define SYSTEM_CALL 0
#define NOTHING     KERNEL_BASE

static bool recording; /* the recorded process has the CPU */

static struct {
    uint32_t instruction; /* its address, or SYSTEM_CALL */
    bool faulted;
    /* The pages, in the order and at the address of first touch. */
    struct touch {
        uint32_t address;
        bool write;
    } touches[LINK_STEP_PAGES];
    size_t count;
} step = {.instruction = NOTHING};

static inline void begin_step(uint32_t instruction)
{
    for (size_t i = 0; i < step.count; i++)
        lines_add(step.touches[i].address, step.touches[i].write);
    step.instruction = instruction;
    step.count = 0;
}

static inline void touch(uint32_t address, bool write)
{
    for (size_t i = 0; i < step.count; i++)
        if (step.touches[i].address / PAGE_SIZE == address / PAGE_SIZE) {
            step.touches[i].write |= write;
            return;
        }
    if (step.count == COUNT_OF(step.touches))
        begin_step(step.instruction);
    step.touches[step.count++] = (struct touch){address, write};
}

static uint32_t next_page(uint32_t address)
{
    return (address / PAGE_SIZE + 1) * PAGE_SIZE;
}

static void on_signal(uint32_t signal)
{
    if (signal == LINK_RECORDED_RUNS || signal == LINK_OTHER_RUNS) {
        recording = signal == LINK_RECORDED_RUNS;
    } else if (signal == LINK_RECORDED_FAULTS) {
        step.faulted = true;
    } else if (signal == LINK_RECORDED_SPACE_ENDS) {
        begin_step(NOTHING);
        lines_send();
    }
}

/* These functions are QEMU's callbacks. */

static void on_instruction(unsigned cpu, void *data)
{
    uint32_t address = (uint32_t)(uintptr_t)data;

    if (!recording)
        return;
    if (!step.faulted || address != step.instruction)
        begin_step(address);
    step.faulted = false;
    touch(address, false);
}

static void on_instruction_in_two_pages(unsigned cpu, void *data)
{
    on_instruction(cpu, data);
    if (recording)
        touch(next_page((uint32_t)(uintptr_t)data), false);
}

/* When a program traps, the CPU's own accesses to the kernel's stack and tables may come here. */
static void on_access(unsigned cpu, uint32_t access, uint64_t wide_address, void *data)
{
    uint32_t address = (uint32_t)wide_address, left = next_page(address) - address;

    if (!recording || address >= KERNEL_BASE)
        return;

    bool write = qemu_plugin_mem_is_store(access);
    touch(address, write);
    if (left < LARGEST_ACCESS && left < 1U << qemu_plugin_mem_size_shift(access))
        touch(next_page(address), write);
}

static void on_kernel_access(unsigned cpu, uint32_t access, uint64_t address, void *data)
{
    if ((uint32_t)address >= KERNEL_BASE) {
        on_signal((uint32_t)address - KERNEL_BASE);
    } else if (recording) {
        if (step.instruction != SYSTEM_CALL)
            begin_step(SYSTEM_CALL);
        on_access(cpu, access, address, data);
    }
}

static void add_callbacks(struct qemu_instruction *instruction)
{
    uint32_t address = (uint32_t)qemu_plugin_insn_vaddr(instruction);
    bool in_kernel = address >= KERNEL_BASE;
    bool in_two_pages = qemu_plugin_insn_size(instruction) > next_page(address) - address;

    if (!in_kernel)
        qemu_plugin_register_vcpu_insn_exec_cb(
            instruction, in_two_pages ? on_instruction_in_two_pages : on_instruction,
            QEMU_CALLBACK_READS_NO_REGISTERS, (void *)(uintptr_t)address);
    qemu_plugin_register_vcpu_mem_cb(instruction, in_kernel ? on_kernel_access : on_access,
                                     QEMU_CALLBACK_READS_NO_REGISTERS, QEMU_LOADS_AND_STORES, NULL);
}

#if PLUGIN_VERSION < 7
static void on_translation(uint64_t id, struct qemu_block *block)
#else
static void on_translation(struct qemu_block *block, void *data)
#endif
{
    for (size_t i = 0; i < qemu_plugin_tb_n_insns(block); i++)
        add_callbacks(qemu_plugin_tb_get_insn(block, i));
}

int qemu_plugin_version = PLUGIN_VERSION;

/* Without an argument the plugin does nothing. The host loads it so to learn whether it can. */
int qemu_plugin_install(uint64_t id, const void *info, int argc, char **argv)
{
    static const char key[] = "link=";

    if (argc == 0)
        return 0;
    if (argc > 1 || strncmp(argv[0], key, strlen(key)) != 0)
        return 1;
    lines_init((int)strtol(argv[0] + strlen(key), NULL, 10));
#if PLUGIN_VERSION < 7
    qemu_plugin_register_vcpu_tb_trans_cb(id, on_translation);
#else
    qemu_plugin_register_vcpu_tb_trans_cb(id, on_translation, NULL);
#endif
    return 0;
}
