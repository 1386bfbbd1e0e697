#pragma once

#include "../../../../lib/abi/linux.h"

int getrusage(int who, struct rusage *usage);
