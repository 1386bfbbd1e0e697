#include "mm/usercopy.h"

#include "kernel/base/sched.h"
#include "lib/macros.h"
#include "mm/space.h"

/* usercopy.asm */
bool user_copy(void *to, const void *from, size_t size);
extern const char user_copy_failed[];

/* The MMU would let the kernel into its own memory, so that much is checked here. */
static bool in_user_space(vaddr_t address, size_t size)
{
    return address <= USER_END && size <= USER_END - address;
}

int copy_from_user(void *to, vaddr_t from, size_t size)
{
    return in_user_space(from, size) && user_copy(to, (const void *)from, size) ? 0 : -EFAULT;
}

int copy_to_user(vaddr_t to, const void *from, size_t size)
{
    return in_user_space(to, size) && user_copy((void *)to, from, size) ? 0 : -EFAULT;
}

int copy_string_from_user(char *to, vaddr_t from, size_t size)
{
    /* Piece by piece, so as never to touch a page that the string doesn't reach. */
    for (size_t length = 0; length < size;) {
        size_t end = MIN(size, length + 64 - (from + length) % 64);

        if (copy_from_user(to + length, from + length, end - length))
            return -EFAULT;
        for (; length < end; length++)
            if (!to[length])
                return (int)length;
    }
    return -ENAMETOOLONG;
}

size_t user_span(vaddr_t address, size_t size, bool write)
{
    size_t span = 0;

    while (span < size) {
        const struct region *region = space_region(current->space, address + span);

        if (!region || !region_allows(region, write))
            return span;
        span = region->end - address;
    }
    return size;
}

bool user_copy_trapped(const struct trap_frame *trap)
{
    return trap->eip >= (uintptr_t)user_copy && trap->eip < (uintptr_t)user_copy_failed;
}

void user_copy_abort(struct trap_frame *trap)
{
    trap->eip = (uintptr_t)user_copy_failed;
}
