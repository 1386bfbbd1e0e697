/* The kernel's messages. Nothing here sleeps. */
#pragma once

#include "kernel/base/trap_frame.h"
#include "lib/format.h"

/* Prints "faultline: ", the text and a newline. Control characters in the text become '?'. */
void log_line(const char *pattern, ...) PRINTF_LIKE(1);

/* The same without the prefix. */
void log_plain(const char *pattern, ...) PRINTF_LIKE(1);

/* For what is the user's to mend, such as a bad option: a message, then power off with `status`. */
_Noreturn void log_and_stop(int status, const char *pattern, ...) PRINTF_LIKE(2);

/* For the kernel's own bugs: a message, the registers and a backtrace. */
_Noreturn void panic(const char *pattern, ...) PRINTF_LIKE(1);
_Noreturn void panic_at(const struct trap_frame *frame, const char *why);

#define ASSERT(condition)                                                                          \
    (__builtin_expect(!(condition), 0)                                                             \
         ? panic("%s:%d: expected %s", __FILE__, __LINE__, #condition)                             \
         : (void)0)
