/*
 * Treats a policy as roughly as the kernel may, and checks that it keeps to mm/policy.h:
 *
 *  - it names only pages that it holds, and asks about no others, while pages come and go;
 *  - its choices depend neither on addresses and identities nor on another instance;
 *  - if it can run system-wide, it gets past victims that are handed back, and asks a bounded
 *    number of questions a fault, however large memory is and however many pages are dirty.
 *
 * It is built with the sanitizers, which catch a policy that overruns its state.
 */
#include "mm/policy.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define MAX_QUESTIONS 64 /* a fault, on average */

#define require(condition, why) ((condition) ? (void)0 : fail(why))

struct page {
    struct policy_page policy_page;
    uint64_t identity, next_use;
    bool held, referenced, dirty;
};

struct host {
    struct policy_run run;
    struct page *pages;
    uint32_t page_count, held;
    bool reversed; /* its pages lie in the opposite order, with other identities */
};

static const struct policy *policy;
static uint64_t questions;

static _Noreturn void fail(const char *why)
{
    fprintf(stderr, "%s: %s\n", policy->name, why);
    exit(1);
}

static struct page *asked_about(const struct policy_page *policy_page)
{
    struct page *page = container_of(policy_page, struct page, policy_page);

    require(page->held, "asked about a page that it doesn't hold");
    questions++;
    return page;
}

bool page_referenced(const struct policy_page *page)
{
    return asked_about(page)->referenced;
}

bool page_dirty(const struct policy_page *page)
{
    return asked_about(page)->dirty;
}

bool page_clear_referenced(struct policy_page *policy_page)
{
    struct page *page = asked_about(policy_page);
    bool was = page->referenced;

    page->referenced = false;
    return was;
}

uint64_t page_identity(const struct policy_page *page)
{
    return asked_about(page)->identity;
}

uint64_t page_next_use(const struct policy_page *page)
{
    require(policy->flags & POLICY_FUTURE, "asked about the future without POLICY_FUTURE");
    return asked_about(page)->next_use;
}

void policy_print(const char *pattern, ...)
{
    (void)pattern; /* there would be millions of lines */
}

static struct page *page_at(const struct host *host, uint32_t number)
{
    return &host->pages[host->reversed ? host->page_count - 1 - number : number];
}

static struct host host_make(uint32_t frames, uint32_t pages, bool reversed)
{
    struct host host = {.run = {calloc(1, policy->state_size(frames)), frames, 7, 20, 0},
                        .pages = calloc(pages, sizeof(struct page)),
                        .page_count = pages,
                        .reversed = reversed};

    for (uint32_t number = 0; number < pages; number++)
        page_at(&host, number)->identity = reversed ? ~(uint64_t)number << 32 : number;
    policy->start(&host.run);
    return host;
}

static void host_free(struct host *host)
{
    free(host->run.state);
    free(host->pages);
}

static void give(struct host *host, struct page *page)
{
    memset(&page->policy_page, host->reversed ? 0xa5 : 0x5a, sizeof page->policy_page);
    page->held = true;
    host->held++;
    policy->insert(&host->run, &page->policy_page);
}

static struct page *take(struct host *host, struct policy_page *chosen)
{
    require(chosen, "chose no victim");
    struct page *page = container_of(chosen, struct page, policy_page);

    require(page >= host->pages && page < host->pages + host->page_count && page->held,
            "chose a page that it doesn't hold");
    page->held = false;
    host->held--;
    return page;
}

/* Returns whether it faulted. */
static bool reference(struct host *host, uint32_t number, bool write, uint32_t limit)
{
    struct page *page = page_at(host, number);
    bool fault = !page->held;

    host->run.now++;
    while (fault && host->held >= limit)
        take(host, policy->victim(&host->run))->dirty = false;
    page->referenced = true;
    page->dirty |= write;
    page->next_use = host->run.now + 1 + number % 40;
    if (fault)
        give(host, page);
    else if (policy->reference)
        policy->reference(&host->run, &page->policy_page);
    for (struct policy_page *extra; policy->surplus && (extra = policy->surplus(&host->run));)
        take(host, extra);
    return fault;
}

