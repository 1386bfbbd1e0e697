/*
 * Runs a reference string on the real MMU.
 *
 * The pages of the string are pages of a watched region, to which the kernel gives its own policy
 * and frames. Each reference is one instruction that touches the region, so a miss is an ordinary
 * page fault, and a victim really goes to swap. This program only touches, checks and prints.
 *
 * The frames and bits in a table are the kernel's. The policy's own state, such as a queue or
 * counts, comes from running the same policy file here, and is shown only if the two runs agree.
 */
#include "lib/replay/drawing.h"
#include "lib/replay/host.h"
#include "lib/replay/memory.h"
#include "lib/replay/scan.h"
#include "lib/string.h"
#include "mm/policy.h"
#include "user/lib/malloc.h"
#include "user/lib/options.h"
#include "user/lib/program.h"
#include "user/lib/stdio.h"
#include "user/lib/syscall.h"

#define WORDS_PER_PAGE  (PAGE_SIZE / sizeof(uint32_t))
#define PROGRESS_PERIOD 500000 /* references */

#define STALE_TLB "; does the kernel flush the TLB after it changes a page-table entry?"

static struct request request = {.windows = DEFAULT_WINDOW, .seed = 1};
static const char *file, *warm, *warm_file;
static unsigned table_choice;
static bool json, series, why;

static const struct option options[] = {
    {"file", 'f', "FILE", "read a list of references from this file", .text = &file},
    {"window", 'w', "N", "for ws, pff, vmin and wsclock", .text = &request.windows},
    {"last", 0, "N", "a window of exactly N references; --window N gives ws N+1",
     .text = &request.last},
    {"warm", 0, "'REFS'", "references made before counting starts", .text = &warm},
    {"warm-file", 0, "FILE", "the same, from a file", .text = &warm_file},
    {"tick", 0, "N", "references between ticks; 0 is the number of frames", .number = &request.tick,
     .max = UINT32_MAX},
    {"seed", 0, "N", "for random", .number = &request.seed, .max = UINT32_MAX},
    {"table", 0, "WHEN", "print the table", .choice = &table_choice, .choices = table_choices},
    {"why", 0, NULL, "after the table, say why each victim was chosen", .flag = &why},
    {"json", 0, NULL, "print each run's counts as a line of JSON", .flag = &json},
    {"series", 0, NULL, "add to the JSON the frames held over time", .flag = &series},
    {0},
};

static const struct usage usage = {
    .operands = "POLICY FRAMES [REFERENCE...]",
    .about = "Make the references with real pages, and print the frame-by-frame table. Try:\n"
             "    refs fifo 3,4 1 2 3 4 1 2 5 1 2 3 4 5\n"
             "3w or a:w is a write. For ws, pff and vmin, give FRAMES as -.",
    .options = options,
    .min_operands = 2,
    .max_operands = ANY_NUMBER,
};

static struct names names;
static struct refstring string = {.names = &names};

/* The region, and what should be in the one word of each page that references touch. */
static uint32_t *region, *expected;

static uint32_t *word_of(uint32_t page)
{
    return &region[page * WORDS_PER_PAGE + page * 37 % WORDS_PER_PAGE];
}

/* Exactly one access. A write adds 1, and like a read it finds out what was there. */
static void touch(struct stored_reference reference)
{
    uint32_t *word = word_of(reference.page), found = 1;

    if (reference.write)
        __asm__ volatile("xaddl %0, %1" : "+r"(found), "+m"(*word));
    else
        found = *(volatile uint32_t *)word;
    if (found != expected[reference.page])
        die(EXIT_FAILED, "the page at %p came back with %x in place of %x" STALE_TLB, (void *)word,
            found, expected[reference.page]);
    expected[reference.page] += reference.write;
}

static void watch(const struct result *run)
{
    struct vm_watch experiment = {.window = run->window,
                                  .pages = string.pages.count,
                                  .frames = frames_needed(run, &string),
                                  .tick = run->tick,
                                  .seed = run->seed};

    region = allocate_pages(string.pages.count * PAGE_SIZE);
    for (uint32_t page = 0; page < string.pages.count; page++)
        *word_of(page) = expected[page] = (page + 1) * 0x9e3779b1U;
    experiment.start = (uintptr_t)region;
    memcpy(experiment.policy, run->policy, sizeof experiment.policy);

    int error = vmctl(VMCTL_WATCH, 0, 0, &experiment, sizeof experiment);
    if (error < 0)
        die(EXIT_FAILED,
            "can't watch %u pages in %u frames: %s; see the options frames and "
            "swap.size",
            experiment.pages, experiment.frames, error_text(error));
}

static void show_progress(const struct plan *plan)
{
    static uint64_t done;
    uint64_t total = (uint64_t)plan->count * string.count;

    if (++done % PROGRESS_PERIOD == 0)
        warn("%llu of %llu references", done, total);
}

/* Fills in the run's counts, and the table if there is one. */
static void replay(const struct plan *plan, struct result *run, const struct table *table)
{
    struct vm_step counts_only, uncounted = {0};
    uint32_t pages_seen = 0, faults_before = 0;

    watch(run);
    for (uint32_t i = 0; i < string.count; i++) {
        struct vm_step *step = table ? table_step(table, i) : &counts_only;
        uint64_t next_use = refstring_next_use(&string, i);

        touch(string.references[i]);
        check(vmctl(VMCTL_STEP, (uint32_t)next_use, (uint32_t)(next_use >> 32), step,
                    table ? table->step_size : sizeof *step),
              "step");
        if (string.references[i].page == pages_seen) { /* pages are numbered as they appear */
            if (step->faults == faults_before)
                die(EXIT_FAILED, "reference %u didn't fault, though its page was absent" STALE_TLB,
                    i + 1);
            pages_seen++;
        }
        faults_before = step->faults;
        if (i < string.warm) {
            uncounted = *step;
            continue;
        }
        result_count(run, step->resident);
        run->faults = step->faults - uncounted.faults;
        run->writebacks = step->writebacks - uncounted.writebacks;
        run->traps = step->traps - uncounted.traps;
        show_progress(plan);
    }
    check(munmap(region, string.pages.count * PAGE_SIZE), "munmap");
}

