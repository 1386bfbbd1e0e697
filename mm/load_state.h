/* What load control keeps for each task. Sizes are in frames, and times in nanoseconds. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

struct load_state {
    bool active;    /* admitted, and not long asleep: its frames are reserved */
    bool suspended; /* it must not return to user mode */
    bool starved;   /* under load=pff: it should have grown, and there was no frame to give */
    uint32_t suspensions;

    uint32_t need, core;  /* struct need, from its last sample */
    uint32_t size;        /* its need when it was last suspended */
    uint32_t least_share; /* under alloc=: its share if nobody were suspended */
    uint32_t fault_rate;

    uint64_t service; /* how much of the machine it has had while others waited */
    uint64_t since;   /* when it was suspended */
    uint64_t grace;   /* it may not be suspended before this time */

    uint64_t ran;                      /* in the last round */
    uint64_t cpu_seen, faults_seen;    /* its usage at the last round */
    uint64_t cpu_at_resume, last_fork; /* in its own running time */
    uint64_t last_fault;               /* likewise; only faults that find its allotment full */
};
