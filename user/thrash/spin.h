/* Computation that touches no data and makes no system call. */
#pragma once

#include <stdint.h>

void spin(uint64_t spins);

/* Measures how many spins take this much running time here. */
uint64_t spins_in(uint64_t nanoseconds);
