/*
 * A small part of the standard C library, for `faultline run --add prog.c` on a machine that has no
 * glibc for i386. Its heap is user/lib/malloc.c, and most of string.h is lib/string.c.
 */
#pragma once

/* Returns what the kernel does: a result, or a negative errno. */
long syscall6(long number, long a, long b, long c, long d, long e, long f);
