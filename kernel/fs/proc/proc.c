/* The names in /proc. A node here is a row of the table, with a pid and a descriptor if need be. */
#include "kernel/fs/proc/proc.h"

#include "kernel/fs/fs.h"
#include "kernel/fs/proc/text.h"
#include "kernel/fs/program.h"
#include "kernel/fs/upcalls.h"
#include "lib/macros.h"
#include "lib/quantity.h"
#include "lib/string.h"

static const struct file_kind folder, text_file, pagemap_file, self_link, process_link;

/* The rows that the code names. PROCESS stands for every pid, and DESCRIPTOR for every number. */
enum {
    TOP,
    PROCESS,
    DESCRIPTORS,
    DESCRIPTOR,
    EXE,
    CWD,
    SYS,
    SYS_VM
};

static const struct row {
    uint8_t parent;
    const char *name;
    const struct file_kind *kind;
    text_maker *make;
} rows[] = {
    [TOP] = {TOP, NULL, &folder, NULL},
    [PROCESS] = {TOP, NULL, &folder, NULL},
    [DESCRIPTORS] = {PROCESS, "fd", &folder, NULL},
    [DESCRIPTOR] = {DESCRIPTORS, NULL, &process_link, NULL},
    [EXE] = {PROCESS, "exe", &process_link, NULL},
    [CWD] = {PROCESS, "cwd", &process_link, NULL},
    [SYS] = {TOP, "sys", &folder, NULL},
    [SYS_VM] = {SYS, "vm", &folder, NULL},

    {PROCESS, "cmdline", &text_file, make_cmdline},
    {PROCESS, "comm", &text_file, make_comm},
    {PROCESS, "maps", &text_file, make_maps},
    {PROCESS, "mounts", &text_file, make_mounts},
    {PROCESS, "numa_maps", &text_file, make_numa_maps},
    {PROCESS, "pagemap", &pagemap_file, NULL},
    {PROCESS, "smaps", &text_file, make_smaps},
    {PROCESS, "stat", &text_file, make_process_stat},
    {PROCESS, "statm", &text_file, make_statm},
    {PROCESS, "status", &text_file, make_status},

    {TOP, "self", &self_link, NULL},
    {TOP, "loadavg", &text_file, make_loadavg},
    {TOP, "meminfo", &text_file, make_meminfo},
    {TOP, "mounts", &text_file, make_mounts},
    {TOP, "stat", &text_file, make_stat},
    {TOP, "swaps", &text_file, make_swaps},
    {TOP, "uptime", &text_file, make_uptime},
    {TOP, "vmstat", &text_file, make_vmstat},
    {SYS_VM, "max_map_count", &text_file, make_max_map_count},
    {SYS_VM, "overcommit_memory", &text_file, make_overcommit_memory},
};

/* In a listing, the named rows come first, and then pids or descriptors from here up. */
#define FIRST_NUMBERED (FIRST_POSITION + COUNT_OF(rows))

static const struct task *task_of(uint32_t pid)
{
    list_for_each (struct task, task, &all_tasks, all)
        if (task->pid == pid)
            return task;
    return NULL;
}

/* Nothing is known of a process that has gone. */
static struct process_facts facts_of(const struct node *node)
{
    const struct task *task = task_of(node->pid);
    struct process_facts facts = {0};

    if (task)
        upcall_describe(task, &facts);
    return facts;
}

static struct node node_at(const struct node *near, uint32_t row, uint32_t pid, uint32_t descriptor)
{
    if (row == TOP)
        return entry_node(near->entry);
    return (struct node){.kind = rows[row].kind,
                         .inode = 1U << 31 | pid << 16 | row << 8 | descriptor,
                         .entry = near->entry,
                         .pid = (uint16_t)pid,
                         .row = (uint8_t)row,
                         .descriptor = (uint8_t)descriptor};
}

/* Folders */

/* Finds the folder's lowest pid or descriptor from *number up. */
static bool next_numbered(const struct node *node, uint32_t *number, struct node *found)
{
    uint32_t lowest = UINT32_MAX;

    if (node->row == TOP) {
        list_for_each (struct task, task, &all_tasks, all)
            if (task->pid >= *number)
                lowest = MIN(lowest, task->pid);
        *found = node_at(node, PROCESS, lowest, 0);
    } else if (node->row == DESCRIPTORS) {
        const struct descriptors *table = facts_of(node).descriptors;

        for (uint32_t n = MAX_DESCRIPTORS; table && n-- > *number;)
            lowest = table->files[n] ? n : lowest;
        *found = node_at(node, DESCRIPTOR, node->pid, lowest);
    }
    *number = lowest;
    return lowest != UINT32_MAX;
}

