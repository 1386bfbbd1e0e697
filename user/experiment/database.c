/*
 * A join, as a database does it: scan a table again and again, and look each page's rows up in an
 * index. The table is a loop that is larger than the buffer pool. The index is small and hot.
 */
#include "user/experiment/experiment.h"
#include "user/lib/cost.h"
#include "user/lib/malloc.h"
#include "user/lib/options.h"
#include "user/lib/program.h"
#include "user/lib/random.h"
#include "user/lib/stdio.h"
#include "user/lib/syscall.h"

#define PAGE_WORDS (PAGE_SIZE / sizeof(uint32_t))
#define MOST_PAGES 100000

static uint64_t table_pages = 200, index_pages = 32, frames = 128, scans = 10;
static const char *policy = "lru", *index_policy;
static bool json;

static const struct usage usage = {
    .about = "database: scan a table again and again, with one look-up in an index for each\n"
             "page. Both lie in a buffer pool with its own frames and policy. The first scan\n"
             "is not counted.",
    .options =
        (const struct option[]){
            {"policy", 'p', "NAME", "for the pool (lru)", .text = &policy},
            {"frames", 'f', "N", "in the pool (128)", .number = &frames, .min = 1,
             .max = MOST_PAGES},
            {"table", 0, "N", "pages in the table (200)", .number = &table_pages, .min = 1,
             .max = MOST_PAGES},
            {"index", 0, "N", "pages in the index; 0 for a plain loop (32)", .number = &index_pages,
             .max = MOST_PAGES},
            {"index-policy", 0, "NAME", "give the index its own part of the frames, a frame a page",
             .text = &index_policy},
            {"scans", 0, "N", "how many are counted (10)", .number = &scans, .min = 1,
             .max = MOST_PAGES},
            {"json", 0, NULL, "report as a JSON object", .flag = &json},
            {0},
        },
};

static volatile uint32_t *pool; /* the table, and then the index */

static void read_page(uint32_t page)
{
    if (pool[page * PAGE_WORDS] != scramble(page + 1))
        die(EXIT_FAILED, "wrong data in page %u", page);
}

static void scan(void)
{
    static uint32_t key;

    for (uint32_t page = 0; page < table_pages; page++) {
        read_page(page);
        if (index_pages)
            read_page((uint32_t)table_pages + random_below(&key, (uint32_t)index_pages));
    }
}

/* The pool starts empty, with all its pages on the disk. */
static void create(uint32_t pages)
{
    pool = allocate_pages(pages * PAGE_SIZE);
    for (uint32_t page = 0; page < pages; page++)
        pool[page * PAGE_WORDS] = scramble(page + 1);
    syscall(SYS_madvise, pool, pages * PAGE_SIZE, MADV_PAGEOUT);
}

int database_main(char **argv)
{
    parse_options(&usage, argv);

    uint32_t table = (uint32_t)table_pages, index = (uint32_t)index_pages;
    if (index_policy && (!index || frames <= index))
        die(EXIT_USAGE, "--index-policy needs an index, and more --frames than it has pages");
    create(table + index);
    if (index_policy) {
        give_policy(pool, table, policy, (uint32_t)frames - index);
        give_policy(pool + table * PAGE_WORDS, index, index_policy, index);
    } else {
        give_policy(pool, table + index, policy, (uint32_t)frames);
    }
    scan();

    struct cost start = cost_now();
    for (uint64_t left = scans; left; left--)
        scan();

    struct cost cost = cost_since(start);
    if (json) {
        printf("{\"version\": 1, \"scans\": %llu, ", scans);
        cost_print_json(&cost);
        puts("}");
    } else {
        cost_print(STDOUT, policy, &cost);
    }
    return 0;
}
