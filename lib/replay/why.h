/* Says in words what a reference did to memory, and why the policy chose its victim. */
#pragma once

#include "lib/replay/table.h"

#define WHY_SIZE 1024

/* Writes up to WHY_SIZE bytes. Returns false, with no text, if no page came in or went out. */
bool why_describe(const struct table *table, uint32_t index, char *text);
