/*
 * Nodes: `nodes=N` cuts the frames into N runs of equal length, or as nearly equal as can be.
 *
 *     frames=1024 nodes=4     |  0 ... 255  | 256 ... 511 | 512 ... 767 | 768 ... 1023 |
 *                                 node 0        node 1        node 2         node 3
 *
 * Each node is an allotment, so it has its own instance of the replacement policy. The core knows
 * nothing of this, and adds each new page to `global_allotment`. nodes_collect() moves it from
 * there to the node that its frame is in, before any policy is asked for a victim.
 *
 * Nothing here sleeps.
 */
#pragma once

#include "kernel/base/settings.h"
#include "mm/allotment.h"

#define NO_NODE UINT8_MAX

/* What one instruction can need: see mm/progress.h. */
#define NODE_LEAST_FRAMES 6

/* Bit N stands for node N. */
typedef uint16_t node_set;

_Static_assert(MAX_NODES <= 8 * sizeof(node_set), "a set has a bit for every node");

struct node_memory {
    struct allotment allotment;
    uint32_t first, end; /* its frames */
    uint32_t lead;       /* how many more victims it has given than the node that gave fewest */
};

/* Only used if there are several. */
extern struct node_memory nodes[MAX_NODES];

/* For each frame, the node of the latest hinting fault on its page, or NO_NODE: see migrate.c. */
extern uint8_t *last_hint_from;

static inline node_set only_node(uint32_t node)
{
    return (node_set)(1U << node);
}

static inline node_set all_nodes(void)
{
    return (node_set)((1U << settings.nodes) - 1);
}

static inline bool has_node(node_set set, uint32_t node)
{
    return set & only_node(node);
}

/* `node` if it is in the set, or else the next that is, wrapping around. The set isn't empty. */
uint32_t nearest_node(node_set set, uint32_t node);

/* The set's members in turn: its first for a `turn` of 0, and so on, in a cycle. */
uint32_t node_in_turn(node_set set, uint32_t turn);

/* Writes a set as Linux does, such as "0-2,5". Returns the length. */
size_t node_set_format(node_set set, char *text, size_t size);

#define NODE_SET_TEXT 48

static inline uint32_t frame_node(const struct frame *frame)
{
    return settings.nodes > 1 ? frame_number(frame) * settings.nodes / frame_table.count : 0;
}

/* Call at boot, once the frames are counted. False if out of memory. */
bool nodes_init(void);

/* Moves every frame of `global_allotment` to its node's allotment. */
void nodes_collect(void);

/* A spare frame, which is TAKEN, from the nearest node of the set that has one; or NULL. */
struct frame *nodes_take_spare(node_set set, uint32_t node);

/* The same for a victim, as from evict_choose(). */
struct frame *nodes_choose_victim(node_set set, uint32_t node, bool may_write);