static uint32_t draw(uint32_t limit)
{
    static uint64_t state = 1;

    state = state * 6364136223846793005ULL + 1;
    return (uint32_t)(state >> 33) % limit;
}

static void act(struct host *host, uint32_t action, uint32_t number, uint32_t limit)
{
    struct page *page = page_at(host, number);

    if (action < 80) {
        reference(host, number, action < 30, limit);
    } else if (action < 90 && page->held) {
        policy->remove(&host->run, &page->policy_page);
        take(host, &page->policy_page);
    } else if (action < 95 && host->held) {
        give(host, take(host, policy->victim(&host->run)));
    } else if (policy->tick) {
        policy->tick(&host->run);
    }

    const struct policy_page *hand = policy->hand ? policy->hand(&host->run) : NULL;
    if (hand)
        asked_about(hand);
}

/* Two instances live through the same events, in a share of the frames that keeps changing. */
static void check_churn(uint32_t frames, uint32_t pages)
{
    struct host one = host_make(frames, pages, false), other = host_make(frames, pages, true);

    for (uint32_t step = 0, limit = 1; step < 20000; step++) {
        uint32_t action = draw(100), number = draw(1 + draw(pages));

        if (step % 500 == 0)
            limit = draw(2) ? frames : 1 + draw(frames < pages ? frames : pages);
        act(&one, action, number, limit);
        act(&other, action, number, limit);
        require(one.held == other.held &&
                    page_at(&one, number)->held == page_at(&other, number)->held,
                "depends on addresses, identities, rubbish or static variables");
    }
    while (one.held)
        take(&one, policy->victim(&one.run));
    host_free(&one);
    host_free(&other);
}

/* Every page but one is locked, and that one is the least attractive: dirty and in use. */
static void check_handing_back(uint32_t frames)
{
    for (uint32_t unlocked = 0; unlocked < frames; unlocked++) {
        struct host host = host_make(frames, frames, false);

        for (uint32_t number = 0; number < 2 * frames; number++)
            reference(&host, number % frames, number == unlocked, frames);
        for (uint32_t tries = 0;; tries++) {
            struct page *page = take(&host, policy->victim(&host.run));

            if (page == page_at(&host, unlocked))
                break;
            require(tries < 20 * frames, "keeps choosing victims that were handed back");
            give(&host, page);
        }
        host_free(&host);
    }
}

static void check_cost(uint32_t frames, bool loop, uint32_t percent_dirty)
{
    uint32_t pages = frames + frames / 2;
    struct host host = host_make(frames, pages, false);
    uint64_t faults = 0;

    questions = 0;
    for (uint32_t step = 0; step < 4 * pages; step++) {
        uint32_t number = loop ? step % pages : draw(pages);

        faults += reference(&host, number, number % 100 < percent_dirty, frames);
        require(questions <= MAX_QUESTIONS * (faults + frames), "a search isn't amortised O(1)");
    }
    host_free(&host);
}

int main(int argc, char **argv)
{
    for (const struct policy *const *each = policies; argc == 2 && *each; each++)
        if (!strcmp((*each)->name, argv[1]))
            policy = *each;
    if (!policy) {
        fprintf(stderr, "usage: conformance POLICY, whose name must be its file's\n");
        return 2;
    }

    require(policy->summary && *policy->summary, "has no summary");
    require(!policy->reference == !(policy->flags & POLICY_EVERY_REFERENCE),
            "reference() and POLICY_EVERY_REFERENCE go together");
    require(!policy->surplus == !(policy->flags & POLICY_VARIABLE),
            "surplus() and POLICY_VARIABLE go together");
    for (uint32_t frames = 1; frames < 100; frames += frames / 2 + 1)
        check_churn(frames, 2 * frames + 1);
    check_churn(131072, 40);
    if (!policy->flags) {
        for (uint32_t frames = 2; frames < 100; frames *= 2)
            check_handing_back(frames);
        for (uint32_t dirty = 0; dirty <= 100; dirty += 50) {
            check_cost(8192, true, dirty);
            check_cost(8192, false, dirty);
        }
    }
    printf("ok %s\n", policy->name);
    return 0;
}
