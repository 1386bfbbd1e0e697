#include "kernel/fs/proc/text.h"

#include "kernel/base/heap.h"
#include "lib/macros.h"
#include "lib/string.h"

#define CAPACITY (HEAP_BLOCK - sizeof(struct text))

void text_add(struct text *text, const void *bytes, uint32_t size)
{
    size = MIN(size, CAPACITY - 1 - text->size);
    memcpy(text->bytes + text->size, bytes, size);
    text->size += size;
}

void text_print(struct text *text, const char *pattern, ...)
{
    va_list arguments;

    va_start(arguments, pattern);
    text->size += vformat(text->bytes + text->size, CAPACITY - text->size, pattern, arguments);
    va_end(arguments);
}

void text_size(struct text *text, const char *label, int end, uint32_t kib)
{
    text_print(text, "%s: %*u kB\n", label, end - (int)strlen(label) - 2, kib);
}

const char *path_of_entry(const struct entry *entry)
{
    static char path[PATH_MAX];

    if (entry_path(entry, path, sizeof path) < 0)
        format(path, sizeof path, "%s", entry->object.name);
    return path;
}

void text_path(struct text *text, const struct entry *entry)
{
    for (const char *next = path_of_entry(entry); *next; next++)
        text_add(text, *next == '\n' ? "\\012" : next, *next == '\n' ? 4 : 1);
}

int text_open(struct file *file)
{
    file->text = heap_alloc(HEAP_BLOCK);
    if (!file->text)
        return -ENOMEM;
    *file->text = (struct text){0};
    return 0;
}

void text_close(struct file *file)
{
    heap_free(file->text, HEAP_BLOCK);
}

static void make_record(struct text *text, text_maker *make, const struct task *task)
{
    uint32_t wanted = text->next;

    *text = (struct text){.start = text->start + text->size};
    make(text, task, wanted);
}

int text_read(struct file *file, text_maker *make, const struct task *task, void *buffer,
              uint32_t size)
{
    struct text *text = file->text;

    /* Programs such as top go back to the start to get new values. */
    if (file->position == 0 || file->position < text->start || !(text->start + text->size)) {
        *text = (struct text){0};
        make_record(text, make, task);
    }
    while (file->position >= text->start + text->size) {
        if (!text->next)
            return 0;
        make_record(text, make, task);
    }

    uint32_t used = (uint32_t)(file->position - text->start);
    size = MIN(size, text->size - used);
    memcpy(buffer, text->bytes + used, size);
    return (int)size;
}
