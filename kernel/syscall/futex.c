/*
 * futex, on which the C library builds pthread_once and its locks and semaphores. A process sleeps
 * until another wakes the waiters of the same word of memory. A hash table finds those waiters.
 */
#include "kernel/base/sched.h"
#include "kernel/syscall/syscall.h"
#include "lib/macros.h"
#include "mm/space.h"
#include "mm/usercopy.h"

#define BUCKET_BITS 8

/* Processes may map shared memory at different addresses, so such a word is named by its object. */
struct word {
    const void *memory; /* an object, or an address space */
    uint32_t offset;
};

struct waiter {
    struct word word;
    struct task *task; /* NULL once it has been woken */
    struct list link;  /* in its bucket */
};

static struct word word_at(vaddr_t address)
{
    const struct region *region = region_find(&current->space->regions, address);

    if (!region || !(region->flags & VM_REGION_SHARED))
        return (struct word){current->space, address};
    return (struct word){region->object,
                         region_index(region, address) * PAGE_SIZE + address % PAGE_SIZE};
}

/* If this is inlined, gcc 14 wrongly warns that wait() leaves its waiter in the bucket. */
__attribute__((noinline)) static struct list *bucket_of(struct word word)
{
    static struct list buckets[1 << BUCKET_BITS];
    uint32_t hash = ((uintptr_t)word.memory + word.offset) * 0x9e3779b1; /* Fibonacci hashing */
    struct list *bucket = &buckets[hash >> (32 - BUCKET_BITS)];

    if (!bucket->next)
        list_init(bucket);
    return bucket;
}

static int wait(vaddr_t address, uint32_t expected, uint64_t deadline)
{
    uint32_t value;

    /* The copy may sleep before it reads the word, but not after, so no wake-up is missed. */
    if (copy_from_user(&value, address, sizeof value))
        return -EFAULT;
    if (value != expected)
        return -EAGAIN;

    struct waiter waiter = {.word = word_at(address), .task = current};
    list_append(bucket_of(waiter.word), &waiter.link);
    while (waiter.task && !current->interrupted && time_now() < deadline)
        sched_wait_until(NULL, deadline);
    list_remove(&waiter.link);
    return !waiter.task ? 0 : current->interrupted ? -EINTR : -ETIMEDOUT;
}

static uint32_t wake(vaddr_t address, uint32_t most)
{
    const struct word word = word_at(address);
    struct list *bucket = bucket_of(word);
    uint32_t woken = 0;

    list_for_each (struct waiter, waiter, bucket, link) {
        if (woken == most)
            break;
        if (waiter->task && waiter->word.memory == word.memory &&
            waiter->word.offset == word.offset) {
            sched_wake(waiter->task);
            waiter->task = NULL;
            woken++;
        }
    }
    return woken;
}

int sys_futex(vaddr_t word, uint32_t operation, uint32_t value, vaddr_t timeout, bool wide)
{
    uint64_t deadline = TIME_NEVER;

    operation &= ~FUTEX_FLAGS;
    if (word % sizeof value)
        return -EINVAL;
    if (operation == FUTEX_WAKE)
        return (int)wake(word, MAX(value, 1));
    if (operation == FUTEX_WAKE_BITSET) { /* we keep no bit sets; waiters check their word again */
        uint32_t woken = wake(word, UINT32_MAX);

        return (int)MIN(woken, value);
    }
    if (operation != FUTEX_WAIT && operation != FUTEX_WAIT_BITSET)
        return -ENOSYS;

    int error = timeout ? time_from_user(timeout, &deadline, wide) : 0;
    if (timeout && operation == FUTEX_WAIT)
        deadline += time_now();
    return error ? error : wait(word, value, deadline);
}
