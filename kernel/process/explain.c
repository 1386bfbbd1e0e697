#include "kernel/process/explain.h"

#include "kernel/fs/hostio.h"
#include "kernel/fs/terminal.h"
#include "kernel/process/process.h"
#include "lib/macros.h"
#include "lib/string.h"
#include "mm/observe/narrate.h"

/* Children inherit the narration's file as this descriptor, which a program is unlikely to use. */
#define DESCRIPTOR (MAX_DESCRIPTORS - 1)

static bool is_redirected(int descriptor)
{
    const struct file *file = descriptor_file(descriptor);

    return file && file_allows(file, true) && file->node.kind != &terminal_kind &&
           file->node.kind != hostio_kind(descriptor);
}

int explain_start(bool follow_redirection)
{
    struct narration *narration = current->narration;
    int target = is_redirected(2) ? 2 : 1;

    if (follow_redirection && is_redirected(target)) {
        int error = sys_dup2(target, DESCRIPTOR);

        if (error < 0 || !narrate_keep_lines(narration))
            return error < 0 ? error : -ENOMEM;
    }
    narration->mode = MAX(narration->mode, NARRATE_AFTER_EXEC);
    return 0;
}

void explain_write(void)
{
    struct kept_lines *kept = current->narration->kept;
    struct file *file = descriptor_file(DESCRIPTOR);

    while (kept && kept->size) {
        int count = file && file_allows(file, true)
                        ? file->node.kind->write(file, kept->text, kept->size)
                        : -EBADF;

        if (count == -EINTR || count == -EAGAIN)
            return; /* we try again after the next fault */
        if (count <= 0) {
            kept->size = 0;
            return;
        }
        file->position += count;
        kept->size -= count;
        memmove(kept->text, kept->text + count, kept->size);
    }
}
