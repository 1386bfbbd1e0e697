/* The audit of policies of one's own: each serves only its own process, in frames that are
 * reserved. */
#include "mm/observe/audit_own_policy.h"

#include "mm/lock.h"
#include "mm/observe/check.h"
#include "mm/own_policy/own_policy.h"

/* It must be looked for, because the policy may have ended and left the pointer behind. */
static bool exists(const struct allotment *wanted)
{
    list_for_each (struct allotment, allotment, &allotments, link)
        if (allotment == wanted)
            return true;
    return false;
}

void audit_own_policies(void)
{
    uint32_t reserved = 0;

    list_for_each (struct allotment, allotment, &allotments, link)
        if (allotment->separate && allotment->space) /* a watched region is the other kind */
            reserved +=
                own_policy_of(allotment) ? own_policy_reserves(allotment->limit) : allotment->limit;
    CHECK(reserved == reserved_frames, "reserved frames", reserved_frames);
    list_for_each (struct task, task, &all_tasks, all)
        if (task->space)
            for_each_region (region, task->space)
                CHECK(!region->allotment ||
                          (exists(region->allotment) && region->allotment->space == task->space),
                      "region", region->start);
}
