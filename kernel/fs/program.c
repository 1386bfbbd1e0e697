#include "kernel/fs/program.h"

#include "kernel/base/heap.h"
#include "kernel/fs/regular.h"
#include "lib/macros.h"
#include "lib/string.h"

int program_open(const struct node *file, const char *arguments, uint32_t size,
                 struct program **program)
{
    if (!file->object || !(file->entry->mode & ANYONE_MAY_RUN))
        return -EACCES;
    if (regular_has_writers(file->entry))
        return -ETXTBSY;
    size = MIN(size, PAGE_SIZE - sizeof **program);
    *program = heap_alloc(sizeof **program + size);
    if (!*program)
        return -ENOMEM;
    **program = (struct program){.users = 1, .file = file->entry, .size = size};
    memcpy((*program)->arguments, arguments, size);
    node_hold(file);
    file->entry->runners++;
    return 0;
}

void program_release(struct program *program)
{
    if (!program || --program->users)
        return;
    program->file->runners--;
    object_release(&program->file->object);
    heap_free(program, sizeof *program + program->size);
}
