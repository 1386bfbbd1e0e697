/* `explain`: tells the story of a task's faults in plain words, from its events. Never sleeps. */
#pragma once

#include "kernel/base/event.h"
#include "kernel/base/sched.h"

void narrate_event(enum event_kind kind, const uint32_t values[EVENT_VALUES]);

/* The current task has forked, has exec'd or is exiting. */
void narrate_inherit(struct task *child);
void narrate_note_exec(void);
void narrate_stop(void);
