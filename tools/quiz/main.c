/*
 * Asks the kernel's own code for those answers of `faultline quiz` that the simulator can't give.
 *
 *     faultline-quiz shares FRAMES LEAST WEIGHT...
 *     faultline-quiz victim POLICY USED,R,M...
 *
 * The first prints each process's share. The second takes the resident pages in the order of their
 * loading, each with the time of its last reference and its two bits, and prints the position of
 * the policy's victim among them.
 */
#include "lib/apportion.h"
#include "mm/policy.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define MAX_ITEMS 64

struct page {
    struct policy_page policy;
    uint32_t used;
    bool referenced, dirty;
};

static struct page pages[MAX_ITEMS];

static _Noreturn void usage(void)
{
    fputs("usage: faultline-quiz shares FRAMES LEAST WEIGHT...\n"
          "       faultline-quiz victim POLICY USED,R,M...\n",
          stderr);
    exit(2);
}

/* Reads a number, and moves `text` past it and past the comma after it. */
static uint32_t next_number(char **text)
{
    char *start = *text;
    uint32_t number = (uint32_t)strtoul(start, text, 10);

    if (*text == start || (**text && **text != ','))
        usage();
    *text += **text == ',';
    return number;
}

static void print_shares(char **words, uint32_t count)
{
    uint32_t frames = next_number(words++), least = next_number(words++), shares[MAX_ITEMS];

    for (uint32_t i = 0; i < count; i++)
        shares[i] = next_number(&words[i]);
    apportion(frames, least, shares, shares, count);
    for (uint32_t i = 0; i < count; i++)
        printf("%u\n", shares[i]);
}

static const struct policy *find_policy(const char *name)
{
    for (const struct policy *const *policy = policies; *policy; policy++)
        if (!strcmp((*policy)->name, name))
            return *policy;
    usage();
}

/* The page that was referenced soonest after `time`, or NULL. */
static struct page *next_used(uint64_t time, uint32_t count)
{
    struct page *next = NULL;

    for (struct page *page = pages; page < pages + count; page++)
        if (page->used > time && (!next || page->used < next->used))
            next = page;
    return next;
}

static void print_victim(const struct policy *policy, char **words, uint32_t count)
{
    struct policy_run run = {.state = calloc(1, policy->state_size(count)), .frames = count};

    if (!run.state)
        exit(1);
    policy->start(&run);
    for (uint32_t i = 0; i < count; i++) {
        pages[i].referenced = true; /* by the access that loads it */
        policy->insert(&run, &pages[i].policy);
        pages[i].used = next_number(&words[i]);
        pages[i].referenced = next_number(&words[i]);
        pages[i].dirty = next_number(&words[i]);
    }
    for (struct page *page; policy->reference && (page = next_used(run.now, count));) {
        run.now = page->used;
        policy->reference(&run, &page->policy);
    }
    printf("%td\n", container_of(policy->victim(&run), struct page, policy) - pages);
    free(run.state);
}

int main(int argc, char **argv)
{
    if (argc > 4 && argc - 4 <= MAX_ITEMS && !strcmp(argv[1], "shares"))
        print_shares(argv + 2, (uint32_t)argc - 4);
    else if (argc > 3 && argc - 3 <= MAX_ITEMS && !strcmp(argv[1], "victim"))
        print_victim(find_policy(argv[2]), argv + 3, (uint32_t)argc - 3);
    else
        usage();
    return 0;
}

/* What mm/policy.h asks of a host. */

bool page_referenced(const struct policy_page *page)
{
    return container_of(page, struct page, policy)->referenced;
}

bool page_dirty(const struct policy_page *page)
{
    return container_of(page, struct page, policy)->dirty;
}

bool page_clear_referenced(struct policy_page *page)
{
    bool was = page_referenced(page);

    container_of(page, struct page, policy)->referenced = false;
    return was;
}

uint64_t page_identity(const struct policy_page *page)
{
    return (uintptr_t)page;
}

uint64_t page_next_use(const struct policy_page *page)
{
    (void)page;
    return POLICY_NEVER;
}

void policy_print(const char *pattern, ...)
{
    (void)pattern;
}
