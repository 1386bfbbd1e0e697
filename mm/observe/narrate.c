#include "mm/observe/narrate.h"

#include "kernel/base/heap.h"
#include "kernel/base/log.h"
#include "lib/abi/numa.h"
#include "lib/elf_symbol.h"
#include "lib/string.h"
#include "mm/object.h"
#include "mm/own_policy/own_policy.h"
#include "mm/prepage/prepage.h"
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

bool narrate_keep_lines(struct narration *narration)
{
    if (!narration->kept)
        narration->kept = heap_alloc_zeroed(sizeof *narration->kept);
    return narration->kept;
}

/* If there is no memory to keep the child's lines in, they go to the log. */
void narrate_inherit(struct task *child)
{
    if (current->narration->kept)
        narrate_keep_lines(child->narration);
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
    heap_free(current->narration->kept, sizeof *current->narration->kept);
    *current->narration = (struct narration){.mode = NARRATE_OFF};
}

/* A line that doesn't fit is left out. A name from a program must not drive the terminal. */
static void keep(struct kept_lines *kept, const char *line)
{
    if (strlen(line) >= sizeof kept->text - kept->size)
        return;
    for (; *line; line++)
        kept->text[kept->size++] = (uint8_t)*line < ' ' || *line == '\177' ? '?' : *line;
    kept->text[kept->size++] = '\n';
}

static void put_line(const char *line)
{
    if (current->narration->kept)
        keep(current->narration->kept, line);
    else
        log_plain("%s", line);
}

