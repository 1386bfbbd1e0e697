/* Memory policies and moving pages: Linux's checks and error codes, in front of mm/numa. */
#include "kernel/process/process.h"
#include "kernel/syscall/numa.h"
#include "lib/macros.h"
#include "mm/large/large.h"
#include "mm/numa/numa.h"
#include "mm/usercopy.h"

#define WORD_BITS       32
#define LONGEST_MASK    (PAGE_SIZE * 8)
#define NAMEABLE_NODES  1024 /* as in Debian's Linux; a higher bit is an error */
#define MOVE_FLAGS      (MPOL_MF_MOVE | MPOL_MF_MOVE_ALL)
#define NUMBERING_FLAGS (MPOL_F_STATIC_NODES | MPOL_F_RELATIVE_NODES)

/* Masks and policies */

struct mask {
    bool any;         /* it has a bit set, perhaps for a node that doesn't exist */
    node_set present; /* its nodes that exist */
    node_set wrapped; /* all its nodes, modulo the number that exist */
};

static int read_mask(vaddr_t address, uint32_t bits, struct mask *mask)
{
    *mask = (struct mask){0};
    if (!address || !--bits)
        return 0;
    if (bits > LONGEST_MASK)
        return -EINVAL;
    for (uint32_t first = 0, word; first < bits; first += WORD_BITS) {
        if (copy_from_user(&word, address + first / 8, sizeof word))
            return -EFAULT;
        for (uint32_t node = first; word && node < bits; node++, word >>= 1) {
            if (!(word & 1))
                continue;
            if (node >= NAMEABLE_NODES)
                return -EINVAL;

            uint32_t wrapped = node % settings.nodes;
            mask->any = true;
            mask->wrapped |= only_node(wrapped);
            mask->present |= node < settings.nodes ? only_node(wrapped) : 0;
        }
    }
    return 0;
}

static int write_mask(vaddr_t address, uint32_t bits, uint32_t word)
{
    if (--bits > LONGEST_MASK)
        return -EINVAL;
    for (uint32_t first = 0; first < bits; first += WORD_BITS, word = 0)
        if (copy_to_user(address + first / 8, &word, sizeof word))
            return -EFAULT;
    return 0;
}

static bool is_valid_mode(uint32_t mode)
{
    uint32_t plain = mode & ~MPOL_MODE_FLAGS;

    return plain < MPOL_MAX && (mode & NUMBERING_FLAGS) != NUMBERING_FLAGS &&
           (!(mode & MPOL_F_NUMA_BALANCING) || plain == MPOL_BIND);
}

static int make_placement(uint32_t mode, struct mask mask, union placement *placement)
{
    uint32_t plain = mode & ~MPOL_MODE_FLAGS;
    node_set set = mode & MPOL_F_RELATIVE_NODES ? mask.wrapped : mask.present;

    placement->word = 0;
    if (plain == MPOL_DEFAULT)
        return mask.any ? -EINVAL : 0;
    if (plain == MPOL_LOCAL || (plain == MPOL_PREFERRED && !mask.any)) {
        placement->mode = MPOL_LOCAL;
        return mask.any || mode != plain ? -EINVAL : 0;
    }
    if (!set)
        return -EINVAL;
    placement->mode = (uint16_t)mode;
    placement->nodes = plain == MPOL_PREFERRED ? only_node(nearest_node(set, 0)) : set;
    return 0;
}

int sys_set_mempolicy(uint32_t mode, vaddr_t mask, uint32_t bits)
{
    struct mask named;
    union placement placement;
    int error = is_valid_mode(mode) ? read_mask(mask, bits, &named) : -EINVAL;

    if (error || (error = make_placement(mode, named, &placement)))
        return error;
    current->numa->placement = placement;
    current->numa->turn = 0;
    return 0;
}

/* Faults the page in if need be. */
static int node_after_touch(vaddr_t address)
{
    int node;
    char byte;

    do
        node = copy_from_user(&byte, address, 1) ? -EFAULT : numa_node_of(current->space, address);
    while (node == -ENOENT);
    return node;
}

/* Returns the number that get_mempolicy stores as the mode, or a negative errno. */
static int look_up_policy(vaddr_t address, uint32_t flags, node_set *set)
{
    union placement placement = current->numa->placement;

    if (flags & MPOL_F_MEMS_ALLOWED) {
        *set = all_nodes();
        return flags == MPOL_F_MEMS_ALLOWED ? MPOL_DEFAULT : -EINVAL;
    }
    if (flags & ~(MPOL_F_NODE | MPOL_F_ADDR) || (address && !(flags & MPOL_F_ADDR)))
        return -EINVAL;
    if (flags & MPOL_F_ADDR) {
        const struct region *region = region_find(&current->space->regions, address);

        if (!region)
            return -EFAULT;
        placement.word = region->placement;
    }
    *set = placement.nodes;
    if (!(flags & MPOL_F_NODE))
        return placement.mode;
    if (flags & MPOL_F_ADDR)
        return node_after_touch(address);
    return placement_mode(placement) == MPOL_INTERLEAVE
               ? (int)node_in_turn(placement.nodes, current->numa->turn)
               : -EINVAL;
}

int sys_get_mempolicy(vaddr_t mode, vaddr_t mask, uint32_t bits, vaddr_t address, uint32_t flags)
{
    node_set set = 0;
    int answer = mask && bits < settings.nodes ? -EINVAL : look_up_policy(address, flags, &set);

    if (answer < 0)
        return answer;
    if (mode && copy_to_user(mode, &answer, sizeof answer))
        return -EFAULT;
    return mask ? write_mask(mask, bits, set) : 0;
}

