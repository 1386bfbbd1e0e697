/*
 * Signals. One that would end a process marks it killed at once, so that it gives up even a wait
 * for memory. One with a handler stays pending until the process next returns to user mode.
 * There is no job control: the signals that stop and continue a process do nothing.
 */
#pragma once

#include "kernel/process/process.h"

/* These two don't sleep, and may be called from an interrupt. */
void signal_send(struct process *process, int signal);
void signal_send_group(uint32_t group, int signal);

/*
 * For the caller's own exception, which can't be ignored or blocked. True if a handler will run;
 * otherwise the process is marked killed. May sleep.
 */
bool signal_force(struct trap_frame *frame, int signal, int code, vaddr_t address);

/* On the way to user mode: ends the process if it was killed, or enters a handler. May sleep. */
void signal_deliver(struct trap_frame *frame);

void signal_inherit(struct process *child);
void signal_reset_handlers(void);

int sys_kill(int pid, int signal);
int sys_alarm(uint32_t seconds);
int sys_pause(void);
int sys_rt_sigaction(int signal, vaddr_t wanted, vaddr_t old, size_t mask_size);
int sys_rt_sigprocmask(int how, vaddr_t wanted, vaddr_t old, size_t mask_size);
int sys_rt_sigsuspend(vaddr_t mask, size_t mask_size);

/* `popped` is how many bytes of the handler's frame the program has taken off its stack. */
int sys_sigreturn(struct trap_frame *frame, uint32_t popped);
