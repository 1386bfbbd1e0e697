/*
 * Where the host finds the tasks. After a time-out, `faultline run` reads the stopped machine's
 * memory to say what it was doing. tools/faultline_cli/diagnosis/guest.py has the same list.
 */
#include "kernel/base/event.h"
#include "kernel/base/sched.h"
#include "mm/space.h"

static __attribute__((used)) const uintptr_t kernel_layout[] = {
    (uintptr_t)&current,
    (uintptr_t)&all_tasks,
    (uintptr_t)&event_counts[EVENT_FAULT],
    offsetof(struct task, all),
    offsetof(struct task, pid),
    offsetof(struct task, name),
    offsetof(struct task, state),
    offsetof(struct task, daemon),
    offsetof(struct task, space),
    offsetof(struct task, context.esp),
    offsetof(struct task, context.stack_top),
    offsetof(struct space, directory),
    offsetof(struct list, next),
};
