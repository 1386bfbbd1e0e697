#include "mm/numa/node.h"

#include "kernel/base/event.h"
#include "kernel/base/heap.h"
#include "lib/format.h"
#include "lib/macros.h"
#include "lib/string.h"
#include "mm/evict.h"

struct node_memory nodes[MAX_NODES];
uint8_t *last_hint_from;

/* Sets of nodes */

uint32_t nearest_node(node_set set, uint32_t node)
{
    while (!has_node(set, node))
        node = (node + 1) % settings.nodes;
    return node;
}

uint32_t node_in_turn(node_set set, uint32_t turn)
{
    for (turn %= (uint32_t)__builtin_popcount(set); turn; turn--)
        set &= set - 1; /* removes the lowest member */
    return (uint32_t)__builtin_ctz(set);
}

size_t node_set_format(node_set set, char *text, size_t size)
{
    size_t used = 0;

    *text = '\0';
    for (uint32_t node = 0; node < settings.nodes; node++) {
        uint32_t first = node;

        if (!has_node(set, node))
            continue;
        while (has_node(set, node + 1))
            node++;
        used += format(text + used, size - used, "%s%u", used ? "," : "", first);
        if (node > first)
            used += format(text + used, size - used, "-%u", node);
    }
    return used;
}

/* Their frames */

static uint32_t first_frame_of(uint32_t node)
{
    return (node * frame_table.count + settings.nodes - 1) / settings.nodes;
}

bool nodes_init(void)
{
    if (!(last_hint_from = heap_alloc(frame_table.count)))
        return false;
    memset(last_hint_from, NO_NODE, frame_table.count);
    for (uint32_t number = 0; number < settings.nodes; number++) {
        struct node_memory *node = &nodes[number];

        node->first = first_frame_of(number);
        node->end = first_frame_of(number + 1);
        if (!allotment_init(&node->allotment, global_allotment.policy, node->end - node->first))
            return false;
        node->allotment.limit = node->end - node->first;
        event(EVENT_NODE, number, node->first, node->allotment.limit);
    }
    return true;
}

static void collect(struct frame *frame)
{
    if (frame && frame->allotment == &global_allotment)
        allotment_add(&nodes[frame_node(frame)].allotment, frame);
}

void nodes_collect(void)
{
    collect(global_allotment.newest); /* after a fault, this is the only one */
    for (uint32_t number = 0; global_allotment.count; number++)
        collect(&frame_table.frames[number]);
}

struct frame *nodes_take_spare(node_set set, uint32_t node)
{
    struct frame *frame = NULL;

    for (; set && frames_spare() && !frame; set &= ~only_node(node)) {
        node = nearest_node(set, node);
        frame = frame_take_spare_among(nodes[node].first, nodes[node].end);
    }
    return frame;
}

/*
 * If only the wanted node gave victims, a process could thrash there while the other nodes stayed
 * full of pages that nobody uses. So we count how many times each node has replaced all its frames.
 * When another node is a whole lap behind, it gives the next victim. Linux too reclaims in every
 * node when all are full.
 */

static uint32_t node_with_least_lead(node_set set, uint32_t node)
{
    for (uint32_t other = 0; other < settings.nodes; other++)
        if (has_node(set, other) && nodes[other].lead < nodes[node].lead)
            node = other;
    return node;
}

static bool is_a_lap_ahead(uint32_t node)
{
    return nodes[node].lead == nodes[node].allotment.limit;
}

static void count_victim(uint32_t node)
{
    nodes[node].lead += !is_a_lap_ahead(node);
    if (nodes[node_with_least_lead(all_nodes(), node)].lead)
        for (uint32_t each = 0; each < settings.nodes; each++)
            nodes[each].lead--;
}

struct frame *nodes_choose_victim(node_set set, uint32_t node, bool may_write)
{
    if (is_a_lap_ahead(node))
        node = node_with_least_lead(set, node);
    for (nodes_collect(); set;) {
        node = nearest_node(set, node);

        struct frame *victim = evict_choose(&nodes[node].allotment, may_write);
        if (victim) {
            count_victim(node);
            return victim;
        }
        if (global_allotment.count) /* evict_choose() has let pages out of `unswappable` */
            nodes_collect();
        else
            set &= ~only_node(node);
    }
    return NULL;
}
