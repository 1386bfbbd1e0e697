/* The torture program's NUMA calls, on a machine with several nodes. None may change any data. */
#pragma once

#include "tests/cases/cases.h"

#include <linux/mempolicy.h>

#define MASK_BITS 33 /* Linux wants one more than there are */

static uint32_t node_count;

static void numa_prepare(void)
{
    uint32_t nodes = 0;

    syscall(SYS_get_mempolicy, NULL, &nodes, MASK_BITS, NULL, MPOL_F_MEMS_ALLOWED);
    node_count = (uint32_t)__builtin_ctz(~nodes);
}

/* The range may have holes, and a node may have no frame to give. */
static void numa_shuffle(void *start, size_t size)
{
    static const int modes[] = {MPOL_DEFAULT, MPOL_DEFAULT, MPOL_PREFERRED, MPOL_BIND,
                                MPOL_INTERLEAVE};
    int mode = modes[random_below(5)], node = (int)random_below(node_count), status;
    uint32_t some = 1 + random_below((1U << node_count) - 1), one = 1U << node;
    const uint32_t *mask = mode == MPOL_DEFAULT ? NULL : &some;

    switch (random_below(6)) {
    case 0:
        CHECK_ERROR(syscall(SYS_set_mempolicy, mode, mask, MASK_BITS), 0);
        break;
    case 1:
        CHECK(syscall(SYS_sched_setaffinity, 0, sizeof some, &some) == 0 || errno == EINVAL);
        break;
    case 2:
        CHECK(syscall(SYS_mbind, start, size, mode, mask, MASK_BITS, MPOL_MF_MOVE) == 0 ||
              errno == EFAULT);
        break;
    case 3:
        CHECK(syscall(SYS_migrate_pages, 0, MASK_BITS, &some, &one) >= 0);
        break;
    default:
        if (syscall(SYS_move_pages, 0, 1, &start, &node, &status, MPOL_MF_MOVE_ALL) == 0)
            CHECK(status == node || status == -ENOENT || status == -EFAULT);
        else
            CHECK(errno == ENOMEM || errno == EPERM);
    }
}
