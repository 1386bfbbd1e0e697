#include "exercises/check.h"

#define MOST_JOBS    12
#define SECONDS      20
#define TOUCH_US     100 /* of computing after each touch */
#define TOUCH_SPINS  100 /* take that long with --shift 2, which is 4 ns for an instruction */
#define BURST        50  /* touches */
#define LOOK_US      50000
#define NORMAL_SHARE 1024

struct workload {
    uint32_t count;
    struct job {
        uint32_t pages;
        int nice;
        uint32_t pause_us; /* after each burst */
    } jobs[MOST_JOBS];
};

/* Throughput and fairness are percentages. */
struct result {
    uint32_t throughput, fairness, longest_wait_ms;
};

/* The workloads. Memory has 128 frames, and the seed chooses each job's size. */

static void add_jobs(struct workload *workload, uint32_t count, uint32_t least_pages,
                     uint32_t most_pages, struct job job)
{
    for (; count; count--) {
        uint32_t place = random_below(workload->count + 1); /* they start in a random order */

        job.pages = least_pages + random_below(most_pages - least_pages + 1);
        workload->jobs[workload->count++] = workload->jobs[place];
        workload->jobs[place] = job;
    }
}

/* Running them. */

static void work(const struct job *job, volatile uint32_t *touches)
{
    char *start = map_pages(job->pages, MAP_PRIVATE);

    nice(job->nice);
    for (;;) {
        for (int i = 0; i < BURST; i++) {
            poke(start + random_below(job->pages) * PAGE, 1);
            spin(TOUCH_SPINS);
            ++*touches;
        }
        if (job->pause_us)
            sleep_us(job->pause_us);
    }
}

/* As the scheduler's sched_weight(), for a nice value that is not negative. */
static uint32_t weight_of(const struct job *job)
{
    uint32_t weight = NORMAL_SHARE;

    for (int nice = job->nice; nice > 0; nice--)
        weight -= weight / 5;
    return weight;
}

static uint32_t watch_for_waits(uint32_t count, const volatile uint32_t *touches)
{
    uint32_t seen[MOST_JOBS] = {0};
    int64_t began = now_us(), seen_at[MOST_JOBS] = {0}, longest = 0;

    for (int64_t now = 0; now < SECONDS * 1000000LL;) {
        sleep_us(LOOK_US);
        now = now_us() - began;
        for (uint32_t i = 0; i < count; i++) {
            longest = MAX(longest, now - seen_at[i]);
            if (touches[i] - seen[i] >= BURST) {
                seen[i] = touches[i];
                seen_at[i] = now;
            }
        }
    }
    return (uint32_t)(longest / 1000);
}

static struct result run(const struct workload *workload)
{
    volatile uint32_t *touches = (uint32_t *)map_pages(1, MAP_SHARED);
    uint64_t all_touches = 0, all_weights = 0;
    struct result result = {.fairness = 100};

    vmctl(VMCTL_PROTECT, 0, 0, NULL, 0); /* this process must stay free to watch */
    for (uint32_t i = 0; i < workload->count; i++) {
        random_word();
        SPAWN(work(&workload->jobs[i], &touches[i]));
    }

    int64_t began = now_us();
    result.longest_wait_ms = watch_for_waits(workload->count, touches);

    uint32_t done[MOST_JOBS];
    for (uint32_t i = 0; i < workload->count; i++) {
        all_touches += done[i] = touches[i];
        all_weights += weight_of(&workload->jobs[i]);
    }
    result.throughput = (uint32_t)(all_touches * TOUCH_US * 100 / (uint64_t)(now_us() - began));
    for (uint32_t i = 0; i < workload->count; i++) {
        uint64_t due = MAX(all_touches * weight_of(&workload->jobs[i]) / all_weights, 1);

        result.fairness = (uint32_t)MIN(result.fairness, done[i] * 100ULL / due);
    }
    return result;
}

static void expect(const struct workload *workload, struct result target)
{
    struct result result = run(workload);

    printf("Measured: %u points: throughput %u%%, fairness %u%%, longest wait %u ms.\n",
           result.throughput * result.fairness / 100, result.throughput, result.fairness,
           result.longest_wait_ms);
    EXPECT(result.throughput >= target.throughput, "Throughput must be %u%% or more.",
           target.throughput);
    EXPECT(result.fairness >= target.fairness, "Fairness must be %u%% or more.", target.fairness);
    EXPECT(result.longest_wait_ms <= target.longest_wait_ms, "No wait may be longer than %u ms.",
           target.longest_wait_ms);
}

static void thrashing_is_cured(void)
{
    struct workload workload = {0};

    add_jobs(&workload, 6, 40, 50, (struct job){0});
    expect(&workload, (struct result){70, 0, UINT32_MAX});
}

static void equal_jobs(void)
{
    struct workload workload = {0};

    add_jobs(&workload, 6, 40, 50, (struct job){0});
    expect(&workload, (struct result){85, 85, 4000});
}

static void large_and_small_jobs(void)
{
    struct workload workload = {0};

    add_jobs(&workload, 3, 70, 85, (struct job){0});
    add_jobs(&workload, 3, 8, 20, (struct job){0});
    expect(&workload, (struct result){80, 80, 6000});
}

static void jobs_with_priorities(void)
{
    struct workload workload = {0};

    add_jobs(&workload, 2, 65, 80, (struct job){0});
    add_jobs(&workload, 2, 65, 80, (struct job){.nice = 3});
    expect(&workload, (struct result){75, 85, 6000});
}

static void jobs_that_pause(void)
{
    struct workload workload = {0};

    add_jobs(&workload, 8, 20, 26, (struct job){.pause_us = 15000});
    expect(&workload, (struct result){75, 85, 3000});
}

CASES(CASE(thrashing_is_cured), CASE(equal_jobs), CASE(large_and_small_jobs),
      CASE(jobs_with_priorities), CASE(jobs_that_pause));
