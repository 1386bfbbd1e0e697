/* Snapshots of the memory system, in the forms of lib/abi/vmctl.h. They change nothing. */
#pragma once

#include "kernel/base/sched.h"
#include "mm/frame.h"
#include "mm/space.h"

void inspect_task(const struct task *task, struct vm_process *answer);
void inspect_region(const struct region *region, struct vm_region *answer);
void inspect_page(const struct space *space, vaddr_t address, struct vm_page *answer);
void inspect_frame(const struct frame *frame, struct vm_frame *answer);
