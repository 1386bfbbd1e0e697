/* Bringing in a page of the current process that has not faulted. */
#pragma once

#include "mm/prepage/run.h"
#include "mm/region.h"

/* Where a page is. With no frame and no device, it has never been touched and will be zeros. */
struct whereabouts {
    struct frame *frame;  /* if it is in memory */
    struct extent extent; /* if it must be read */
    slot_t slot;          /* if that read is from swap */
};

struct whereabouts page_locate(const struct region *region, vaddr_t address);

/* The allotment that the region's pages join. NULL if they must not be prepaged. */
struct allotment *fetch_allotment(const struct region *region);

/* How many frames that allotment can have at most. */
uint32_t fetch_frames_available(const struct allotment *allotment);

/*
 * Gives the page a frame, and adds it to a run that is to be read. False if the page need not be
 * read, or doesn't fit the run, or if a frame can't be had without waiting in line. Sleeps if a
 * victim must be written.
 */
bool fetch_into_run(struct run *run, const struct region *region, vaddr_t address);

/* Reads any pages, with a new request wherever they are not neighbours on the device. */
struct fetcher {
    uint32_t left; /* how many more pages it may read */
    bool wait;     /* for each request, rather than leave it in the background */
    struct run *run;
};

/* Both may sleep. */
void fetcher_add(struct fetcher *fetcher, const struct region *region, vaddr_t address);
void fetcher_finish(struct fetcher *fetcher);