static bool folder_list(const struct node *node, uint32_t *position, char name[NAME_SIZE],
                        struct node *found)
{
    for (; *position < FIRST_NUMBERED; ++*position) {
        uint32_t row = *position - FIRST_POSITION;

        if (rows[row].name && rows[row].parent == node->row) {
            format(name, NAME_SIZE, "%s", rows[row].name);
            *found = node_at(node, row, node->pid, 0);
            return true;
        }
    }

    uint32_t number = *position - FIRST_NUMBERED;
    if (!next_numbered(node, &number, found))
        return false;
    format(name, NAME_SIZE, "%u", number);
    *position = FIRST_NUMBERED + number;
    return true;
}

static int folder_find(const struct node *node, const char *name, struct node *found)
{
    char listed[NAME_SIZE];
    uint64_t number;

    if (node->pid && !task_of(node->pid))
        return -ENOENT;
    if (!strcmp(name, "..")) {
        *found = node->row == TOP ? entry_node(node->entry->parent)
                                  : node_at(node, rows[node->row].parent, node->pid, 0);
        return 0;
    }

    bool numbered = quantity_parse(QUANTITY_COUNT, name, &number) && number <= UINT16_MAX;
    for (uint32_t position = numbered ? FIRST_NUMBERED + (uint32_t)number : FIRST_POSITION;
         folder_list(node, &position, listed, found); position++) {
        if (!strcmp(name, listed))
            return 0;
        if (position >= FIRST_NUMBERED)
            break;
    }
    return -ENOENT;
}

/* Files */

static int file_read(struct file *file, void *buffer, uint32_t size)
{
    const struct task *task = task_of(file->node.pid);
    text_maker *make = rows[file->node.row].make;

    if (file->node.pid && !task)
        return -ESRCH;
    return make ? text_read(file, make, task, buffer, size)
                : pagemap_read(task, file->position, buffer, size);
}

/* Links */

static int self_read(const struct node *link, char *text, uint32_t size)
{
    return size > sizeof "32767" ? (int)format(text, size, "%u", current->pid) : -ENAMETOOLONG;
}

static int link_follow(const struct node *link, struct node *target)
{
    const struct process_facts facts = facts_of(link);

    if (link->row == EXE && facts.program)
        *target = entry_node(facts.program->file);
    else if (link->row == CWD && facts.descriptors)
        *target = facts.descriptors->folder;
    else if (link->row == DESCRIPTOR && facts.descriptors &&
             facts.descriptors->files[link->descriptor])
        *target = facts.descriptors->files[link->descriptor]->node;
    else
        return -ENOENT;
    return 0;
}

static int link_read(const struct node *link, char *text, uint32_t size)
{
    struct node target;
    int error = link_follow(link, &target);

    return error ? error : fs_path(&target, text, size);
}

static const struct file_kind folder = {
    .mode = S_IFDIR | 0555, .find = folder_find, .list = folder_list};
static const struct file_kind text_file = {
    .mode = S_IFREG | 0444, .read = file_read, .open = text_open, .close = text_close};
static const struct file_kind pagemap_file = {.mode = S_IFREG | 0400, .read = file_read};
static const struct file_kind self_link = {.mode = S_IFLNK | 0777, .read_link = self_read};
static const struct file_kind process_link = {
    .mode = S_IFLNK | 0777, .read_link = link_read, .follow = link_follow};

void proc_init(void)
{
    fs_add(root_entry, "proc", &folder);
}

bool proc_holds(const struct node *node)
{
    return node->entry && node->entry->kind == &folder;
}

/* NOLINTNEXTLINE(misc-no-recursion): the table is three levels deep */
static size_t path_of_row(const struct node *node, uint32_t row, char *path, uint32_t size)
{
    if (row == TOP)
        return format(path, size, "/proc");

    size_t length = path_of_row(node, rows[row].parent, path, size);
    if (rows[row].name)
        return length + format(path + length, size - length, "/%s", rows[row].name);
    return length + format(path + length, size - length, "/%u",
                           row == PROCESS ? node->pid : node->descriptor);
}

int proc_path(const struct node *node, char *path, uint32_t size)
{
    return (int)path_of_row(node, node->row, path, size);
}
