#include "user/thrash/job.h"

#include "lib/macros.h"
#include "lib/quantity.h"
#include "user/lib/program.h"
#include "user/lib/random.h"
#include "user/lib/stdio.h"
#include "user/lib/syscall.h"
#include "user/thrash/pages.h"
#include "user/thrash/spin.h"

#define HOT_PERCENT       90
#define TOUCHES_PER_VISIT 4 /* to each page, in the sequential pattern */
#define TOUCHES_PER_PHASE 8 /* to each page of the locality, if phases aren't timed */
#define PROGRESS_INTERVAL (250 * MILLISECOND)

/* Reading a clock costs more than a touch, so it is done once for a batch of them. */
#define BATCH_TOUCHES 8
#define BATCH_TIME    MILLISECOND

struct run {
    const struct job *job;
    struct pages pages;
    struct cost start;
    uint32_t random;
    uint64_t touches, bursts, phases;
    uint64_t cpu_start, next_progress;
};

static uint32_t choose_page(struct run *run)
{
    const struct job *job = run->job;
    uint32_t cold = job->pages - job->locality;

    switch (job->pattern) {
    case SEQUENTIAL:
        return (uint32_t)(run->touches / TOUCHES_PER_VISIT % job->pages);
    case LOOP:
        return (uint32_t)(run->touches % job->pages);
    case HOT_COLD:
        if (!cold || random_below(&run->random, 100) < HOT_PERCENT)
            return random_below(&run->random, job->locality);
        return job->locality + random_below(&run->random, cold);
    case PHASED:
        if (!job->phase)
            run->phases = run->touches / TOUCHES_PER_PHASE / job->locality;
        return (
            uint32_t)((run->phases * job->locality + random_below(&run->random, job->locality)) %
                      job->pages);
    default:
        return random_below(&run->random, job->pages);
    }
}

static void touch_batch(struct run *run, uint64_t count)
{
    for (; count && run->touches < run->job->touches; count--, run->touches++) {
        uint32_t page = choose_page(run);

        pages_touch(&run->pages, page, random_below(&run->random, 100) < run->job->write_percent);
        spin(run->job->spins);
    }
}

static uint64_t time_left(const struct job *job)
{
    if (!job->deadline)
        return UINT64_MAX;

    uint64_t now = clock_ns(CLOCK_MONOTONIC);
    return now < job->deadline ? job->deadline - now : 0;
}

static void follow_running_time(struct run *run)
{
    const struct job *job = run->job;
    uint64_t running = clock_ns(CLOCK_PROCESS_CPUTIME_ID) - run->cpu_start;

    if (job->phase)
        run->phases = running / job->phase;
    if (job->burst && running / job->burst > run->bursts) {
        uint64_t left = time_left(job);

        run->bursts = running / job->burst;
        sleep_ns(MIN(job->pause, left));
    }
}

static void show_progress(struct run *run)
{
    if (clock_ns(CLOCK_MONOTONIC) < run->next_progress)
        return;

    struct cost cost = cost_since(run->start);
    dprintf(STDOUT, "\r%llu touches: %u faults, %u page-ins, %u page-outs ", run->touches,
            cost.faults, cost.page_ins, cost.page_outs);
    run->next_progress = run->start.elapsed_ns + cost.elapsed_ns + PROGRESS_INTERVAL;
}

struct outcome job_run(const struct job *job)
{
    uint64_t batch = job->compute ? MIN(BATCH_TIME / job->compute, BATCH_TOUCHES) : BATCH_TOUCHES;
    struct run run = {
        .job = job,
        .pages = pages_create(job->pages, scramble(job->seed)),
        .start = cost_now(),
        .random = job->seed,
        .cpu_start = clock_ns(CLOCK_PROCESS_CPUTIME_ID),
    };

    if (job->nice)
        check(nice(job->nice), "cannot change the priority");
    run.next_progress = run.start.elapsed_ns + PROGRESS_INTERVAL;
    while (run.touches < job->touches && time_left(job)) {
        touch_batch(&run, MAX(batch, 1));
        if (job->burst || job->phase)
            follow_running_time(&run);
        if (job->show_progress)
            show_progress(&run);
        if (job->parent && syscall(SYS_getppid) != job->parent)
            exit(EXIT_FAILED);
    }
    if (job->show_progress)
        dprintf(STDOUT, "\r\033[KReading every page back...");
    if (!job->deadline)
        pages_check_all(&run.pages);
    if (job->show_progress)
        dprintf(STDOUT, "\r\033[K");
    return (struct outcome){run.touches, cost_since(run.start)};
}
