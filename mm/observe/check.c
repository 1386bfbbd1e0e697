#include "mm/observe/check.h"

uint32_t audit_problems;
