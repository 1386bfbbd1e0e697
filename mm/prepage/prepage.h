/*
 * Prepaging. A disk spends most of a request's time on the seek, so it costs little more to move a
 * run of neighbouring pages than to move one. With prepage=N, a request moves up to N more pages:
 *
 *     slots.c    Neighbouring pages get neighbouring swap slots.
 *     write.c    When a page is written, its dirty neighbours are written with it.
 *     read.c     When a page is read, its neighbours are read with it, as a guess.
 *     process.c  A suspended process goes out as one run, and its working set comes back as one.
 *     run.c      The request that moves a run.
 *
 * A prepaged page gets a frame, but is not mapped. Its first use is a page fault that needs no I/O,
 * and so we know exactly which guesses were right. Linux does the same.
 */
#pragma once

#include "kernel/base/settings.h"
#include "mm/pagetable.h"

/* Bits of a frame's `flags`. Like the others, they are cleared when the frame loses its page. */
enum prepaged_flag {
    FRAME_PREPAGED = 0x100,  /* its page came in a run, so it may be in an allotment but unmapped */
    FRAME_UNTOUCHED = 0x200, /* it is a guess, and no process has asked for the page yet */
};

/* What is kept for each process. */
struct prepaging {
    vaddr_t address;   /* of its latest fault */
    uint32_t credit;   /* how many pages we may guess for it: see read.c */
    uint32_t refusals; /* reads that have gone without a guess, for lack of credit */
    slot_t first, end; /* the slots that it went out to when it was last suspended */
};

/* How many requests have moved the pages that these counters of events have counted. */
uint64_t prepage_count_requests(const uint64_t *events);

/* Switches prepaging on or off, as `settings` says. */
void prepage_configure(void);

void prepage_init_task(struct task *task, struct prepaging *prepaging);

/* If prepaging is on, call this just before the current process faults on `address`. */
void prepage_note_fault(vaddr_t address);

/* MADV_WILLNEED. Starts to read a range of the current process. Waits only for victims' writes. */
void prepage_will_need(vaddr_t start, vaddr_t end);

/* The last two do nothing while prepaging is off. The test says if a page is in the working set. */
typedef bool page_test(const pte_t *pte);

/* Unmaps a task's own swappable pages, and starts one request that writes them. Doesn't sleep. */
void prepage_swap_out(struct task *task, page_test *in_working_set);

/* Reads up to `most` pages of the current process's working set, and waits for them. */
void prepage_swap_in(page_test *in_working_set, uint32_t most);
