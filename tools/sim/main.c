/*
 * The engine behind `faultline sim`, which is the interface for people and scripts.
 *
 *     faultline-sim policies
 *     faultline-sim is-policy NAME
 *     faultline-sim KEY=VALUE... [-- REFERENCE...]
 *
 * With no references it reads a trace from standard input. It prints any tables, and a line
 * of JSON for each run, for each run of opt that it added for comparison, and for the trace with
 * its warnings. With steps=1, each table is a line of JSON too.
 */
#include "lib/replay/drawing.h"
#include "lib/replay/host.h"
#include "mm/policy.h"
#include "tools/sim/guard.h"
#include "tools/sim/output.h"
#include "tools/sim/pipeline.h"
#include "tools/sim/progress.h"
#include "tools/sim/simulation.h"
#include "tools/sim/steps.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define COMPARISON_BUDGET 20000000 /* references that opt may be run for without being asked */

static char **settings;

static const char *setting(const char *key, const char *otherwise)
{
    size_t length = strlen(key);

    for (char **word = settings; *word && strcmp(*word, "--") != 0; word++)
        if (!strncmp(*word, key, length) && (*word)[length] == '=')
            return *word + length + 1;
    return otherwise;
}

static uint64_t number(const char *key, const char *otherwise)
{
    return strtoull(setting(key, otherwise), NULL, 10);
}

/* The position of the key's value among `choices`; the first if there is no such key. */
static unsigned choice(const char *key, const char *const *choices)
{
    for (unsigned i = 0; choices[i]; i++)
        if (!strcmp(setting(key, choices[0]), choices[i]))
            return i;
    host_refuse("bad %s", key);
}

/* The words as one line. */
static char *join(const char *const *words)
{
    size_t size = 2, used = 0;

    for (const char *const *word = words; *word; word++)
        size += strlen(*word) + 1;
    char *line = host_allocate(size, 1);
    for (; *words; words++)
        used += format(line + used, size - used, "%s%s", used ? " " : "", *words);
    line[used] = '\n';
    return line;
}

static void read_trace(struct trace *trace, struct simulation *simulation)
{
    static const char *const formats[] = {"auto",    "pages",      "addresses",
                                          "decimal", "characters", NULL};
    char *warm = join((const char *[]){setting("warm", ""), NULL}), *typed = NULL;
    char *columns = join((const char *[]){setting("columns", ""), NULL});
    unsigned chosen = choice("format", formats);
    bool characters = !strcmp(formats[chosen], "characters");

    trace->page_size = number("page_size", "4096");
    trace->wishes = (struct wishes){.unit = characters ? UNIT_PAGES : chosen,
                                    .characters = characters,
                                    .page_size_given = setting("page_size", NULL) != NULL,
                                    .skip_given = setting("skip", NULL) != NULL,
                                    .skip = (unsigned)number("skip", "0"),
                                    .column = setting("column", NULL),
                                    .columns = setting("columns", NULL) ? columns : NULL,
                                    .encoding = setting("encoding", NULL)};
    trace->warm = warm;
    trace->consume = pipeline_put;
    trace->context = pipeline_start(simulation_consume, simulation);
    for (char **word = settings; *word && !typed; word++)
        if (!strcmp(*word, "--"))
            typed = join((const char *const *)word + 1);

    bool read = typed ? trace_read_text(trace, typed) : trace_read_file(trace, STDIN_FILENO);
    pipeline_finish(trace->context);
    if (!read)
        host_refuse("%s%s", setting("prefix", ""), trace->remarks.problem);
    host_free(columns);
    host_free(warm);
    host_free(typed);
}

static void print_tables(const struct simulation *simulation)
{
    for (uint32_t i = 0; i < simulation->plan.count; i++) {
        struct table table = table_make(&simulation->plan.runs[i], &simulation->string);

        memory_tabulate(&table);
        if (number("steps", "0"))
            steps_print_json(&table);
        else
            table_draw(&table, number("why", "0"));
        table_free(&table);
    }
}

