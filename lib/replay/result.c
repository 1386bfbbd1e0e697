#include "lib/replay/result.h"

#include "lib/replay/host.h"

typedef unsigned long long wide;

void result_keep_series(struct result *result)
{
    result->series = host_allocate(1, sizeof(struct series));
    result->series->stride = 1;
}

void series_add(struct series *series, uint32_t size)
{
    series->sizes[series->count++] = size;
    if (series->count < MAX_SAMPLES)
        return;
    series->count /= 2;
    series->stride *= 2;
    for (uint32_t i = 0; i < series->count; i++)
        series->sizes[i] = series->sizes[2 * i + 1];
}

void result_restart(struct result *result)
{
    result->references = result->faults = result->writebacks = result->traps = 0;
    result->frame_sum = result->peak_frames = 0;
    if (result->series) {
        result->series->count = 0;
        result->series->stride = 1;
    }
}

static void print_count(const char *before, wide count, const char *noun)
{
    host_print("%s%llu %s%s", before, count, noun, count == 1 ? "" : "s");
}

void result_print_counts(const struct result *result)
{
    host_print("%s", result->policy);
    if (result->frames)
        print_count(", ", result->frames, "frame");
    if (!result->frames || result->window_counts)
        host_print(", window %llu", (wide)result->window);
    if (result->window_counts) {
        print_count(" (", result->window_references, "reference");
        host_print(")");
    }
    print_count(": ", result->faults, "fault");
    print_count(" in ", result->references, "reference");
    print_count(", ", result->writebacks, "write-back");
    if (!result->frames) {
        wide hundredths = (result->frame_sum * 100 + result->references / 2) / result->references;
        host_print(", %llu.%02llu frames on average", hundredths / 100, hundredths % 100);
    }
    if (result->traps)
        print_count(", ", result->traps, "extra trap");
}

static void print_percent(const char *before, wide part, wide whole)
{
    wide tenths = (part * 1000 + whole / 2) / whole;

    host_print("%s%llu.%llu%%", before, tenths / 10, tenths % 10);
}

void result_print_rates(const struct result *result)
{
    print_count("", result->references - result->faults, "hit");
    print_percent(", hit ratio ", result->references - result->faults, result->references);
    print_percent(", fault rate ", result->faults, result->references);
    host_print("\n");
}

void result_print_json(const struct result *result)
{
    host_print("{\"policy\": \"%s\", \"frames\": %u, \"window\": %llu, \"references\": %llu, "
               "\"faults\": %llu, \"writebacks\": %llu, \"traps\": %llu, \"frame_sum\": %llu, "
               "\"peak_frames\": %u",
               result->policy, result->frames, (wide)result->window, (wide)result->references,
               (wide)result->faults, (wide)result->writebacks, (wide)result->traps,
               (wide)result->frame_sum, result->peak_frames);
    host_print(", \"hits\": %llu", (wide)(result->references - result->faults));
    if (result->window_counts)
        host_print(", \"window_references\": %llu", (wide)result->window_references);
    if (result->series) {
        host_print(", \"stride\": %llu, \"sizes\": [", (wide)result->series->stride);
        for (uint32_t i = 0; i < result->series->count; i++)
            host_print("%s%u", i ? ", " : "", result->series->sizes[i]);
        host_print("]");
    }
    host_print("}\n");
}
