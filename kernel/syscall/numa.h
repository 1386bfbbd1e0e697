/* The NUMA system calls, which follow the rules of syscall.h. Each node has one CPU number. */
#pragma once

#include "lib/address.h"

/* numa_cpus.c */
int sys_getcpu(vaddr_t cpu, vaddr_t node);
int sys_sched_getaffinity(uint32_t pid, uint32_t size, vaddr_t mask);
int sys_sched_setaffinity(uint32_t pid, uint32_t size, vaddr_t mask);

/* numa_memory.c. Linux calls `bits` maxnode. It is one more than the number of bits in the mask. */
int sys_set_mempolicy(uint32_t mode, vaddr_t mask, uint32_t bits);
int sys_get_mempolicy(vaddr_t mode, vaddr_t mask, uint32_t bits, vaddr_t address, uint32_t flags);
int sys_mbind(vaddr_t start, uint32_t size, uint32_t mode, vaddr_t mask, uint32_t bits,
              uint32_t flags);
int sys_move_pages(uint32_t pid, uint32_t count, vaddr_t pages, vaddr_t targets, vaddr_t results,
                   uint32_t flags);
int sys_migrate_pages(uint32_t pid, uint32_t bits, vaddr_t from_mask, vaddr_t to_mask);
