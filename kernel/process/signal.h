/*
 * Signals. One that would end a process marks it killed at once, so that it gives up even a wait
 * for memory. One with a handler stays pending until the process next returns to user mode.
 * There is no job control: the signals that stop and continue a process do nothing.
 */
#pragma once

#include "kernel/process/process.h"

struct siginfo;

/* These three don't sleep, and may be called from an interrupt. The last two are the kernel's own.
 */
void signal_send_from(struct process *process, int signal, struct signal_source source);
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

/* SIGALRM comes after `delay`, unless that is 0, and then after each `interval`, unless that is. */
void signal_set_alarm(uint64_t delay, uint64_t interval);
uint64_t signal_alarm_left(void);

/* Blocks the user's `mask` until a handler has been entered, or the old mask is restored. */
int signal_mask_for_wait(vaddr_t mask, size_t mask_size);
void signal_restore_mask(void);

/* Sleeps until a signal of `set` is pending, and takes it. Returns its number or a negative errno.
 */
int signal_await(uint64_t set, uint64_t deadline, struct siginfo *info);

int sys_kill(int pid, int signal);
int sys_tkill(int pid, int signal);
int sys_pause(void);
int sys_rt_sigaction(int signal, vaddr_t wanted, vaddr_t old, size_t mask_size);
int sys_rt_sigprocmask(int how, vaddr_t wanted, vaddr_t old, size_t mask_size);

/* `popped` is how many bytes of the handler's frame the program has taken off its stack. */
int sys_sigreturn(struct trap_frame *frame, uint32_t popped);
