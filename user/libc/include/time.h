#pragma once

#include "../../../lib/abi/linux.h"
#include "sys/types.h"

#define CLOCKS_PER_SEC 1000000

time_t time(time_t *result);
clock_t clock(void);
int clock_gettime(int clock_number, struct timespec *now);
int nanosleep(const struct timespec *duration, struct timespec *left);