/* The first reference after which two tables hold different pages, or the string's length. */
static uint32_t first_difference(const struct table *one, const struct table *other)
{
    for (uint32_t i = 0; i < string.count; i++)
        for (uint32_t row = 0; row < one->rows; row++)
            if (table_step(one, i)->frame[row].page != table_step(other, i)->frame[row].page ||
                table_fault(one, i) != table_fault(other, i))
                return i;
    return string.count;
}

static void replay_with_table(const struct plan *plan, struct result *run)
{
    struct table real = table_make(run, &string), simulated = table_make(run, &string);

    replay(plan, run, &real);
    memory_tabulate(&simulated);

    uint32_t agreed = first_difference(&real, &simulated);
    if (agreed < string.count) {
        table_draw(&real, false);
        die(EXIT_FAILED, "at reference %u the kernel and a simulation of %s differ%s", agreed + 1,
            run->policy,
            table_fault(&simulated, agreed) && !table_fault(&real, agreed)
                ? ": the page was absent, but there was no fault" STALE_TLB
                : "; the policy may have seen wrong bits, as it does if the TLB isn't flushed, or "
                  "it may depend on addresses");
    }
    memcpy(simulated.steps, real.steps, string.count * real.step_size);
    table_draw(&simulated, why);
    table_free(&real);
    table_free(&simulated);
}

static void make_run(const struct plan *plan, struct result *run, bool with_table)
{
    if (series)
        result_keep_series(run);
    if (with_table)
        replay_with_table(plan, run);
    else
        replay(plan, run, NULL);
    if (json) {
        result_print_json(run);
    } else if (!with_table) {
        result_print_counts(run);
        host_print("; ");
        result_print_rates(run);
    }
    free(run->series);
}

/* Reads `length` bytes of text, which must have room for one more, and frees it. */
static void read_references(char *text, size_t length, const char *path)
{
    const char *end = text + length;
    unsigned line = 1;

    text[length] = '\n';
    for (const char *at = skip_separators(text); at < end; at = skip_separators(at)) {
        struct word word;
        uint64_t page;

        if (at_line_end(at)) {
            line += *at++ == '\n';
            continue;
        }
        const char *after = word_scan(at, 10, &word);
        if (!after || !word_page(&word, &names, &page)) {
            int shown = (int)(find_word_end(at) - at);

            if (path)
                host_refuse("%s: line %u: '%.*s': " WORD_EXPECTED, path, line, shown, at);
            host_refuse("'%.*s': " WORD_EXPECTED, shown, at);
        }
        refstring_append(&string, page, word.write);
        at = after;
    }
    free(text);
}

static void read_argument(const char *argument)
{
    size_t length = strlen(argument);

    read_references(memcpy(host_allocate(length + 1, 1), argument, length), length, NULL);
}

static void read_file(const char *path)
{
    struct stat64 status;
    int descriptor = check(open(path, O_RDONLY), path);

    check(stat(path, &status), path);
    size_t size = (size_t)status.st_size, length = 0;
    char *text = host_allocate(size + 1, 1);
    for (int count = 1; count > 0 && length < size; length += (size_t)count)
        count = check(read(descriptor, text + length, size - length), path);
    close(descriptor);
    read_references(text, length, path);
}

int main(int argc, char **argv)
{
    argc = parse_options(&usage, argv);
    request.policies = argv[0];
    request.frames = strcmp(argv[1], "-") != 0 ? argv[1] : NULL;
    struct plan plan = plan_make(&request);

    if (warm)
        read_argument(warm);
    if (warm_file)
        read_file(warm_file);
    string.warm = string.count;
    for (int i = 2; i < argc; i++)
        read_argument(argv[i]);
    if (file)
        read_file(file);
    if (string.count == string.warm)
        host_refuse("there are no references; give some, such as 1 2 3w, or --file FILE");

    bool with_tables = table_wanted(why ? TABLE_ALWAYS : table_choice, &plan, &string);
    if (with_tables || plan.flags & POLICY_FUTURE)
        refstring_foresee(&string);
    expected = host_allocate(string.pages.count, sizeof *expected);
    for (uint32_t i = 0; i < plan.count; i++)
        make_run(&plan, &plan.runs[i], with_tables);
    return 0;
}

/* What lib/replay asks of the program around it. */

void *host_allocate(size_t count, size_t size)
{
    void *memory = calloc(count, size);

    if (!memory)
        die(EXIT_FAILED, "out of memory");
    return memory;
}

void host_free(void *memory)
{
    free(memory);
}

static void put(void *unused, char character)
{
    (void)unused;
    putchar(character);
}

void host_print(const char *pattern, ...)
{
    va_list arguments;

    va_start(arguments, pattern);
    format_to(put, NULL, pattern, arguments);
    va_end(arguments);
}

void host_refuse(const char *pattern, ...)
{
    char message[512];
    va_list arguments;

    va_start(arguments, pattern);
    vformat(message, sizeof message, pattern, arguments);
    va_end(arguments);
    die(EXIT_USAGE, "%s", message);
}

/* The kernel's copy of the policy has printed the line already. */
void policy_print(const char *pattern, ...)
{
    (void)pattern;
}
