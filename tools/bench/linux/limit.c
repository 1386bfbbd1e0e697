/*
 * limit FRAMES: Linux's counterpart of frames=N.
 *
 * A memory cgroup would make each of Linux's faults dearer, so the spare memory is locked away
 * instead. How much is spare depends on Linux's reserves, so it is found by trial: a probe cycles
 * through more pages than fit, and the lock grows or shrinks until the probe keeps FRAMES of them
 * resident on average. That average is printed as a line of JSON, and a child stays behind to hold
 * the lock.
 */
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/sysinfo.h>
#include <unistd.h>

#define PAGE_SIZE    4096
#define PROBE_FACTOR 2   /* the probe's size, in limits */
#define MARGIN       768 /* pages left free at first, so that we approach from the safe side */
#define LOOK_EVERY   61  /* touches; prime, so as not to keep step with Linux's batches */
#define MAX_TRIALS   20

static _Noreturn void fail(const char *what)
{
    perror(what);
    exit(1);
}

static char *map_pages(long count)
{
    char *pages = mmap(NULL, count * PAGE_SIZE, PROT_READ | PROT_WRITE,
                       MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);

    if (pages == MAP_FAILED)
        fail("limit: mmap");
    return pages;
}

static long count_resident(char *pages, long count)
{
    unsigned char *resident = malloc(count);
    long sum = 0;

    if (!resident || mincore(pages, count * PAGE_SIZE, resident))
        fail("limit: mincore");
    for (long i = 0; i < count; i++)
        sum += resident[i] & 1;
    free(resident);
    return sum;
}

/* The first cycle only fills memory. */
static long mean_resident(long count)
{
    char *pages = map_pages(count);
    long sum = 0, looks = 0;

    for (long touch = 0; touch < 2 * count || !looks; touch++) {
        ((volatile char *)pages)[touch % count * PAGE_SIZE] = 1;
        if (touch >= count && touch % LOOK_EVERY == 0) {
            sum += count_resident(pages, count);
            looks++;
        }
    }
    munmap(pages, count * PAGE_SIZE);
    return sum / looks;
}

/* Locks so many more pages, or gives some back if `change` is negative. */
static void lock_more(long change)
{
    static char *balloon;
    static long locked;

    if (!balloon)
        balloon = map_pages(get_phys_pages());
    if (change < -locked)
        change = -locked;

    char *start = balloon + (change < 0 ? locked + change : locked) * PAGE_SIZE;
    size_t size = labs(change) * PAGE_SIZE;
    if (change < 0 ? munlock(start, size) || madvise(start, size, MADV_DONTNEED)
                   : mlock(start, size))
        fail("limit: mlock");
    locked += change;
}

static long leave_frames(long frames)
{
    lock_more(get_avphys_pages() - frames - MARGIN);
    for (int trial = 0; trial < MAX_TRIALS; trial++) {
        long resident = mean_resident(PROBE_FACTOR * frames + MARGIN), excess = resident - frames;

        if (labs(excess) <= frames / 50)
            return resident;
        lock_more(excess - excess / 4);
    }
    fprintf(stderr, "limit: Linux does not settle at %ld resident pages\n", frames);
    exit(1);
}

int main(int argc, char **argv)
{
    long frames = argc == 2 ? strtol(argv[1], NULL, 10) : 0;
    int settled[2];
    char byte = 0;

    if (frames <= 0) {
        fputs("usage: limit FRAMES\n", stderr);
        return 2;
    }
    if (pipe(settled))
        fail("limit: pipe");
    if (fork() != 0) {
        close(settled[1]);
        return read(settled[0], &byte, 1) != 1;
    }
    dprintf(STDOUT_FILENO, "{\"resident\": %ld}\n", leave_frames(frames));
    if (write(settled[1], &byte, 1) != 1)
        fail("limit: write");
    pause();
}
