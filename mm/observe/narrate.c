#include "mm/observe/narrate.h"

#include "kernel/base/log.h"
#include "mm/object.h"
#include "mm/space.h"

enum step {
    BETWEEN_FAULTS,
    TRAP,
    VALIDATE,
    FRAME,
    FILL,
    MAP,
    RESTART
};

void narrate_inherit(struct task *child)
{
    child->narration->mode = current->narration->mode;
    event_listeners += child->narration->mode == NARRATE_ON;
}

void narrate_note_exec(void)
{
    if (current->narration->mode != NARRATE_AFTER_EXEC)
        return;
    current->narration->mode = NARRATE_ON;
    event_listeners++;
}

void narrate_stop(void)
{
    event_listeners -= current->narration->mode == NARRATE_ON;
    current->narration->mode = NARRATE_OFF;
}

static PRINTF_LIKE(2) void say(enum step step, const char *pattern, ...)
{
    static const char *const names[] = {"", "trap", "validate", "frame", "fill", "map", "restart"};
    char sentence[200];
    va_list arguments;

    va_start(arguments, pattern);
    vformat(sentence, sizeof sentence, pattern, arguments);
    va_end(arguments);
    log_plain("[%u] %u %-8s %s", current->pid, step, names[step], sentence);
    current->narration->step = step;
}

static const struct region *faulting_region(void)
{
    return region_find(&current->space->regions, current->narration->address);
}

static const char *region_name(const struct region *region)
{
    if (region->object)
        return object_is_file(region->object) ? region->object->name : "shared memory";
    if (region->flags & VM_REGION_STACK)
        return "the stack";
    return region->flags & VM_REGION_HEAP ? "the heap" : "anonymous memory";
}

/* A step that went smoothly leaves no event, so it is told when a later one begins. */
static void catch_up_to(enum step step)
{
    const struct region *region = faulting_region();

    if (current->narration->step < VALIDATE)
        say(VALIDATE, "allowed: in %s, 0x%08x-0x%08x, %s", region_name(region), region->start,
            region->end, region_allows(region, true) ? "writable" : "read-only");
    if (step > FRAME && current->narration->step < FRAME)
        say(FRAME, "none is needed: the page is in memory already");
}

static void tell_frame(enum event_kind kind, const uint32_t *values)
{
    uint32_t *spared = &current->narration->spared;

    catch_up_to(FRAME);
    if (kind == EVENT_TAKE) {
        say(FRAME, "frame %u is free", values[0]);
    } else if (kind == EVENT_EVICT) {
        if (*spared)
            say(FRAME, "the policy passes %u referenced page%s, clearing A", *spared,
                *spared == 1 ? "" : "s");
        say(FRAME, "the victim is frame %u, page 0x%08x of pid %u: %s", values[0],
            values[2] * PAGE_SIZE, values[1], values[3] ? "dirty" : "clean, so dropped");
        *spared = 0;
    } else {
        say(FRAME, "wait while it is written to %s %u",
            kind == EVENT_SWAP_OUT ? "swap slot" : "its file, at page", values[1]);
    }
}

static void tell_fill(enum event_kind kind, const uint32_t *values)
{
    catch_up_to(FILL);
    if (kind == EVENT_ZERO)
        say(FILL, "the page is new, so fill frame %u with zeros", values[0]);
    else if (kind == EVENT_COPY)
        say(FILL, "copy frame %u, which others share, into frame %u", values[1], values[0]);
    else if (kind == EVENT_SWAP_IN)
        say(FILL, "read swap slot %u into frame %u; others may run meanwhile", values[1],
            values[0]);
    else if (kind == EVENT_FILE_IN)
        say(FILL, "read page %u of %s into frame %u; others may run meanwhile", values[1],
            region_name(faulting_region()), values[0]);
    else if (kind == EVENT_RECLAIM)
        say(FILL, "reclaim frame %u from the pool, with no I/O", values[0]);
    else if (kind == EVENT_REUSE)
        say(FILL, "keep frame %u: there is nobody to copy it for", values[0]);
    else
        say(FILL, "use frame %u as it is, with no I/O", values[0]);
}

static void tell_end(enum event_kind kind, const uint32_t *values)
{
    if (kind == EVENT_MAP) {
        say(MAP, "page 0x%08x is now frame %u, %s", values[1] * PAGE_SIZE, values[0],
            values[2] ? "writable" : "read-only");
        say(RESTART, "the instruction runs again");
    } else if (current->narration->step == TRAP) {
        say(VALIDATE, "refused: %s",
            values[1] ? "the process gets a signal" : "the call gets EFAULT");
    }
    current->narration->step = BETWEEN_FAULTS;
}

void narrate_event(enum event_kind kind, const uint32_t values[EVENT_VALUES])
{
    struct narration *narration = current->narration;

    if (!narration || narration->mode != NARRATE_ON)
        return;
    if (kind == EVENT_FAULT) {
        char by[32] = "the kernel, on its behalf";

        if (!values[3])
            format(by, sizeof by, "the instruction at 0x%08x", values[1]);
        narration->address = values[0];
        narration->spared = 0;
        say(TRAP, "%s 0x%08x by %s", values[2] ? "write to" : "read from", values[0], by);
    } else if (narration->step == BETWEEN_FAULTS || current->killed) {
        return;
    } else if (kind == EVENT_SPARE) {
        narration->spared += current->state == VM_RUNNING;
    } else if (kind >= EVENT_TAKE && kind <= EVENT_FILE_OUT) {
        tell_frame(kind, values);
    } else if (kind >= EVENT_ZERO && kind <= EVENT_RECLAIM) {
        tell_fill(kind, values);
    } else if (kind == EVENT_MAP || kind == EVENT_REFUSE) {
        tell_end(kind, values);
    }
}
