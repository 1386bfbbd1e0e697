/*
 * Running a region's own policy.
 *
 * Clock and its relatives need only the accessed bits, so a hit costs nothing. LRU, MRU, LFU and
 * MFU must hear of every reference, and the MMU reports none. For them we hide the region's pages
 * (see mm/pagetable.h), except those of the latest instruction. A reference to any other page
 * traps:
 *
 *     references    a  a  a  b  b  a  c
 *     traps         a        b     a  c
 *
 * So the policy gets the textbook's reference string, in which immediate repeats count once. If an
 * instruction uses several of the region's pages, they all stay visible until the next trap, and
 * the order of further references among them is not seen.
 */
#include "mm/own_policy/replace.h"

#include "drivers/x86.h"
#include "kernel/base/event.h"
#include "lib/macros.h"
#include "lib/string.h"
#include "mm/evict.h"
#include "mm/pagetable.h"

/* The current process's entry for a page, if the page is in one of the policy's frames. */
static pte_t *entry_in(const struct own_policy *own, vaddr_t address)
{
    pte_t *pte = directory_find(current->space, address);

    return pte && pte_frame(pte) && pte_frame(pte)->allotment == &own->allotment ? pte : NULL;
}

/* Choosing a victim */

static bool instruction_uses(const struct own_policy *own, const struct frame *frame)
{
    for (uint32_t i = 0; i < own->latest.page_count; i++) {
        const pte_t *pte = directory_find(own->allotment.space, own->latest.pages[i]);

        if (pte && pte_frame(pte) == frame)
            return true;
    }
    return false;
}

/* The policy's first choice that the instruction doesn't need, or NULL. MRU would take its code. */
static struct frame *choose_unneeded(struct own_policy *own, bool may_write)
{
    struct frame *needed[PAGES_PER_INSTRUCTION], *victim;
    uint32_t count = 0;

    while ((victim = evict_choose(&own->allotment, may_write)) && instruction_uses(own, victim))
        needed[count++] = victim;
    for (uint32_t i = 0; i < count; i++)
        allotment_add(&own->allotment, needed[i]);
    return victim;
}

/*
 * With too few frames, the instruction must give up one of its pages to get another, and it faults
 * round and round. At last mm/progress.h protects its pages. Then there is no victim here, and the
 * region borrows frames until the instruction has finished.
 */
struct frame *own_policy_find_frame(struct allotment *allotment, bool may_write)
{
    struct frame *victim = NULL;

    if (allotment->count >= allotment->limit) {
        victim = choose_unneeded(own_policy_of(allotment), may_write);
        if (!victim)
            victim = evict_choose(allotment, may_write);
    }
    return victim ? victim : global_allotment.find_frame(&global_allotment, may_write);
}

/* A page that was in memory already joins without a victim, and borrowed frames must go back. */
static void shrink_to_limit(struct own_policy *own)
{
    while (own->allotment.count > own->allotment.limit) {
        struct frame *victim = choose_unneeded(own, true);

        if (!victim || !evict(victim))
            return;
        frame_free(victim);
    }
}

/* A variable-allocation policy, such as ws, gives up pages before it has used all its frames. */
static void release_surplus(struct own_policy *own)
{
    for (struct frame *frame; (frame = allotment_surplus(&own->allotment));) {
        if (instruction_uses(own, frame) || !evict_prepare(frame, true)) {
            allotment_add(&own->allotment, frame);
            return;
        }
        if (evict(frame))
            frame_free(frame);
    }
}

/* Following the references */

/* A page that has just come in is `newest`, and the policy gets insert() instead of reference(). */
static void tell_policy(struct own_policy *own, struct frame *frame)
{
    struct allotment *allotment = &own->allotment;
    bool is_new = frame == allotment->newest;

    allotment->run.now++;
    frame->flags |= FRAME_REFERENCED;
    allotment_catch_up(allotment);
    if (!is_new && allotment->policy->reference)
        allotment->policy->reference(&allotment->run, &frame->policy);
}

static void hide(const struct own_policy *own, vaddr_t address)
{
    pte_t *pte = entry_in(own, address);

    if (pte && sees_every_reference(own))
        pte_change(pte, PTE_PRESENT, 0);
}

static void note_page(struct own_policy *own, vaddr_t page)
{
    struct instruction *latest = &own->latest;

    for (uint32_t i = 0; i < latest->page_count; i++)
        if (latest->pages[i] == page)
            return;
    if (latest->page_count == COUNT_OF(latest->pages)) { /* only if the registers misled us */
        hide(own, latest->pages[0]);
        memmove(latest->pages, latest->pages + 1, --latest->page_count * sizeof *latest->pages);
    }
    latest->pages[latest->page_count++] = page;
}

/* The instruction has been fetched, so its code is in use. Hiding that would only cost a trap. */
static void begin_instruction(struct own_policy *own, vaddr_t code)
{
    const pte_t *pte = code < USER_END ? entry_in(own, code) : NULL;

    for (uint32_t i = 0; i < own->latest.page_count; i++)
        if (own->latest.pages[i] != code)
            hide(own, own->latest.pages[i]);
    own->latest.page_count = 0;
    if (pte && pte_has(pte, PTE_PRESENT)) {
        note_page(own, code);
        if (sees_every_reference(own))
            tell_policy(own, pte_frame(pte));
    }
}

/* A region that is new since the whole program got its policy joins at its first fault. */
static struct own_policy *policy_at(vaddr_t address, bool may_merge)
{
    struct region *region = space_region(current->space, address);

    if (!region || region->allotment)
        return region ? own_policy_of(region->allotment) : NULL;

    struct own_policy *own = own_policy_for_whole(current->space);
    if (own && !(region->flags & VM_REGION_LARGE)) {
        region->allotment = &own->allotment;
        if (may_merge)
            regions_merge(&current->space->regions, region->start, region->end);
    }
    return own;
}

bool own_policy_before_trap(const struct trap_frame *trap, vaddr_t address)
{
    /* A system call that faults may be holding a pointer to the region. */
    struct own_policy *own = policy_at(address, trap_from_user(trap));
    const uint32_t registers[] = {trap->eip, trap->eax, trap->ebx,
                                  trap->ecx, trap->edx, trap->esi,
                                  trap->edi, trap->ebp, trap_from_user(trap) ? trap->esp : 0};

    if (!own)
        return false;
    if (memcmp(registers, own->latest.registers, sizeof registers) != 0) {
        memcpy(own->latest.registers, registers, sizeof registers);
        begin_instruction(own, page_down(trap->eip));
    }
    note_page(own, page_down(address));

    const pte_t *pte = entry_in(own, address);
    return pte && !pte_has(pte, PTE_PRESENT);
}

void own_policy_after_trap(vaddr_t address, bool was_hidden)
{
    const struct region *region = region_find(&current->space->regions, address);
    struct own_policy *own = region ? own_policy_of(region->allotment) : NULL;
    const pte_t *pte = own ? entry_in(own, address) : NULL;

    if (!pte)
        return;
    if (sees_every_reference(own)) {
        if (was_hidden)
            event(EVENT_WATCH_TRAP, address / PAGE_SIZE);
        tell_policy(own, pte_frame(pte));
        release_surplus(own);
    }
    shrink_to_limit(own);
}

void own_policy_adopt(struct own_policy *own, vaddr_t address)
{
    struct frame *frame = pte_frame(directory_find(current->space, address));

    allotment_add(&own->allotment, frame);
    frame->flags |= FRAME_REFERENCED;
    if (sees_every_reference(own) && frame->allotment == &own->allotment)
        tell_policy(own, frame);
    hide(own, address);
    shrink_to_limit(own);
}
