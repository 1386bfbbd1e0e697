/*
 * Clock: a hand goes round the frames. It spares a page whose reference bit is set, but clears the
 * bit, so the page survives the next lap only if it is referenced in between. A new page's bit is
 * set, by the instruction that is restarted after the fault.
 *
 * One search can take a whole lap, but each step undoes a reference, so the cost is amortised O(1).
 * The loop is queue_sweep().
 */
#include "mm/policy/queue.h"
#include "mm/policy/view.h"

static const struct policy_view view = {
    .hand_clears_bits = true,
    .reason = "it is the first page that the hand finds with a clear reference bit",
};

const struct policy policy_clock = {
    .name = "clock",
    .summary = "a hand clears reference bits and evicts the first page without one",
    .state_size = queue_state_size,
    .start = queue_start,
    .insert = queue_insert,
    .remove = queue_remove,
    .victim = queue_sweep,
    .hand = queue_hand,
    .view = &view,
};
