/*
 * An AVL tree, ordered by address. Each node also summarises its subtree: the lowest and highest
 * address in it, and the largest gap between two of its regions. A search for a gap skips every
 * subtree whose gaps are all too small.
 */
#include "mm/region_tree.h"

#include "kernel/base/log.h"
#include "lib/macros.h"

/* NOLINTBEGIN(misc-no-recursion): the depth is the tree's height, which is at most 23. */

enum side {
    LOWER,
    HIGHER
};

static int height(const struct region *node)
{
    return node ? node->tree.height : 0;
}

static struct region *summarise(struct region *node)
{
    struct region_node *tree = &node->tree;
    const struct region *lower = tree->child[LOWER], *higher = tree->child[HIGHER];
    uint32_t below = lower ? MAX(lower->tree.largest_gap, node->start - lower->tree.highest) : 0;
    uint32_t above = higher ? MAX(higher->tree.largest_gap, higher->tree.lowest - node->end) : 0;

    tree->height = 1 + MAX(height(lower), height(higher));
    tree->lowest = lower ? lower->tree.lowest : node->start;
    tree->highest = higher ? higher->tree.highest : node->end;
    tree->largest_gap = MAX(below, above);
    return node;
}

/* Lifts the child on one side into the node's place. */
static struct region *rotate(struct region *node, enum side side)
{
    struct region *child = node->tree.child[side];

    node->tree.child[side] = child->tree.child[!side];
    child->tree.child[!side] = summarise(node);
    return summarise(child);
}

static struct region *balance(struct region *node)
{
    int lean = height(node->tree.child[HIGHER]) - height(node->tree.child[LOWER]);

    if (lean >= -1 && lean <= 1)
        return summarise(node);

    enum side tall = lean > 0 ? HIGHER : LOWER;
    struct region *child = node->tree.child[tall];
    ASSERT(child); /* the taller side is not empty */
    if (height(child->tree.child[!tall]) > height(child->tree.child[tall]))
        node->tree.child[tall] = rotate(child, !tall);
    return rotate(node, tall);
}

static struct region **child_towards(struct region *node, const struct region *region)
{
    return &node->tree.child[region->start > node->start ? HIGHER : LOWER];
}

struct region *tree_insert(struct region *root, struct region *region)
{
    if (!root) {
        region->tree.child[LOWER] = region->tree.child[HIGHER] = NULL;
        return summarise(region);
    }

    struct region **child = child_towards(root, region);
    *child = tree_insert(*child, region);
    return balance(root);
}

struct region *tree_remove(struct region *root, const struct region *region)
{
    if (root != region) {
        struct region **child = child_towards(root, region);

        *child = tree_remove(*child, region);
        return balance(root);
    }

    /* The next higher region takes the removed one's place. */
    struct region *next = root->tree.child[HIGHER];
    if (!next)
        return root->tree.child[LOWER];
    while (next->tree.child[LOWER])
        next = next->tree.child[LOWER];
    next->tree.child[HIGHER] = tree_remove(root->tree.child[HIGHER], next);
    next->tree.child[LOWER] = root->tree.child[LOWER];
    return balance(next);
}

struct region *tree_refresh(struct region *root, const struct region *region)
{
    if (root != region)
        tree_refresh(*child_towards(root, region), region);
    return summarise(root);
}

vaddr_t tree_find_gap(const struct region *root, vaddr_t low, vaddr_t high, uint32_t size)
{
    if (high < low || high - low < size)
        return 0;
    if (!root)
        return high - size;

    const struct region_node *tree = &root->tree;
    if (tree->largest_gap < size && tree->lowest - low < size && tree->highest > high - size)
        return 0;

    vaddr_t found = tree_find_gap(tree->child[HIGHER], root->end, high, size);
    return found ? found : tree_find_gap(tree->child[LOWER], low, MIN(high, root->start), size);
}

/* NOLINTEND(misc-no-recursion) */
