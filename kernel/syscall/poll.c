/* poll and select: waiting until one of several files can be read or written. */
#include "kernel/fs/poll.h"

#include "kernel/fs/file.h"
#include "kernel/fs/hostio.h"
#include "kernel/process/signal.h"
#include "kernel/syscall/syscall.h"
#include "lib/macros.h"
#include "mm/usercopy.h"

#define ALWAYS_REPORTED (POLLERR | POLLHUP | POLLNVAL)
#define SETS            3 /* select's: for reading, for writing and for exceptions */
#define SET_WORDS       (MAX_DESCRIPTORS / 32)

struct list poll_queue = LIST_INIT(poll_queue);

static uint32_t state_of(int descriptor, uint32_t wanted)
{
    const struct file *file = descriptor_file(descriptor);
    uint32_t state = POLLIN | POLLOUT;

    if (!file)
        return POLLNVAL;
    if (file->node.kind == &host_input_kind)
        state = wanted & (POLLIN | POLLRDNORM) && hostio_input_ready() ? POLLIN : 0;
    else if (file->node.kind->poll)
        state = file->node.kind->poll(file);
    else if (file->node.kind->stream)
        state = POLLOUT;
    return state | (state & POLLIN ? POLLRDNORM : 0) | (state & POLLOUT ? POLLWRNORM : 0);
}

/* Returns how many are ready. The list is the kernel's, so nothing changes between look and sleep.
 */
static int wait_for_any(struct pollfd *list, uint32_t count, uint64_t deadline)
{
    for (;;) {
        int ready = 0;

        for (struct pollfd *each = list; each < list + count; each++) {
            uint32_t state = each->fd < 0 ? 0 : state_of(each->fd, each->events);

            each->revents = state & (each->events | ALWAYS_REPORTED);
            ready += each->revents != 0;
        }
        if (ready || time_now() >= deadline)
            return ready;
        if (current->interrupted)
            return -EINTR;
        sched_wait_until(&poll_queue, deadline);
    }
}

static int poll_until(vaddr_t user_list, uint32_t count, uint64_t deadline)
{
    struct pollfd list[MAX_DESCRIPTORS];

    if (count > COUNT_OF(list))
        return -EINVAL;
    if (copy_from_user(list, user_list, count * sizeof *list))
        return -EFAULT;

    int ready = wait_for_any(list, count, deadline);
    return copy_to_user(user_list, list, count * sizeof *list) ? -EFAULT : ready;
}

int sys_poll(vaddr_t list, uint32_t count, int milliseconds)
{
    return poll_until(list, count,
                      milliseconds < 0 ? TIME_NEVER : time_now() + milliseconds * MILLISECOND);
}

/* ppoll and pselect take a time-out, and a mask of signals that holds while they wait. */

static int begin_wait(vaddr_t timeout, bool wide, vaddr_t mask, size_t mask_size,
                      uint64_t *deadline)
{
    int error = timeout ? time_from_user(timeout, deadline, wide) : 0;

    *deadline = timeout && !error ? time_now() + *deadline : TIME_NEVER;
    return error || !mask ? error : signal_mask_for_wait(mask, mask_size);
}

static int end_wait(int result, vaddr_t timeout, bool wide, uint64_t deadline)
{
    uint64_t now = time_now();

    if (result != -EINTR)
        signal_restore_mask();
    if (timeout)
        time_to_user(timeout, deadline > now ? deadline - now : 0, wide);
    return result;
}

int sys_ppoll(vaddr_t list, uint32_t count, vaddr_t timeout, vaddr_t mask, size_t mask_size,
              bool wide)
{
    uint64_t deadline;
    int error = begin_wait(timeout, wide, mask, mask_size, &deadline);

    return error ? error : end_wait(poll_until(list, count, deadline), timeout, wide, deadline);
}

static int select_until(int count, const vaddr_t user_sets[SETS], uint64_t deadline)
{
    static const uint16_t asks[SETS] = {POLLIN, POLLOUT, POLLPRI};
    static const uint16_t answers[SETS] = {POLLIN | POLLHUP | POLLERR, POLLOUT | POLLERR, POLLPRI};
    const size_t size = (size_t)(count + 31) / 32 * sizeof(uint32_t);
    uint32_t sets[SETS][SET_WORDS] = {{0}};
    struct pollfd list[MAX_DESCRIPTORS];

    for (int set = 0; set < SETS; set++)
        if (user_sets[set] && copy_from_user(sets[set], user_sets[set], size))
            return -EFAULT;
    for (int fd = 0; fd < count; fd++) {
        list[fd].events = 0;
        for (int set = 0; set < SETS; set++)
            list[fd].events |= sets[set][fd / 32] & 1U << fd % 32 ? asks[set] : 0;
        list[fd].fd = list[fd].events ? fd : -1;
        if (list[fd].events && !descriptor_file(fd))
            return -EBADF;
    }

    int ready = wait_for_any(list, (uint32_t)count, deadline);
    if (ready < 0)
        return ready;
    ready = 0;
    for (int set = 0; set < SETS; set++) {
        uint32_t found[SET_WORDS] = {0};

        for (int fd = 0; fd < count; fd++)
            if (list[fd].events & asks[set] && list[fd].revents & answers[set]) {
                found[fd / 32] |= 1U << fd % 32;
                ready++;
            }
        if (user_sets[set] && copy_to_user(user_sets[set], found, size))
            return -EFAULT;
    }
    return ready;
}

int sys_pselect(int count, const vaddr_t sets[SETS], vaddr_t timeout, vaddr_t mask_and_size,
                bool wide)
{
    uint32_t mask[2] = {0};
    uint64_t deadline;

    if (count < 0)
        return -EINVAL;
    if (mask_and_size && copy_from_user(mask, mask_and_size, sizeof mask))
        return -EFAULT;

    int error = begin_wait(timeout, wide, mask[0], mask[1], &deadline);
    if (error)
        return error;
    return end_wait(select_until(MIN(count, MAX_DESCRIPTORS), sets, deadline), timeout, wide,
                    deadline);
}
