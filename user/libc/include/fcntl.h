#pragma once

#include "../../../lib/abi/linux.h"

int open(const char *path, int flags, ...);
