#include "kernel/fs/fs.h"

#include "drivers/link.h"
#include "kernel/base/heap.h"
#include "kernel/base/log.h"
#include "kernel/fs/device.h"
#include "kernel/fs/proc/proc.h"
#include "kernel/fs/regular.h"
#include "kernel/fs/terminal.h"
#include "kernel/fs/upcalls.h"
#include "lib/cpio.h"
#include "lib/string.h"

#define USUAL_PERMISSIONS 0755
#define OPEN_TO_ALL       01777

static uint32_t boot_allocations;

int fs_resolve(const struct node *start, const char *path, enum last_link last_link,
               struct place *place)
{
    const struct node root = entry_node(root_entry);

    return path_resolve(&root, start ? start : &root, path, last_link, place);
}

int fs_look_up(const char *path, struct node *node)
{
    struct place place;
    int error = fs_resolve(&upcall_descriptors()->folder, path, LINK_FOLLOWED, &place);

    if (!error)
        error = place_check(&place);
    if (!error)
        *node = place.node;
    return error;
}

int fs_path(const struct node *node, char *path, uint32_t size)
{
    if (node->row)
        return proc_path(node, path, size);
    if (node->entry)
        return entry_path(node->entry, path, size);
    if ((node->kind->mode & S_IFMT) == S_IFCHR)
        return (int)format(path, size, "/dev/tty");
    return (int)format(path, size, "pipe:[%u]", node->inode);
}

/* At boot */

static void check_room(bool enough)
{
    if (!enough)
        log_and_stop(STATUS_FAILED, "too little RAM for the files of the boot modules");
}

struct entry *fs_add(struct entry *folder, const char *name, const struct file_kind *kind)
{
    uint32_t permissions = kind->mode & ALL_PERMISSIONS;
    struct entry *entry = NULL;

    check_room(
        !entry_create(folder, name, kind, permissions ? permissions : USUAL_PERMISSIONS, &entry));
    return entry;
}

static void add_link(struct entry *folder, const char *name, const char *target)
{
    check_room(!entry_create_link(folder, name, target));
}

static void add_devices(struct entry *dev)
{
    fs_add(dev, "null", &null_kind);
    fs_add(dev, "zero", &zero_kind);
    fs_add(dev, "full", &full_kind);
    fs_add(dev, "random", &random_kind);
    fs_add(dev, "urandom", &random_kind);
    if (!link_wants(LINK_BATCH))
        fs_add(dev, "tty", &terminal_kind);
    fs_add(dev, "shm", &folder_kind)->mode = S_IFDIR | OPEN_TO_ALL;
    add_link(dev, "fd", "/proc/self/fd");
    add_link(dev, "stdin", "fd/0");
    add_link(dev, "stdout", "fd/1");
    add_link(dev, "stderr", "fd/2");
}

void fs_init(void)
{
    root_entry = fs_add(NULL, "", &folder_kind);

    uint32_t before = heap_allocations();
    add_link(root_entry, "bin", "/"); /* system() and popen() run /bin/sh */
    add_devices(fs_add(root_entry, "dev", &folder_kind));
    proc_init();
    fs_add(root_entry, "tmp", &folder_kind)->mode = S_IFDIR | OPEN_TO_ALL;
    boot_allocations = heap_allocations() - before;
}

/* Folders can be nested too deeply for recursion on a kernel stack. */
static void empty_folder(struct entry *top)
{
    for (struct entry *entry = top; !list_empty(&top->children);) {
        while (!list_empty(&entry->children))
            entry = container_of(entry->children.next, struct entry, sibling);

        struct entry *parent = entry->parent;
        entry_remove(entry);
        entry = parent;
    }
}

/* Adds a file or a folder in place of whatever has that path. A folder that is there stays. */
static struct entry *add_at(const char *path, const struct file_kind *kind)
{
    struct place place;

    if (kind == &folder_kind && !fs_resolve(NULL, path, LINK_FOLLOWED, &place) && place.exists &&
        place.node.kind == kind)
        return place.node.entry;
    if (fs_resolve(NULL, path, LINK_KEPT, &place) || place_is_special(&place) ||
        place.folder.kind != &folder_kind)
        log_and_stop(STATUS_FAILED, "a boot module holds a file with the bad name '%s'", path);
    if (place.exists) {
        if (node_is_folder(&place.node))
            log_line("the file '%s' takes the place of the folder /%s; rename it if programs need "
                     "that folder",
                     path, path);
        empty_folder(place.node.entry);
        entry_remove(place.node.entry);
    }
    return fs_add(place.folder.entry, place.name, kind);
}

/* An archive need not list the folders that its files are in. */
static void add_from_archive(const struct cpio_file *file)
{
    char path[CPIO_NAME_MAX + 1] = "";

    for (size_t i = 0; file->name[i]; i++) {
        if (file->name[i] == '/')
            add_at(path, &folder_kind);
        path[i] = file->name[i];
    }
    if (file->is_folder && *path)
        add_at(path, &folder_kind);
    else if (!file->is_folder)
        check_room(object_place_on_ramdisk(&add_at(path, &regular_kind)->object,
                                           physical_address(file->data), file->size));
}

void fs_add_archive(unsigned module, paddr_t start, uint32_t size)
{
    struct cpio_reader reader = {.archive = kernel_address(start), .size = size};
    struct cpio_file file;
    uint32_t before = heap_allocations();

    while (cpio_next(&reader, &file))
        add_from_archive(&file);
    if (reader.error)
        log_and_stop(STATUS_FAILED, "boot module %u is damaged at byte %zu: %s", module,
                     reader.offset, reader.error);
    boot_allocations += heap_allocations() - before;
}

uint32_t fs_remove_all(void)
{
    empty_folder(root_entry);
    return boot_allocations;
}