/* Runs opt at the same frame counts, if it wasn't asked for and won't take long. */
static void compare_with_opt(const struct simulation *simulation, struct request request)
{
    for (uint32_t i = 0; i < simulation->plan.count; i++)
        if (!strcmp(simulation->plan.runs[i].policy, "opt"))
            return;
    if (simulation->too_long || !request.frames)
        return;

    request.policies = "opt";
    request.windows = DEFAULT_WINDOW;
    request.last = NULL;
    struct plan plan = plan_make(&request);
    if ((uint64_t)plan.count * simulation->string.count <= COMPARISON_BUDGET) {
        for (uint32_t i = 0; i < plan.count; i++) {
            simulation_replay(simulation, &plan.runs[i]);
            result_print_json(&plan.runs[i]);
        }
    }
    host_free(plan.runs);
}

/* Writes references `first` to `end` as a plain list, for `refs` to read. */
static void export(const struct refstring *string, uint32_t first, uint32_t end, const char *path)
{
    FILE *file = fopen(path, "w");

    for (uint32_t i = first; file && i < end; i++) {
        char label[MAX_NAME + 1];

        refstring_label(string, string->references[i].page, label);
        fprintf(file, "%s%s\n", label, string->references[i].write ? ":w" : "");
    }
    if (!file || ferror(file) || fclose(file) != 0)
        host_refuse("can't write %s", path);
}

static void report(const struct simulation *simulation, const struct request *request)
{
    const struct trace *trace = simulation->trace;

    for (uint32_t i = 0; i < simulation->plan.count; i++)
        result_print_json(&simulation->plan.runs[i]);
    compare_with_opt(simulation, *request);
    host_print("{\"runs\": %u, \"pages\": %u, \"addresses\": %s, \"alignment\": %llu, "
               "\"read_as\": \"",
               simulation->plan.count, simulation->string.pages.count,
               trace->form.unit == UNIT_PAGES ? "false" : "true",
               (unsigned long long)(trace->address_bits & -trace->address_bits));
    trace_describe(trace);
    host_print("\", \"warnings\": [");
    for (unsigned i = 0; i < trace->remarks.warning_count; i++) {
        host_print("%s", i ? ", " : "");
        output_json_string(trace->remarks.warnings[i].text);
    }
    host_print("]}\n");
}

static void simulate(void)
{
    static struct trace trace;
    static struct simulation simulation = {.trace = &trace};
    const struct refstring *string = &simulation.string;
    enum table_choice table = choice("table", table_choices);
    struct request request = {.policies = setting("policy", ""),
                              .frames = setting("frames", NULL),
                              .windows = setting("window", DEFAULT_WINDOW),
                              .last = setting("last", NULL),
                              .tick = number("tick", "0"),
                              .seed = number("seed", "1")};

    guard_start(!number("quiet", "0"));
    simulation.plan = plan_make(&request);
    simulation.must_store = table == TABLE_ALWAYS ? MAX_TABLE_REFERENCES : number("store", "0");
    for (uint32_t i = 0; number("series", "0") && i < simulation.plan.count; i++)
        result_keep_series(&simulation.plan.runs[i]);
    simulation_start(&simulation);
    read_trace(&trace, &simulation);
    simulation_finish(&simulation);

    if (!simulation.too_long && table_wanted(table, &simulation.plan, string))
        print_tables(&simulation);
    if (setting("export", NULL))
        export(string, string->warm, string->count, setting("export", NULL));
    if (setting("export_warm", NULL))
        export(string, 0, string->warm, setting("export_warm", NULL));
    report(&simulation, &request);
    progress_clear();
}

int main(int argc, char **argv)
{
    settings = argv + 1;
    output_start();
    if (argc == 3 && !strcmp(argv[1], "is-policy"))
        return plan_find_policy(argv[2], strlen(argv[2])) < 0;
    if (argc == 2 && !strcmp(argv[1], "policies")) {
        for (const struct policy *const *policy = policies; *policy; policy++)
            host_print("%s %u %s\n", (*policy)->name, (*policy)->flags, (*policy)->summary);
    } else {
        simulate();
    }
    return !output_flush();
}