static PRINTF_LIKE(2) void say(enum step step, const char *pattern, ...)
{
    static const char *const names[] = {"", "trap", "validate", "frame", "fill", "map", "restart"};
    char line[240];
    size_t length = format(line, sizeof line, "[%u] %u %-8s ", current->pid, step, names[step]);
    va_list arguments;

    va_start(arguments, pattern);
    vformat(line + length, sizeof line - length, pattern, arguments);
    va_end(arguments);
    put_line(line);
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

/*
 * Looks in the symbol table of the running program, which is the file of its lowest region of code.
 * We read the table on the ramdisk, because reading it into frames would change what we narrate.
 */
static bool find_symbol(enum elf_symbol_type type, vaddr_t address, struct elf_symbol *symbol)
{
    for_each_region (region, current->space)
        if (object_is_file(region->object) && region->protection & PROT_EXEC)
            return elf_symbol_at(kernel_address(region->object->offset),
                                 region->object->ramdisk_size, type, address, symbol);
    return false;
}

static void tell_trap(vaddr_t address, vaddr_t eip, bool write, bool in_system_call)
{
    char variable[72] = "", by[96] = "the kernel, on its behalf";
    struct elf_symbol symbol;

    if (find_symbol(ELF_VARIABLE, address, &symbol))
        format(variable, sizeof variable, symbol.offset ? " (%s+%u)" : " (%s)", symbol.name,
               symbol.offset);
    if (!in_system_call) {
        size_t length = format(by, sizeof by, "the instruction at 0x%08x", eip);

        if (find_symbol(ELF_FUNCTION, eip, &symbol))
            format(by + length, sizeof by - length, " (in %s)", symbol.name);
    }
    say(TRAP, "%s 0x%08x%s by %s", write ? "write to" : "read from", address, variable, by);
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

static const char *plural(uint32_t count)
{
    return count == 1 ? "" : "s";
}

static void tell_victim(uint32_t frame, uint32_t pid, uint32_t page, bool dirty)
{
    struct narration *narration = current->narration;
    const struct allotment *own = faulting_region()->allotment;

    if (own_policy_of(own) && own->count + 1 >= own->limit)
        say(FRAME, "the region has its own policy, %s, and %u frame%s, all in use",
            own->policy->name, own->limit, plural(own->limit));
    if (narration->spared)
        say(FRAME, "the policy passes %u referenced page%s, clearing A", narration->spared,
            plural(narration->spared));
    if (frame_table.frames[frame].flags & FRAME_UNTOUCHED)
        say(FRAME, "the victim is frame %u, whose page was prepaged and never used", frame);
    else
        say(FRAME, "the victim is frame %u, page 0x%08x of pid %u: %s", frame, page * PAGE_SIZE,
            pid, dirty ? "dirty" : "clean, so dropped");
    narration->spared = 0;
    narration->victim = frame;
}

static void tell_frame(enum event_kind kind, const uint32_t *values)
{
    catch_up_to(FRAME);
    if (kind == EVENT_TAKE) {
        say(FRAME, "frame %u is free", values[0]);
    } else if (kind == EVENT_EVICT) {
        tell_victim(values[0], values[1], values[2], values[3]);
    } else if (values[0] == current->narration->victim) { /* the others are told as a run */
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
    else if (current->narration->prepaged)
        say(FILL, "frame %u was prepaged, so the guess was right and no read is needed", values[0]);
    else if (kind == EVENT_RECLAIM)
        say(FILL, "reclaim frame %u from the pool, with no I/O", values[0]);
    else if (kind == EVENT_REUSE)
        say(FILL, "keep frame %u: no other process shares it", values[0]);
    else
        say(FILL, "use frame %u as it is, with no I/O", values[0]);
}

/* With prepaging, the steps of the other pages in a request are summed up in one line. */
static void tell_run(uint32_t others, bool write)
{
    const struct narration *narration = current->narration;

    if (write && narration->step == FRAME)
        say(FRAME, "the same request writes %u neighbouring page%s, which will stay in memory",
            others, plural(others));
    else if (!write && narration->guess_victims)
        say(FILL, "the same request prepages %u neighbouring page%s, after %u more eviction%s",
            others, plural(others), narration->guess_victims, plural(narration->guess_victims));
    else if (!write)
        say(FILL, "the same request prepages %u neighbouring page%s", others, plural(others));
}

static void tell_eager_load(uint32_t pages)
{
    char line[120];

    format(line, sizeof line, "[%u] with paging=eager, exec has loaded all %u pages of the program",
           current->pid, pages);
    put_line(line);
}

static void tell_large(enum event_kind kind, const uint32_t *values)
{
    if (kind == EVENT_LARGE_MAP) {
        catch_up_to(MAP);
        say(MAP, "the directory entry for 0x%08x is now large frame %u, %s; it has no page table",
            values[1] * PAGE_SIZE, values[0], values[2] ? "writable" : "read-only");
        say(RESTART, "the instruction runs again");
        current->narration->step = BETWEEN_FAULTS;
        return;
    }
    catch_up_to(FRAME);
    say(FRAME, "it is a 4 MiB page, and large frame %u of the reserve is free", values[0]);
    if (kind == EVENT_LARGE_ZERO)
        say(FILL, "the page is new, so fill all 4 MiB with zeros");
    else
        say(FILL, "copy all 4 MiB of large frame %u, which others share", values[1]);
}

static void tell_numa(enum event_kind kind, const uint32_t *values)
{
    static const char *const reasons[MPOL_MAX] = {
        [MPOL_DEFAULT] = "where the process is running",
        [MPOL_LOCAL] = "where the process is running",
        [MPOL_PREFERRED] = "which the process prefers",
        [MPOL_PREFERRED_MANY] = "which the process prefers",
        [MPOL_BIND] = "to which the page is bound",
        [MPOL_INTERLEAVE] = "whose turn it is in the interleaving"};
    static const char *const actions[] = {"so it stays", "and it moves if that happens again",
                                          "but that node has no spare frame", "so it moves there"};

    catch_up_to(FRAME);
    if (kind == EVENT_PLACE)
        say(FRAME, "use frame %u on node %u, %s", values[0], values[1], reasons[values[2]]);
    else if (kind == EVENT_FALL_BACK)
        say(FRAME, "node %u is full, so fall back to frame %u on node %u", values[2], values[0],
            values[1]);
    else if (kind == EVENT_HINT)
        say(FRAME, "a hinting fault: frame %u on node %u is used from node %u, %s", values[0],
            values[1], values[2], actions[values[3]]);
    else
        say(FILL, "copy frame %u into frame %u, and free the first", values[1], values[0]);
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
    current->narration->prepaged = false;
}

void narrate_event(enum event_kind kind, const uint32_t values[EVENT_VALUES])
{
    struct narration *narration = current->narration;

    if (!narration || narration->mode != NARRATE_ON)
        return;
    if (kind == EVENT_FAULT) {
        narration->address = values[0];
        narration->spared = narration->guess_victims = 0;
        tell_trap(values[0], values[1], values[2], values[3]);
    } else if (kind == EVENT_PREPAGE_USED) { /* comes just before its fault */
        narration->prepaged = true;
    } else if (kind == EVENT_EAGER_LOAD) {
        tell_eager_load(values[0]);
    } else if (narration->step == BETWEEN_FAULTS || current->killed) {
        return;
    } else if (kind == EVENT_RUN) {
        tell_run(values[0] - 1, values[1]);
    } else if (narration->step == FILL && kind >= EVENT_TAKE && kind <= EVENT_FILE_IN) {
        narration->guess_victims += kind == EVENT_EVICT;
    } else if (kind == EVENT_SPARE) {
        narration->spared += current->state == VM_RUNNING;
    } else if (kind >= EVENT_TAKE && kind <= EVENT_FILE_OUT) {
        tell_frame(kind, values);
    } else if (kind >= EVENT_ZERO && kind <= EVENT_RECLAIM) {
        tell_fill(kind, values);
    } else if (kind >= EVENT_LARGE_ZERO && kind <= EVENT_LARGE_MAP) {
        tell_large(kind, values);
    } else if ((kind >= EVENT_PLACE && kind <= EVENT_HINT) || kind == EVENT_MOVE) {
        tell_numa(kind, values);
    } else if (kind == EVENT_MAP || kind == EVENT_REFUSE) {
        tell_end(kind, values);
    }
}
