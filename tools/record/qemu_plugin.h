/*
 * The part of QEMU's interface for plugins that plugin.c uses. QEMU exports these functions, but
 * several systems ship no header for them.
 *
 * A plugin states the version of the interface that it was written for, and each QEMU accepts only
 * a range of versions. So record.mk builds the plugin once for each PLUGIN_VERSION:
 *
 *     1    QEMU 7.2 to 8.2
 *     2    QEMU 9.0 to 11.0
 *     7    QEMU 11.1, which changed the parameters of the callback for translations
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifndef PLUGIN_VERSION
#define PLUGIN_VERSION 7
#endif

#define QEMU_CALLBACK_READS_NO_REGISTERS 0
#define QEMU_LOADS_AND_STORES            3

struct qemu_block; /* a run of guest instructions that QEMU translates together */
struct qemu_instruction;

/* What the plugin exports. */
extern int qemu_plugin_version;
int qemu_plugin_install(uint64_t id, const void *info, int argc, char **argv);

/* QEMU calls `translated` for each new block, before the block first runs. */
#if PLUGIN_VERSION < 7
void qemu_plugin_register_vcpu_tb_trans_cb(uint64_t id,
                                           void (*translated)(uint64_t id, struct qemu_block *));
#else
void qemu_plugin_register_vcpu_tb_trans_cb(uint64_t id,
                                           void (*translated)(struct qemu_block *, void *data),
                                           void *data);
#endif

size_t qemu_plugin_tb_n_insns(const struct qemu_block *block);
struct qemu_instruction *qemu_plugin_tb_get_insn(const struct qemu_block *block, size_t index);
uint64_t qemu_plugin_insn_vaddr(const struct qemu_instruction *instruction);
size_t qemu_plugin_insn_size(const struct qemu_instruction *instruction);

/* QEMU calls `starts` each time that the instruction is about to run. */
void qemu_plugin_register_vcpu_insn_exec_cb(struct qemu_instruction *instruction,
                                            void (*starts)(unsigned cpu, void *data), int registers,
                                            void *data);

/* QEMU calls `accessed` after each of the instruction's loads and stores, unless it faulted. */
void qemu_plugin_register_vcpu_mem_cb(struct qemu_instruction *instruction,
                                      void (*accessed)(unsigned cpu, uint32_t access,
                                                       uint64_t address, void *data),
                                      int registers, int kinds, void *data);

bool qemu_plugin_mem_is_store(uint32_t access);
unsigned qemu_plugin_mem_size_shift(uint32_t access); /* log2 of the size in bytes */