/* mbind */

/* The first page in [address, end) that is on none of these nodes, or `end`. */
static vaddr_t next_misplaced(struct space *space, vaddr_t address, vaddr_t end, node_set set)
{
    while ((address = numa_next_page(space, address, end)) < end &&
           has_node(set, (uint32_t)numa_node_of(space, address)))
        address += PAGE_SIZE;
    return address;
}

static int bind_regions(vaddr_t start, vaddr_t end, union placement placement)
{
    struct space *space = current->space;

    if (large_would_split(space, start, end))
        return -EINVAL;
    if (!regions_isolate(&space->regions, start, end))
        return -ENOMEM;
    for_each_region_in (region, space, start, end)
        region->placement = placement.word;
    regions_merge(&space->regions, start, end);
    return 0;
}

/* Returns false if a node had no room for a page. */
static bool move_misplaced(vaddr_t address, vaddr_t end, node_set set, bool shared_too)
{
    bool all = true;

    for (; (address = next_misplaced(current->space, address, end, set)) < end && !current->killed;
         address += PAGE_SIZE) {
        all &= numa_move(current->pid, address, numa_node_for(address), shared_too) != -ENOMEM;
        sched_breathe();
    }
    return all;
}

int sys_mbind(vaddr_t start, uint32_t size, uint32_t mode, vaddr_t mask, uint32_t bits,
              uint32_t flags)
{
    const struct region_list *regions = &current->space->regions;
    vaddr_t end = start + page_up(size);
    struct mask named;
    union placement placement;
    int error = is_valid_mode(mode) ? read_mask(mask, bits, &named) : -EINVAL;

    if (error)
        return error;
    if (flags & ~(MPOL_MF_STRICT | MOVE_FLAGS) || start % PAGE_SIZE || end < start)
        return -EINVAL;
    if (start == end || (error = make_placement(mode, named, &placement)))
        return error;
    if (placement.word ? !regions_cover(regions, start, end)
                       : !regions_overlap(regions, start, end))
        return -EFAULT;

    bool strict = placement.word && flags & MPOL_MF_STRICT;
    node_set right = mode & MPOL_F_RELATIVE_NODES ? named.wrapped : named.present;
    if (strict && !(flags & MOVE_FLAGS) && next_misplaced(current->space, start, end, right) < end)
        return -EIO;
    if ((error = bind_regions(start, end, placement)) || !(flags & MOVE_FLAGS))
        return error;
    return !move_misplaced(start, end, right, flags & MPOL_MF_MOVE_ALL) && strict ? -EIO : 0;
}

/* Moving another process's pages. It can end while we sleep, so we find it again each time. */

static struct space *space_of(uint32_t pid)
{
    const struct process *process = process_find(pid);

    return process ? process->task.space : NULL;
}

static int check_process(uint32_t pid)
{
    return !process_find(pid) ? -ESRCH : !space_of(pid) ? -EINVAL : 0;
}

int sys_move_pages(uint32_t pid, uint32_t count, vaddr_t pages, vaddr_t targets, vaddr_t results,
                   uint32_t flags)
{
    int error = flags & ~MOVE_FLAGS ? -EINVAL : check_process(pid);

    pid = pid ? pid : current->pid;
    for (uint32_t i = 0; !error && i < count && !current->killed; i++) {
        uint32_t offset = i * sizeof(uint32_t), address, node = 0;

        if (copy_from_user(&address, pages + offset, sizeof address) ||
            (targets && copy_from_user(&node, targets + offset, sizeof node)))
            return -EFAULT;
        if (node >= settings.nodes)
            return -ENODEV;
        if (!space_of(pid))
            return -ESRCH;

        int result = targets ? numa_move(pid, address, node, flags & MPOL_MF_MOVE_ALL)
                             : numa_node_of(space_of(pid), address);
        if (result == -ENOMEM || result == -ESRCH)
            return result;
        error = copy_to_user(results + offset, &result, sizeof result);
        sched_breathe();
    }
    return error;
}

/* The first node of `from` goes to the first of `to`, the second to the second, and so on. */
static uint32_t counterpart(uint32_t node, node_set from, node_set to)
{
    if (__builtin_popcount(from) != __builtin_popcount(to) && has_node(to, node))
        return node;
    return node_in_turn(to, (uint32_t)__builtin_popcount(from & (only_node(node) - 1)));
}

/* Returns how many pages could not be moved. */
int sys_migrate_pages(uint32_t pid, uint32_t bits, vaddr_t from_mask, vaddr_t to_mask)
{
    struct mask from, to;
    int error, failures = 0;

    if ((error = read_mask(from_mask, bits, &from)) || (error = read_mask(to_mask, bits, &to)) ||
        (error = check_process(pid)))
        return error;
    if (!to.present)
        return -EINVAL;
    pid = pid ? pid : current->pid;
    for (vaddr_t address = 0; space_of(pid) && !current->killed; sched_breathe()) {
        struct space *space = space_of(pid);

        address = next_misplaced(space, address, USER_END, (node_set)~from.present);
        if (address == USER_END)
            break;

        uint32_t node = (uint32_t)numa_node_of(space, address);
        uint32_t size = large_holds(space, address) ? LARGE_PAGE_SIZE : PAGE_SIZE;
        failures += numa_move(pid, address, counterpart(node, from.present, to.present), true) < 0;
        address += size;
    }
    return failures;
}
