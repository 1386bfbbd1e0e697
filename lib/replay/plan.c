#include "lib/replay/plan.h"

#include "lib/macros.h"
#include "lib/policy_name.h"
#include "lib/replay/array.h"
#include "lib/replay/numbering.h"
#include "lib/replay/scan.h"
#include "mm/policy.h"

#define MAX_WINDOW 1000000000000ULL

static void refuse_size(void)
{
    host_refuse("that makes more than %u runs", MAX_RUNS);
}

/* Reads a list such as "1-4,8". A number given twice counts once. */
static struct numbering read_list(const char *what, const char *text, uint64_t min, uint64_t max)
{
    struct numbering list = {0};

    for (const char *at = text;; at++) {
        uint64_t low = 0, high;

        at = scan_number(at + (at > text && *at == ' '), 10, &low);
        high = low;
        if (at && *at == '-')
            at = scan_number(at + 1, 10, &high);
        if (!at || (*at && *at != ',') || low < min || high > max || low > high)
            host_refuse("%s '%s': expected numbers from %llu to %llu, such as 3 or 3,4 or 1-64",
                        what, text, (unsigned long long)min, (unsigned long long)max);
        for (; low <= high; low++)
            if (number_of(&list, low) >= MAX_RUNS)
                refuse_size();
        if (!*at)
            return list;
    }
}

static const char *policy_name(int index)
{
    return policies[index] ? policies[index]->name : NULL;
}

int plan_find_policy(const char *name, size_t length)
{
    return policy_name_find(policy_name, name, length);
}

/* Adds the number of the policy that `length` bytes of `name` call for, or of them all. */
static void choose_policy(struct numbering *chosen, const char *name, size_t length)
{
    int found = plan_find_policy(name, length);
    char known[512] = "";

    for (unsigned index = 0, used = 0; policies[index]; index++) {
        used += format(known + used, sizeof known - used, "%s, ", policies[index]->name);
        if ((int)index == found || policy_name_equals("all", name, length))
            number_of(chosen, index);
    }
    if (found < 0 && !policy_name_equals("all", name, length))
        host_refuse("unknown policy '%.*s'; choose from %sor all", (int)length, name, known);
}

static struct numbering read_policies(const char *text)
{
    struct numbering chosen = {0};

    for (;;) {
        const char *comma = strchr(text, ',');

        choose_policy(&chosen, text, comma ? (size_t)(comma - text) : strlen(text));
        if (!comma)
            return chosen;
        text = comma + 1;
    }
}

static void add_run(struct plan *plan, struct result run, uint32_t frames)
{
    if (plan->count == MAX_RUNS)
        refuse_size();
    run.frames = frames;
    run.tick = run.tick ? run.tick : MAX(frames, 1);
    plan->flags |= run.flags;
    array_append(plan->runs, plan->count, run);
}

static void add_runs(struct plan *plan, const struct result *run, const struct numbering *frames)
{
    if (run->flags & POLICY_VARIABLE) {
        add_run(plan, *run, 0);
        return;
    }
    if (!frames->count)
        host_refuse("%s needs a number of frames, such as 3 or 3,4 or 1-64", run->policy);
    for (uint32_t i = 0; i < frames->count; i++)
        add_run(plan, *run, (uint32_t)frames->keys[i]);
}

/*
 * A working set covers the times from now - window to now, which are window + 1 references. The
 * window of vmin lies ahead and leaves out `now`. That of pff is a threshold, and holds nothing.
 */
static void set_window(struct result *run, uint64_t number, bool exactly)
{
    bool behind = !strcmp(run->policy, "ws") || !strcmp(run->policy, "wsclock");

    run->window = exactly && behind ? number - 1 : number;
    run->window_counts = behind || !strcmp(run->policy, "vmin");
    run->window_references = run->window + behind;
}

struct plan plan_make(const struct request *request)
{
    struct numbering chosen = read_policies(request->policies), frames = {0};
    struct numbering windows = request->last ? read_list("last", request->last, 1, MAX_WINDOW)
                                             : read_list("window", request->windows, 0, MAX_WINDOW);
    struct result run = {.tick = (uint32_t)request->tick, .seed = (uint32_t)request->seed};
    struct plan plan = {0};

    if (request->frames)
        frames = read_list("frames", request->frames, 1, MAX_FRAMES);
    for (uint32_t p = 0; p < chosen.count; p++) {
        const struct policy *policy = policies[chosen.keys[p]];

        run.policy_index = (unsigned)chosen.keys[p];
        format(run.policy, sizeof run.policy, "%s", policy->name);
        run.flags = policy->flags;
        for (uint32_t w = 0; w < windows.count; w++) {
            set_window(&run, windows.keys[w], request->last != NULL);
            add_runs(&plan, &run, &frames);
        }
    }
    numbering_free(&chosen);
    numbering_free(&frames);
    numbering_free(&windows);
    return plan;
}
