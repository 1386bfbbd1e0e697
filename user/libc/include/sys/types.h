#pragma once

#include <stddef.h>

typedef int pid_t;
typedef __PTRDIFF_TYPE__ ssize_t;
typedef long off_t, time_t, clock_t;
