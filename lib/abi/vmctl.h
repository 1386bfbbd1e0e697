/*
 * vmctl, the one system call that Linux doesn't have:
 *
 *     long syscall(SYS_vmctl, operation, a, b, buffer, size)
 *
 * It returns zero or a count, or a negative errno. Operations keep their numbers. A structure
 * returned singly only grows at its end, and the kernel fills as much of it as `size` allows;
 * one returned in arrays never changes. A pid of 0 means the caller. Times are nanoseconds.
 */
#pragma once

#include "events.h"

#include <stdint.h>

#define SYS_vmctl 0x766d /* "vm": far from any number that Linux may come to use */

enum vmctl_operation {
    VMCTL_STATS = 0,   /* fills a vm_stats */
    VMCTL_PROCESS = 1, /* fills a vm_process for the lowest pid >= a (0: the caller); ESRCH */
    VMCTL_REGION = 2,  /* fills a vm_region for pid a's first region that ends above b; ENOENT */
    VMCTL_PAGES = 3,   /* fills vm_pages for pid a from address b up; returns how many */
    VMCTL_FRAMES = 4,  /* fills vm_frames from frame a up; returns how many */
    VMCTL_OPTION = 5,  /* fills a vm_option for option number a; ENOENT past the last */
    VMCTL_SET = 6,     /* a is a "key=value" string; on EINVAL the buffer says what is wrong */
    VMCTL_AUDIT = 7,   /* cross-checks the memory system, prints each problem, returns how many */
    VMCTL_EXPLAIN = 8, /* narrates faults, from the next exec and in children; with a, obeys `>` */
    VMCTL_PROTECT = 9, /* until exec: never suspended, paged first, and killed last for memory */
    VMCTL_AGE = 10,    /* clears the reference bit of the caller's page at address a */
    VMCTL_CLEAN = 11,  /* writes out the caller's page at address a if dirty, leaving it mapped */
    VMCTL_POLICY = 12, /* fills a vm_policy for policy number a; ENOENT past the last */
    VMCTL_WATCH = 13,  /* starts the experiment that the vm_watch in the buffer describes */
    VMCTL_STEP = 14,   /* ends a reference to the watched region: see struct vm_step */
    VMCTL_DECISION = 15,   /* fills a vm_decision for the a-th latest, from 0; ENOENT */
    VMCTL_OWN_POLICY = 16, /* does what the vm_own_policy in the buffer asks */
};

#define VM_NONE       0xffffffffU /* no frame, page or slot */
#define VM_NAME_SIZE  16
#define VM_MAX_EVENTS 64

struct vm_stats {
    uint64_t events[VM_MAX_EVENTS]; /* how many of each enum event_kind */
    uint64_t elapsed_ns;
    uint64_t idle_ns;   /* the CPU had nothing to run */
    uint64_t device_ns; /* the swap device was serving a request */
    uint64_t stall_ns;  /* processes waited for paging, summed over them */
    uint32_t frames, frames_free, frames_pooled, frames_locked, frames_peak;
    uint32_t hand; /* the frame under the global policy's hand, or VM_NONE */
    uint32_t slots, slots_used;
    uint32_t processes; /* alive, not counting the kernel's own */
    uint32_t active;    /* the degree of multiprogramming: admitted and not long asleep */
    uint32_t suspended;
    uint32_t working_sets;             /* of the active processes, in pages */
    uint32_t kernel_used, kernel_free; /* the kernel's heap, in bytes */
};

enum vm_state {
    VM_RUNNING,
    VM_READY,
    VM_SLEEPING,
    VM_PAGING, /* waiting for a page or a frame */
    VM_SUSPENDED,
    VM_ZOMBIE,
};

struct vm_process {
    uint64_t cpu_ns, stall_ns, suspended_ns;
    uint64_t faults, page_ins, page_outs; /* transfers count for the process that started them */
    uint32_t pid, parent;
    char name[VM_NAME_SIZE];
    uint32_t state;  /* enum vm_state */
    uint32_t kernel; /* 1 for a kernel daemon */
    int32_t nice;
    uint32_t size, resident, swapped, working_set; /* pages */
    uint32_t allotted;                             /* frames, or VM_NONE under global replacement */
    uint32_t fault_rate; /* recent faults per second of its running time */
    uint32_t suspensions;
    uint32_t tables;      /* page tables, of 4 KiB each */
    uint32_t large_pages; /* 4 MiB pages that it maps; they are not part of `resident` */
    uint32_t node;        /* the NUMA node that it runs on, or ran on last */
};

