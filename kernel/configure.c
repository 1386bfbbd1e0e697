#include "kernel/configure.h"

#include "drivers/link.h"
#include "drivers/ramdisk.h"
#include "kernel/base/event.h"
#include "kernel/base/inject.h"
#include "kernel/base/log.h"
#include "kernel/process/process.h"
#include "lib/macros.h"
#include "lib/string.h"
#include "mm/allotment.h"
#include "mm/load/daemon.h"
#include "mm/numa/numa.h"
#include "mm/prepage/prepage.h"
#include "mm/resize/resize.h"
#include "mm/shares/shares.h"

struct settings settings;
struct injection failing_allocations, failing_reads, failing_writes;

static bool has_key(const char *word, const char *key)
{
    return strncmp(word, key, strlen(key)) == 0 && word[strlen(key)] == '=';
}

static bool wants_local_replacement(const struct settings *wanted)
{
    return wanted->alloc != ALLOC_GLOBAL || controllers[wanted->load]->may_grow;
}

/* What the table can't know, because it depends on another option. */
static bool consistent(const struct settings *wanted, char error[OPTION_ERROR_SIZE])
{
    if (wanted->pool > wanted->frames / 2)
        format(error, OPTION_ERROR_SIZE, "pool=%u: with frames=%u, pool takes 0 to %u",
               wanted->pool, wanted->frames, wanted->frames / 2);
    else if (wanted->pff_low > wanted->pff_high)
        format(error, OPTION_ERROR_SIZE, "pff.low=%u: with pff.high=%u, pff.low takes 0 to %u",
               wanted->pff_low, wanted->pff_high, wanted->pff_high);
    else if (wanted->nodes > wanted->frames / NODE_LEAST_FRAMES)
        format(error, OPTION_ERROR_SIZE,
               "nodes=%u: with frames=%u, nodes takes 1 to %u, because each needs %u frames",
               wanted->nodes, wanted->frames, wanted->frames / NODE_LEAST_FRAMES,
               NODE_LEAST_FRAMES);
    else if (wanted->nodes > 1 && wants_local_replacement(wanted))
        format(error, OPTION_ERROR_SIZE,
               "nodes=%u: each node replaces its own pages, so %s can't give each process a share",
               wanted->nodes, wanted->alloc != ALLOC_GLOBAL ? "alloc" : "this load controller");
    else
        return true;
    return false;
}

bool configure_read(char *command_line)
{
    char error[OPTION_ERROR_SIZE];
    bool frames_given = false;

    options_set_defaults(&settings);
    for (const char *word; (word = options_next_word(&command_line));) {
        if (!options_parse(word, true, &settings, error))
            log_and_stop(STATUS_BAD_OPTION, "%s", error);
        frames_given |= has_key(word, "frames");
    }
    if (!consistent(&settings, error))
        log_and_stop(STATUS_BAD_OPTION, "%s", error);
    return frames_given;
}

void configure_start(void)
{
    shares_switch(
        wants_local_replacement(&settings)); /* there is no process yet, so it can't fail */
    numa_start();
    load_configure();
}

/* The controller's number in the event `options`: see lib/abi/events.h. */
static uint32_t traced_controller(void)
{
    static const char *const names[] = {"off", "naive", "ws", "pff", "denning"};
    uint32_t number = 0;

    while (number < COUNT_OF(names) && strcmp(names[number], controllers[settings.load]->name) != 0)
        number++;
    return number;
}

void configure_apply(void)
{
    load_configure();
    ramdisk_set_latency(settings.swap_latency);
    ramdisk_set_seek(settings.swap_seek);
    prepage_configure();
    for_each_process (process)
        process->prepages = settings.prepage != 0;
    failing_allocations = (struct injection){.period = settings.fail_alloc};
    failing_reads = (struct injection){.period = settings.fail_read};
    failing_writes = (struct injection){.period = settings.fail_write};
    shares_update();
    event_text(EVENT_POLICY, policies[settings.policy]->name);
    event(EVENT_OPTIONS, traced_controller(), settings.alloc, settings.pool, settings.cleaner);
}

/* Returns NULL, or why not. Only one option differs from `settings`. */
static const char *apply(const struct settings *wanted)
{
    if (wanted->frames != settings.frames)
        return numa_is_on() ? "the frames are divided among the nodes until the next boot"
                            : frames_resize(wanted->frames);
    if (wanted->policy != settings.policy)
        return policy_change(policies[wanted->policy], global_allotment.run.frames);
    if (wants_local_replacement(wanted) != shares_local && !shares_switch(!shares_local))
        return "the kernel is out of memory";
    return NULL;
}

bool configure_describe(uint32_t number, struct vm_option *description)
{
    return options_describe(number, &settings, description);
}

bool configure_change(const char *word, char error[OPTION_ERROR_SIZE])
{
    static bool changing; /* a change can sleep */
    struct settings wanted = settings;
    const char *why_not = "another change is under way";

    if (!options_parse(word, false, &wanted, error) || !consistent(&wanted, error))
        return false;
    if (wanted.frames > frame_table.capacity) {
        format(error, OPTION_ERROR_SIZE, "%s: frames takes %u to %u until the next boot", word,
               MIN_FRAMES, frame_table.capacity);
        return false;
    }
    if (!changing) {
        changing = true;
        why_not = apply(&wanted);
        changing = false;
    }
    if (why_not) {
        format(error, OPTION_ERROR_SIZE, "%s: %s", word, why_not);
        return false;
    }
    wanted.frames = frame_table.count; /* the heap may have borrowed some meanwhile */
    settings = wanted;
    configure_apply();
    return true;
}
