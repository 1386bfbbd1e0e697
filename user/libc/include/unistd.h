#pragma once

#include "../../../lib/abi/linux.h"
#include "sys/types.h"

#define STDIN_FILENO  0
#define STDOUT_FILENO 1
#define STDERR_FILENO 2
#define _SC_PAGESIZE  30
#define _SC_PAGE_SIZE _SC_PAGESIZE

ssize_t read(int descriptor, void *buffer, size_t size);
ssize_t write(int descriptor, const void *buffer, size_t size);
off_t lseek(int descriptor, off_t offset, int whence);
int close(int descriptor);
int pipe(int descriptors[2]);

pid_t fork(void);
pid_t getpid(void);
_Noreturn void _exit(int status);
unsigned sleep(unsigned seconds);
int usleep(unsigned microseconds);

int getpagesize(void);
long sysconf(int name);
