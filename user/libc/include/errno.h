#pragma once

#include "../../../lib/abi/linux.h"

extern int errno;
