#include "tools/sim/simulation.h"

#include "lib/macros.h"
#include "lib/replay/host.h"
#include "mm/policy.h"
#include "tools/sim/progress.h"

#include <string.h>

#define SHORT_REFERENCES (1U << 21)
#define SHORT_PAGES      (1U << 17)
#define CURVE_RUNS       8 /* with more runs of lru than this, the one pass is quicker */

static bool fits_curve(const struct result *run)
{
    return !strcmp(run->policy, "lru") && !run->series;
}

void simulation_start(struct simulation *simulation)
{
    const struct plan *plan = &simulation->plan;
    uint32_t lru_runs = 0;

    for (uint32_t i = 0; i < plan->count; i++)
        lru_runs += fits_curve(&plan->runs[i]);
    if (lru_runs > CURVE_RUNS)
        simulation->curve = curve_make();

    if (plan->flags & POLICY_FUTURE && !simulation->must_store)
        simulation->must_store = MAX_STORED;
    simulation->memories = host_allocate(plan->count, sizeof(struct memory *));
    for (uint32_t i = 0; i < plan->count; i++) {
        struct result *run = &plan->runs[i];

        if (!(run->flags & POLICY_FUTURE) && !(simulation->curve && fits_curve(run)))
            simulation->memories[i] = memory_make(run);
    }
}

/* `fraction` is how much of the file has been read, which gives away a long one early. */
static bool is_long(const struct refstring *string, double fraction)
{
    return string->count > SHORT_REFERENCES || string->pages.count > SHORT_PAGES ||
           (fraction > 0 && string->count > 2 * SHORT_REFERENCES * fraction);
}

static void store(struct simulation *simulation, const struct batch *batch)
{
    struct refstring *string = &simulation->string;

    if (!simulation->must_store && is_long(string, batch->fraction)) {
        simulation->too_long = true;
        refstring_free(string);
        return;
    }
    if (simulation->must_store && string->count + batch->count > simulation->must_store)
        host_refuse("more than %u references, the most that these options can take",
                    simulation->must_store);
    for (unsigned i = 0; i < batch->count; i++)
        refstring_append(string, batch->pages[i], batch->writes[i]);
    if (batch->warm)
        string->warm = string->count;
}

void simulation_consume(void *context, const struct batch *batch)
{
    struct simulation *simulation = context;

    for (uint32_t i = 0; i < simulation->plan.count; i++)
        if (simulation->memories[i])
            memory_run(simulation->memories[i], batch);
    if (simulation->curve)
        curve_run(simulation->curve, batch);
    if (!simulation->too_long)
        store(simulation, batch);
    progress_show("reading", batch->read_so_far, batch->fraction);
}

void simulation_replay(const struct simulation *simulation, struct result *run)
{
    const struct refstring *string = &simulation->string;
    struct memory *memory = memory_make(run);
    char stage[64];

    format(stage, sizeof stage, run->frames ? "%s, %u frames" : "%s", run->policy, run->frames);
    for (uint32_t first = 0; first < string->count; first += BATCH_SIZE) {
        memory_replay(memory, string, first, MIN(string->count, first + BATCH_SIZE));
        progress_show(stage, first, (double)first / string->count);
    }
    memory_free(memory);
}

void simulation_finish(struct simulation *simulation)
{
    simulation->string.names = &simulation->trace->names;
    simulation->string.hexadecimal = simulation->trace->form.unit == UNIT_HEXADECIMAL;
    refstring_foresee(&simulation->string);
    if (simulation->curve)
        curve_finish(simulation->curve);

    for (uint32_t i = 0; i < simulation->plan.count; i++) {
        struct result *run = &simulation->plan.runs[i];

        if (simulation->memories[i])
            memory_free(simulation->memories[i]);
        else if (run->flags & POLICY_FUTURE)
            simulation_replay(simulation, run);
        else
            curve_read(simulation->curve, run);
    }
    host_free(simulation->memories);
    if (simulation->curve)
        curve_free(simulation->curve);
}
