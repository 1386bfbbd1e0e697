/*
 * NUMA: a machine in which each processor has memory of its own. It can reach the other nodes'
 * memory too, but more slowly, so it matters which frame a page gets. The files here decide:
 *
 *     node.c        which frames each node has, and which node gives a victim
 *     affinity.c    on which node a process runs
 *     placement.c   on which node a page is put, at its fault
 *     migrate.c     when a page follows its process to another node
 *     move.c        how a page is moved
 *
 * We have one CPU, which acts as each node's processor in turn. Placement, faults and copies are
 * real. A remote reference is no slower than a local one, though, so its price can only be
 * modelled.
 *
 * With `nodes=1` a process can still set and read its policies, but they have no effect.
 */
#pragma once

#include "lib/abi/numa.h"
#include "mm/fault.h"
#include "mm/numa/node.h"
#include "mm/space.h"

/* A memory policy. It fits in a word, so that a region can keep it as its `placement`. */
union placement {
    struct {
        uint16_t mode; /* MPOL_DEFAULT and so on, plus any MPOL_MODE_FLAGS */
        node_set nodes;
    };
    uint32_t word;
};

/* What each process has. A child inherits the first two, and exec keeps them all. */
struct numa_task {
    node_set cpus;             /* the nodes on which it may run */
    union placement placement; /* for its regions that have none of their own */
    uint32_t node;             /* on which it runs, or ran last */
    uint32_t turn;             /* for interleaving the pages that have no address */
    vaddr_t faulting;          /* the address of its fault, or 0 between faults */
    uint64_t next_scan;        /* in its own running time */
    vaddr_t scan_from;
};

static inline bool numa_is_on(void)
{
    return settings.nodes > 1;
}

/* affinity.c. Nothing in it sleeps. */

/* Gives a new child of the caller its state, and a node. */
void numa_adopt(struct task *child, struct numa_task *state);

/* The scheduler has chosen `current`. Decides as which node's processor the CPU will run it. */
void numa_dispatch(void);

/* Sets the nodes on which a process may run. If it is on another, it leaves at once. */
void numa_set_cpus(struct task *task, node_set cpus);

/* placement.c */

/* Call at boot. Makes the nodes, and takes over the finding of frames. */
void numa_start(void);

static inline uint32_t placement_mode(union placement placement)
{
    return placement.mode & ~MPOL_MODE_FLAGS;
}

/* The policy in force in one of a process's regions, or outside any if that is NULL. */
union placement numa_placement(const struct task *task, const struct region *region);

/* The node that the caller's policy chooses for its page at `address`. */
uint32_t numa_node_for(vaddr_t address);

/* Takes the place of page_fault() when there are several nodes. May sleep. */
enum fault_outcome numa_page_fault(struct trap_frame *trap);

/* migrate.c */

/* Call at each timer tick. Hides some of the running process's pages, if that is due. */
void numa_tick(void);

/* Handles the fault if it is a hinting fault. Doesn't sleep. */
bool numa_hinting_fault(struct trap_frame *trap, vaddr_t address);

/* move.c */

/* As frame_move(), where `to` is on another node. */
void numa_move_frame(struct frame *from, struct frame *to);

/* The node of the page at `address`, large or small; -ENOENT if it is in no frame; or -EFAULT. */
int numa_node_of(struct space *space, vaddr_t address);

/*
 * Moves a page of the task to a node, and evicts another page there if it must. Returns the node,
 * or an error of numa_node_of(), or -EACCES if others map the page and `shared_too` is false, or
 * -ENOMEM. May sleep, so the task is named by its pid. If it has ended, the result is -ESRCH.
 */
int numa_move(uint32_t pid, vaddr_t address, uint32_t node, bool shared_too);

/* The first address in [address, end) whose page is in a frame, or `end`. */
vaddr_t numa_next_page(struct space *space, vaddr_t address, vaddr_t end);
