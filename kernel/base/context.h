/* The processor state that belongs to a task, beyond what a trap frame holds. */
#pragma once

#include "kernel/base/segments.h"

/* The x87 and SSE registers, as FXSAVE lays them out. The kernel only borrows one. */
struct fpu_state {
    uint16_t control, status_and_last_instruction[11];
    uint32_t mxcsr, mxcsr_mask;
    uint8_t registers[480];
} __attribute__((aligned(16)));

struct context {
    struct fpu_state fpu;
    uint64_t tls[TLS_ENTRIES];
    uint16_t fs, gs;
    uint32_t esp;    /* of its kernel stack, while it isn't running */
    void *stack_top; /* where its trap frame ends */
};

/* Lets programs use x87 and SSE. */
void context_init_cpu(void);

/* Gives the state that a new program starts with. */
void context_reset(struct context *context);

/* Makes the first switch to `context` call `start`, with room for a trap frame above. */
void context_prepare(struct context *context, void *stack_top, void (*start)(void));

/* Between the CPU and the structure. */
void context_save(struct context *context);
void context_load(const struct context *context);

/* Returns when something switches back to `from`. */
void context_switch(struct context *from, const struct context *to);
