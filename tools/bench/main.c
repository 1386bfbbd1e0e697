/* The command line. */
#include "tools/bench/bench.h"

#include "lib/macros.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define MAX_NUMBERS 4

static const struct workload {
    const char *name;
    void (*run)(const uint32_t *numbers);
    const char *numbers[MAX_NUMBERS];
} workloads[] = {
    {"getpid", run_getpid, {"SAMPLES", "CALLS"}},
    {"zero", run_zero, {"SAMPLES", "PAGES"}},
    {"cow", run_cow, {"SAMPLES", "PAGES"}},
    {"swap", run_swap, {"SAMPLES", "PAGES", "PROCESSES", "PERCENT-OF-SWAP"}},
    {"fork", run_fork, {"SAMPLES", "PAGES"}},
    {"map", run_map, {"SAMPLES", "PAGES", "TOUCHES", "STRIDE"}},
    {"regions", run_regions, {"SAMPLES", "COUNT"}},
    {"clean", run_clean, {"SAMPLES", "DIRTY", "PAGES"}},
    {"sort", run_sort, {"PAGES"}},
    {"matrix", run_matrix, {"ROWS", "INNER", "COLUMNS"}},
    {"compress", run_compress, {"PAGES"}},
    {"bookkeeping", run_bookkeeping, {"PAGES"}},
    {"floor-zero", run_floor_zero, {"SAMPLES", "PAGES", "SSE"}},
    {"floor-copy", run_floor_copy, {"SAMPLES", "PAGES", "COPIES", "SSE"}},
    {"clock", run_clock, {"READINGS", "MILLISECONDS"}},
};

void fail(const char *what)
{
    fprintf(stderr, "bench: %s\n", what);
    exit(1);
}

static int count_numbers(const struct workload *workload)
{
    int count = 0;

    while (count < MAX_NUMBERS && workload->numbers[count])
        count++;
    return count;
}

static _Noreturn void usage(void)
{
    for (size_t i = 0; i < COUNT_OF(workloads); i++) {
        fprintf(stderr, "%s bench %s", i ? "      " : "usage:", workloads[i].name);
        for (int n = 0; n < count_numbers(&workloads[i]); n++)
            fprintf(stderr, " %s", workloads[i].numbers[n]);
        fputc('\n', stderr);
    }
    exit(2);
}

static uint32_t parse_number(const char *text)
{
    char *end;

    errno = 0;
    uint32_t number = strtoul(text, &end, 10);
    if (*text < '0' || *text > '9' || *end || errno)
        usage();
    return number;
}

int main(int argc, char **argv)
{
    uint32_t numbers[MAX_NUMBERS];

    setvbuf(stdout, NULL, _IOLBF, 0);
    for (size_t i = 0; i < COUNT_OF(workloads); i++) {
        if (argc != 2 + count_numbers(&workloads[i]) || strcmp(argv[1], workloads[i].name) != 0)
            continue;
        for (int n = 2; n < argc; n++)
            numbers[n - 2] = parse_number(argv[n]);
        workloads[i].run(numbers);
        return 0;
    }
    usage();
}
