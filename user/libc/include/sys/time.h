#pragma once

#include "../../../../lib/abi/linux.h"

int gettimeofday(struct timeval *now, void *zone);
