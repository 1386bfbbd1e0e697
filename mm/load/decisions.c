#include "mm/load/decisions.h"

#include "drivers/timer.h"
#include "kernel/base/event.h"
#include "lib/format.h"
#include "lib/macros.h"
#include "mm/load/controller.h"

static struct decision {
    uint64_t time;
    enum event_kind kind;
    uint32_t pid, reason, demand, supply;
} latest[32];
static uint32_t count;

static const char *const suspended_for[] = {
    [SUSPEND_WORKING_SETS] = "working sets",
    [SUSPEND_FAULT_RATE] = "high fault rate, no frame to give;",
    [SUSPEND_TURN] = "its turn is over;",
    [SUSPEND_ADMISSION] = "new, so it waits for an idle CPU;",
};
static const char *const resumed_for[] = {
    [RESUME_FITS] = "it fits;",           [RESUME_TURN] = "its turn has come;",
    [RESUME_IDLE] = "the CPU is idle;",   [RESUME_OFF] = "load control is off;",
    [RESUME_SIGNAL] = "it has a signal;",
};

void decision_record(enum event_kind kind, uint32_t pid, uint32_t reason, uint32_t demand,
                     uint32_t supply)
{
    latest[count++ % COUNT_OF(latest)] =
        (struct decision){time_now(), kind, pid, reason, demand, supply};
    event(kind, pid, reason, demand, supply);
}

bool decision_describe(uint32_t age, struct vm_decision *answer)
{
    if (age >= MIN(count, COUNT_OF(latest)))
        return false;

    const struct decision *decision = &latest[(count - 1 - age) % COUNT_OF(latest)];
    bool suspended = decision->kind == EVENT_SUSPEND;

    *answer = (struct vm_decision){.time_ns = decision->time};
    format(answer->text, sizeof answer->text, "%s %u: %s %u %s %u frames",
           suspended ? "suspend" : "resume", decision->pid,
           (suspended ? suspended_for : resumed_for)[decision->reason], decision->demand,
           decision->demand > decision->supply ? ">" : "<=", decision->supply);
    return true;
}
