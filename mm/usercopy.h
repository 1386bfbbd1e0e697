/*
 * How system calls reach the current process's memory. The copies fault pages in just as the
 * program would, so they may sleep. They give 0 or -EFAULT unless they say otherwise.
 */
#pragma once

#include "kernel/base/trap_frame.h"
#include "lib/address.h"

#include <stddef.h>

int copy_from_user(void *to, vaddr_t from, size_t size);
int copy_to_user(vaddr_t to, const void *from, size_t size);

/* Returns the string's length, or -ENAMETOOLONG if it and its terminator need more than `size`. */
int copy_string_from_user(char *to, vaddr_t from, size_t size);

/* How many bytes from `address`, up to `size`, the regions allow. Doesn't touch them or sleep. */
size_t user_span(vaddr_t address, size_t size, bool write);

/* Did this trap come from inside a copy? */
bool user_copy_trapped(const struct trap_frame *trap);

/* Makes that copy return -EFAULT instead of trying again. */
void user_copy_abort(struct trap_frame *trap);
