#include "kernel/fs/entry.h"

#include "kernel/base/heap.h"
#include "kernel/fs/cache.h"
#include "lib/format.h"
#include "lib/macros.h"
#include "lib/string.h"

#define FIRST_INODE 16 /* lower numbers are for the standard streams */
#define DELETED     " (deleted)"

struct entry *root_entry;

/* A hash table finds a name without a walk through its folder. The hash is FNV-1a. */
static struct entry **bucket_of(const struct entry *folder, const char *name)
{
    static struct entry *buckets[1024];
    uint32_t hash = folder->inode;

    while (*name)
        hash = (hash ^ (uint8_t)*name++) * 16777619;
    return &buckets[hash % COUNT_OF(buckets)];
}

static char *copy_text(const char *text)
{
    char *copy = heap_alloc(strlen(text) + 1);

    return copy ? memcpy(copy, text, strlen(text) + 1) : NULL;
}

static void free_text(const char *text)
{
    if (text)
        heap_free((char *)text, strlen(text) + 1);
}

void entry_touch(struct entry *entry, bool contents)
{
    uint64_t now = time_now();

    entry->changed = (struct timespec64){(int64_t)(now / SECOND), (int64_t)(now % SECOND)};
    if (contents)
        entry->modified = entry->changed;
}

/* Making, moving and removing */

/* Each removed entry may have been the last user of a removed parent. */
static void free_if_removed(struct object *unused)
{
    for (struct entry *entry = entry_of(unused); entry->removed && !entry->object.users;) {
        struct entry *parent = entry->parent;

        object_destroy_file(&entry->object);
        free_text(entry->object.name);
        free_text(entry->target);
        heap_free(entry, sizeof *entry);
        entry = parent;
        entry->object.users--;
    }
}

static void join_folder(struct entry *entry, struct entry *folder)
{
    const struct entry *last = container_of(folder->children.prev, struct entry, sibling);
    struct entry **bucket = bucket_of(folder, entry->object.name);

    entry->position = list_empty(&folder->children) ? FIRST_POSITION : last->position + 1;
    entry->parent = folder;
    list_append(&folder->children, &entry->sibling);
    entry->next_in_bucket = *bucket;
    *bucket = entry;
    entry_touch(folder, true);
}

static void leave_folder(struct entry *entry)
{
    struct entry **link = bucket_of(entry->parent, entry->object.name);

    while (*link != entry)
        link = &(*link)->next_in_bucket;
    *link = entry->next_in_bucket;
    list_remove(&entry->sibling);
    entry->parent->listed = NULL;
    entry_touch(entry->parent, true);
    entry_touch(entry, false);
}

int entry_create(struct entry *folder, const char *name, const struct file_kind *kind,
                 uint32_t permissions, struct entry **made)
{
    static uint32_t inodes;
    struct entry *entry = files_may_use_heap() ? heap_alloc(sizeof *entry) : NULL;
    char *own_name = entry ? copy_text(name) : NULL;

    if (!own_name) {
        heap_free(entry, sizeof *entry);
        return file_heap_error();
    }
    *entry = (struct entry){.kind = kind,
                            .inode = FIRST_INODE + inodes++,
                            .mode = (kind->mode & S_IFMT) | (permissions & ALL_PERMISSIONS),
                            .parent = entry};
    object_init_file(&entry->object, own_name, free_if_removed);
    list_init(&entry->children);
    list_init(&entry->turn_queue);
    entry_touch(entry, true);
    entry->accessed = entry->modified;
    if (folder)
        join_folder(entry, folder);
    *made = entry;
    return 0;
}

int entry_create_link(struct entry *folder, const char *name, const char *target)
{
    struct entry *link = NULL;
    char *own_target = copy_text(target);
    int error = own_target ? entry_create(folder, name, &link_kind, 0777, &link) : -ENOMEM;

    if (link)
        link->target = own_target;
    else
        free_text(own_target);
    return error;
}

void entry_remove(struct entry *entry)
{
    leave_folder(entry);
    entry->removed = true;
    object_hold(&entry->parent->object);
    free_if_removed(&entry->object);
}

int entry_move(struct entry *entry, struct entry *folder, const char *name)
{
    struct entry *replaced = entry_find(folder, name);
    bool grows = !replaced && strlen(name) > strlen(entry->object.name);
    char *own_name = grows && !files_may_use_heap() ? NULL : copy_text(name);

    if (!own_name)
        return file_heap_error();
    if (replaced)
        entry_remove(replaced);
    leave_folder(entry);
    free_text(entry->object.name);
    entry->object.name = own_name;
    join_folder(entry, folder);
    return 0;
}

/* Looking */

struct entry *entry_find(const struct entry *folder, const char *name)
{
    struct entry *entry = *bucket_of(folder, name);

    while (entry && (entry->parent != folder || strcmp(entry->object.name, name) != 0))
        entry = entry->next_in_bucket;
    return entry;
}

struct node entry_node(struct entry *entry)
{
    bool regular = (entry->mode & S_IFMT) == S_IFREG;

    return (struct node){.kind = entry->kind,
                         .inode = entry->inode,
                         .entry = entry,
                         .object = regular ? &entry->object : NULL};
}

bool entry_is_under(const struct entry *entry, const struct entry *above)
{
    while (entry != above && entry != root_entry)
        entry = entry->parent;
    return entry == above;
}

int entry_path(const struct entry *entry, char *path, uint32_t size)
{
    size_t length = entry == root_entry;

    for (const struct entry *each = entry; each != root_entry; each = each->parent)
        length += 1 + strlen(each->object.name);
    if (length + (entry->removed ? sizeof DELETED : 1) > size)
        return -ENAMETOOLONG;

    char *start = path + length;
    length += format(start, size - length, "%s", entry->removed ? DELETED : "");
    for (*path = '/'; entry != root_entry; entry = entry->parent) {
        start -= strlen(entry->object.name);
        memcpy(start, entry->object.name, strlen(entry->object.name));
        *--start = '/';
    }
    return (int)length;
}

/* Folders and symbolic links, as kinds of node */

static int folder_find(const struct node *folder, const char *name, struct node *found)
{
    struct entry *entry =
        !strcmp(name, "..") ? folder->entry->parent : entry_find(folder->entry, name);

    if (entry)
        *found = entry_node(entry);
    return entry ? 0 : -ENOENT;
}

static bool folder_list(const struct node *folder, uint32_t *position, char name[NAME_SIZE],
                        struct node *found)
{
    struct entry *parent = folder->entry, *latest = parent->listed;
    struct list *link =
        latest && latest->position <= *position ? &latest->sibling : parent->children.next;

    for (; link != &parent->children; link = link->next) {
        struct entry *child = parent->listed = container_of(link, struct entry, sibling);

        if (child->position >= *position) {
            *position = child->position;
            *found = entry_node(child);
            format(name, NAME_SIZE, "%s", child->object.name);
            return true;
        }
    }
    return false;
}

static int link_read(const struct node *link, char *text, uint32_t size)
{
    if (strlen(link->entry->target) >= size)
        return -ENAMETOOLONG;
    return (int)format(text, size, "%s", link->entry->target);
}

const struct file_kind folder_kind = {.mode = S_IFDIR, .find = folder_find, .list = folder_list};
const struct file_kind link_kind = {.mode = S_IFLNK, .read_link = link_read};
