/*
 * The replacement-policy interface.
 *
 * A policy is one freestanding file, mm/policy/NAME.c, that defines `const struct policy
 * policy_NAME` (a '-' in the name becomes '_'). It hears which pages are resident and names
 * victims. It does no I/O, never sleeps and sees no PTE, process or device, so the same file runs
 * under two hosts: the kernel and the simulator. Several instances may run at once, so it keeps
 * everything in its state and its pages, never in static variables.
 *
 * For one reference, a host does this:
 *
 *     now += 1
 *     on a miss:  if no frame is free, victim(); load the page
 *     the access happens, which sets the page's reference bit, and its dirty bit if it writes
 *     on a miss:  insert(page)          on a hit:  reference(page)
 *     if now is a multiple of the tick period, tick()
 *     while surplus() names a page, evict it
 *
 * System-wide, the kernel can't see hits. It runs only policies with no POLICY_ flag, counts time
 * in milliseconds, and calls insert() for a page just before the next page needs a frame.
 */
#pragma once

#include "lib/list.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* A resident page. Both fields are the policy's own, and hold rubbish when insert() gets them. */
struct policy_page {
    struct list link;
    union {
        uint32_t word[2];
        uint64_t time;
    };
};

/* One running instance of a policy. The host sets these fields; the policy only reads them. */
struct policy_run {
    void *state;     /* state_size(frames) bytes, zeroed before start() */
    uint32_t frames; /* the most pages that can be resident at once; there may be fewer */
    uint32_t seed;   /* for a policy that draws lots */
    uint64_t window; /* delta or tau, in the unit of `now` */
    uint64_t now;    /* the number of the current reference, from 1 */
};

enum policy_flag {
    POLICY_EVERY_REFERENCE = 1, /* needs reference() */
    POLICY_FUTURE = 2,          /* needs page_next_use() */
    POLICY_VARIABLE = 4,        /* decides how many frames to hold, through surplus() */
};

struct policy {
    const char *name;    /* the file's name */
    const char *summary; /* one line of help */
    unsigned flags;

    /* The bytes of state needed to manage up to `frames` pages. */
    size_t (*state_size)(uint32_t frames);

    /* Prepares the state for an empty memory. */
    void (*start)(struct policy_run *run);

    /* `page` is resident and has been accessed. Also returns a victim that couldn't be evicted. */
    void (*insert)(struct policy_run *run, struct policy_page *page);

    /* `page` leaves without having been chosen: its process unmapped it, say. */
    void (*remove)(struct policy_run *run, struct policy_page *page);

    /* Chooses a page, forgets it and returns it. Called only when the policy holds a page. */
    struct policy_page *(*victim)(struct policy_run *run);

    /* The rest are optional. */

    /* A resident page was referenced. */
    void (*reference)(struct policy_run *run, struct policy_page *page);

    /* The periodic clock interrupt. May take time proportional to the resident pages. */
    void (*tick)(struct policy_run *run);

    /* Forgets and returns a page that should go although nobody needs its frame, or NULL. */
    struct policy_page *(*surplus)(struct policy_run *run);

    /* For display: the page that the next search looks at first, or NULL. Changes nothing. */
    struct policy_page *(*hand)(const struct policy_run *run);

    /* For display: the state that picks the victim. See mm/policy/view.h. */
    const struct policy_view *view;
};

/* What a host tells a policy about a page, from insert() until the call that gives it up ends. */

#define POLICY_NEVER UINT64_MAX

bool page_referenced(const struct policy_page *page);
bool page_dirty(const struct policy_page *page);

/* Clears the reference bit, and returns what it was. */
bool page_clear_referenced(struct policy_page *page);

/* Names the page across evictions. Hosts number pages differently: rely only on equality. */
uint64_t page_identity(const struct policy_page *page);

/* The value of `now` at the page's next reference, or POLICY_NEVER. Needs POLICY_FUTURE. */
uint64_t page_next_use(const struct policy_page *page);

/*
 * Prints one line, for finding a mistake; the host adds the line's end. The pattern is that of
 * lib/format.h. The simulator writes the line to standard error, and the kernel to its log.
 */
void policy_print(const char *pattern, ...) __attribute__((format(printf, 1, 2)));

/* Every policy in mm/policy/, in order of name and ending in NULL. The build makes this list. */
extern const struct policy *const policies[];
