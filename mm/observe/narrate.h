/* `explain`: tells the story of a task's faults in plain words, from its events. Never sleeps. */
#pragma once

#include "kernel/base/event.h"
#include "kernel/base/sched.h"

/* Lines that wait to be written to a pipe or a file: see kernel/process/explain.h. */
struct kept_lines {
    uint32_t size;
    char text[4000];
};

/* Each process has one. */
struct narration {
    enum {
        NARRATE_OFF,
        NARRATE_AFTER_EXEC,
        NARRATE_ON
    } mode;
    uint32_t step, address, spared;
    uint32_t victim;         /* the frame of this fault's latest victim */
    uint32_t guess_victims;  /* pages evicted to make room for prepaged ones */
    bool prepaged;           /* this fault's page has been prepaged */
    struct kept_lines *kept; /* NULL if the lines go to the kernel's log */
};

/* From now on its lines are kept, and not printed. False if out of memory. */
bool narrate_keep_lines(struct narration *narration);

void narrate_event(enum event_kind kind, const uint32_t values[EVENT_VALUES]);

/* The current task has forked, has exec'd or is exiting. */
void narrate_inherit(struct task *child);
void narrate_note_exec(void);
void narrate_stop(void);
