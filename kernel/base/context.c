#include "kernel/base/context.h"

#include "kernel/base/trap_frame.h"
#include "lib/string.h"

#define CR0_NO_FPU         0x0c /* EM and TS */
#define CR0_FPU_EXCEPTIONS 0x22 /* MP and NE */
#define CR4_SSE            0x600

void stack_switch(uint32_t *save, uint32_t load); /* switch.asm */
void task_entry(void);                            /* kernel/process/vectors.asm */

struct switch_frame {
    uint32_t edi, esi, ebx, ebp, eip;
};

void context_init_cpu(void)
{
    uint32_t cr0, cr4;

    __asm__ volatile("mov %%cr0, %0; mov %%cr4, %1" : "=r"(cr0), "=r"(cr4));
    __asm__ volatile("mov %0, %%cr0; mov %1, %%cr4"
                     :
                     : "r"((cr0 & ~CR0_NO_FPU) | CR0_FPU_EXCEPTIONS), "r"(cr4 | CR4_SSE));
}

void context_reset(struct context *context)
{
    context->fpu = (struct fpu_state){.control = 0x37f, .mxcsr = 0x1f80}; /* exceptions masked */
    memset(context->tls, 0, sizeof context->tls);
    context->fs = context->gs = 0;
}

void context_prepare(struct context *context, void *stack_top, void (*start)(void))
{
    struct switch_frame *frame = (struct switch_frame *)((struct trap_frame *)stack_top - 1) - 1;

    *frame = (struct switch_frame){.ebx = (uint32_t)start, .eip = (uint32_t)task_entry};
    context->esp = (uint32_t)frame;
    context->stack_top = stack_top;
}

void context_save(struct context *context)
{
    __asm__ volatile("fxsave %0; mov %%fs, %1; mov %%gs, %2"
                     : "=m"(context->fpu), "=m"(context->fs), "=m"(context->gs));
}

void context_load(const struct context *context)
{
    segments_switch(context->stack_top, context->tls);
    __asm__ volatile("fxrstor %0; mov %1, %%fs; mov %2, %%gs"
                     :
                     : "m"(context->fpu), "m"(context->fs), "m"(context->gs)
                     : "memory");
}

void context_switch(struct context *from, const struct context *to)
{
    context_save(from);
    context_load(to);
    stack_switch(&from->esp, to->esp);
}
