/* What a piece of work cost, as the workloads and the shell's `time` report it. */
#pragma once

#include "lib/abi/linux.h"

struct cost {
    uint64_t elapsed_ns, cpu_ns;
    uint32_t faults, page_ins, page_outs;
};

/* The caller's totals so far, to be handed to `cost_since` later. */
struct cost cost_now(void);
struct cost cost_since(struct cost start);

void cost_add_usage(struct cost *cost, const struct rusage *usage);

/* Prints "label: 12 faults, 3 page-ins, 0 page-outs, 0.001s CPU, 0.004s elapsed". */
void cost_print(int descriptor, const char *label, const struct cost *cost);

/* Prints the members of a JSON object, without its braces. */
void cost_print_json(const struct cost *cost);
