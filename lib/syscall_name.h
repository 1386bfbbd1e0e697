/* The names of Linux's i386 system calls, for messages. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#define SYSCALL_NAME_SIZE 32

/* Writes the call's name, or "number N" if Linux 6.1 has no such call. */
void syscall_name(uint32_t number, char *name, size_t size);