enum vm_region_flag {
    VM_REGION_SHARED = 1,
    VM_REGION_LOCKED = 2,
    VM_REGION_STACK = 4,
    VM_REGION_HEAP = 8,
    VM_REGION_WATCHED = 16,
    VM_REGION_LARGE = 32,  /* made of 4 MiB pages, by MAP_HUGETLB */
    VM_REGION_RANDOM = 64, /* by madvise */
    VM_REGION_SEQUENTIAL = 128,
};

struct vm_region {
    uint32_t start, end;
    uint32_t protection; /* PROT_ bits */
    uint32_t flags;      /* enum vm_region_flag */
    uint32_t offset;     /* into the file, in pages */
    char file[64];       /* empty for anonymous memory */
    char policy[32];     /* its own, or empty */
    uint32_t frames;     /* for that policy, which other regions may share with it */
};

enum vm_page_flag {
    VM_PAGE_RESIDENT = 1, /* mapped to a frame */
    VM_PAGE_SWAPPED = 2,  /* neither: the next touch zero-fills it or finds it in its file */
    VM_PAGE_REFERENCED = 4,
    VM_PAGE_DIRTY = 8,
    VM_PAGE_WRITABLE = 16, /* in the PTE; a copy-on-write page isn't */
    VM_PAGE_SHARED = 32,   /* its frame or slot has other users */
    VM_PAGE_LOCKED = 64,
    VM_PAGE_BUSY = 128,  /* in transit */
    VM_PAGE_FILE = 256,  /* the frame holds a file's page */
    VM_PAGE_LARGE = 512, /* part of a 4 MiB page: `frame` is a large frame, and `pte` the PDE */
};

struct vm_page {
    uint32_t flags; /* enum vm_page_flag */
    uint32_t frame, slot;
    uint32_t pte; /* as the MMU sees it */
};

/* Free if `flags` is 0. Resident with no `mappings`: in the pool, or in transit. */
struct vm_frame {
    uint32_t flags; /* enum vm_page_flag */
    uint32_t owner; /* the pid of its first mapping, or 0 */
    uint32_t page;  /* in the owner's address space, or VM_NONE */
    uint32_t mappings;
};

struct vm_option {
    char key[24], value[24];
    char choices[160]; /* such as "16 or more" */
    char summary[96];
    uint32_t boot_only;
};

struct vm_policy {
    char name[32], summary[128];
    uint32_t flags; /* enum policy_flag */
};

/*
 * A watched region gets its own policy and exactly `frames` frames. It must be private anonymous
 * memory. Its pages start out evicted.
 */
struct vm_watch {
    uint64_t window;
    uint32_t start, pages;
    uint32_t frames, tick, seed;
    char policy[32];
};

/*
 * The program makes one access to the watched region, then calls VMCTL_STEP, where (a, b) are
 * the low and high words of the number of that page's next reference, all ones for never. The
 * buffer gets a vm_step, whose `frame` has as many entries as `size` allows.
 */
struct vm_step {
    uint32_t faults, writebacks, traps; /* so far; traps are the extra ones, on hits */
    uint32_t resident;
    uint32_t hand;   /* an index into `frame`, or VM_NONE */
    uint32_t victim; /* the page that made room for this one, or VM_NONE */
    struct vm_step_frame {
        uint32_t page;  /* counted from the region's start, or VM_NONE */
        uint32_t flags; /* VM_PAGE_REFERENCED, VM_PAGE_DIRTY */
    } frame[];
};

/*
 * Gives a range `frames` frames of its own, and a policy that replaces its pages within them. With
 * `start` and `pages` both 0 it is the whole program: later regions too, across exec, and each
 * forked child gets as many frames. With `frames` 0, the range gives its frames back. `window` is
 * for ws, pff and wsclock, and 0 means 100. docs/own-policy.md lists the errors.
 */
struct vm_own_policy {
    uint64_t window;
    uint32_t start, pages;
    uint32_t frames, seed;
    char policy[32];
};

/* Something that load control did, such as "suspend 7: working sets 610 > 512 frames". */
struct vm_decision {
    uint64_t time_ns;
    char text[72];
};
