#include "kernel/fs/fs.h"

#include "drivers/link.h"
#include "kernel/base/log.h"
#include "kernel/fs/cache.h"
#include "lib/cpio.h"
#include "lib/macros.h"
#include "lib/string.h"

#define MAX_FILES 1024

static struct object files[MAX_FILES];
static uint32_t file_count;

static int regular_read(struct file *file, void *buffer, uint32_t size)
{
    return file_read(file->node.object, (uint32_t)MIN(file->position, UINT32_MAX), buffer, size);
}

static int regular_write(struct file *file, const void *buffer, uint32_t size)
{
    if (file->flags & O_APPEND || file->position >= file->node.object->size)
        return -ENOSPC;
    return file_write(file->node.object, (uint32_t)file->position, buffer, size);
}

static int folder_read(struct file *file, void *buffer, uint32_t size)
{
    return -EISDIR;
}

static int null_read(struct file *file, void *buffer, uint32_t size)
{
    return 0;
}

static int zero_read(struct file *file, void *buffer, uint32_t size)
{
    memset(buffer, 0, size);
    return (int)size;
}

static int discard(struct file *file, const void *buffer, uint32_t size)
{
    return (int)size;
}

const struct file_kind folder_kind = {.mode = S_IFDIR | 0555, .read = folder_read};
const struct file_kind zero_kind = {.mode = S_IFCHR | 0666, .read = zero_read, .write = discard};

static const struct file_kind null_kind = {
    .mode = S_IFCHR | 0666, .read = null_read, .write = discard};
static const struct file_kind regular_kind = {
    .mode = S_IFREG | 0755, .read = regular_read, .write = regular_write};

static const struct {
    const char *name;
    const struct file_kind *kind;
} specials[] = {{"", &folder_kind}, {"dev/null", &null_kind}, {"dev/zero", &zero_kind}};

/* `file_count` if there is no such file. */
static uint32_t position_of(const char *name)
{
    uint32_t n = 0;

    while (n < file_count && strcmp(files[n].name, name) != 0)
        n++;
    return n;
}

static void keep(struct object *file)
{
}

void fs_init(void)
{
}

uint32_t fs_remove_all(void)
{
    for (uint32_t n = 0; n < file_count; n++)
        file_sync(&files[n], 0, UINT32_MAX);
    return 0;
}

void fs_add_archive(unsigned module, paddr_t start, uint32_t size)
{
    struct cpio_reader reader = {.archive = kernel_address(start), .size = size};
    struct cpio_file file;

    while (cpio_next(&reader, &file)) {
        uint32_t n = position_of(file.name);

        if (n == MAX_FILES)
            log_and_stop(STATUS_FAILED, "the boot modules hold more than %u files", MAX_FILES);
        if (n < file_count)
            object_destroy_file(&files[n]);
        object_init_file(&files[n], file.name, keep);
        if (!object_place_on_ramdisk(&files[n], physical_address(file.data), file.size))
            log_and_stop(STATUS_FAILED, "too little RAM for the boot modules");
        file_count += n == file_count;
    }
    if (reader.error)
        log_and_stop(STATUS_FAILED, "boot module %u is damaged at byte %zu: %s", module,
                     reader.offset, reader.error);
}

/* Every way of saying "this folder" that a path may begin with. */
static const char *skip_folder(const char *path)
{
    for (;;) {
        size_t dots = path[0] != '.' ? 0 : path[1] != '.' ? 1 : 2;

        if (path[dots] != '/')
            return path[dots] ? path : "";
        path += dots + 1;
    }
}

int fs_look_up(const char *path, struct node *node)
{
    if (!*path)
        return -ENOENT;
    path = skip_folder(path);
    if (strncmp(path, "bin/", 4) == 0) /* system() and popen() run /bin/sh */
        path += 4;
    for (uint32_t i = 0; i < COUNT_OF(specials); i++)
        if (strcmp(path, specials[i].name) == 0) {
            *node = (struct node){.kind = specials[i].kind, .inode = i + 1};
            return 0;
        }

    uint32_t n = position_of(path);
    if (n == file_count)
        return strlen(path) > CPIO_NAME_MAX ? -ENAMETOOLONG : -ENOENT;
    *node =
        (struct node){.kind = &regular_kind, .inode = n + FIRST_FILE_INODE, .object = &files[n]};
    return 0;
}

struct object *fs_file(uint32_t n)
{
    return n < file_count ? &files[n] : NULL;
}
