/* How the parts of the audit state what must be true. */
#pragma once

#include "kernel/base/log.h"

#define MOST_PRINTED 20

/* Found so far by this run of the audit. */
extern uint32_t audit_problems;

#define CHECK(condition, what, which)                                                              \
    do {                                                                                           \
        if (!(condition) && ++audit_problems <= MOST_PRINTED)                                      \
            log_line("audit: %s 0x%x: expected %s", what, (uint32_t)(which), #condition);          \
    } while (0)

/* The wings' parts, each in a file of its name. */
void audit_large(void);
void audit_numa(void);
