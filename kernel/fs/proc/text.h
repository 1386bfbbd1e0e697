/*
 * The text of an open file in /proc. It is made one record at a time, such as one region of `maps`,
 * and the latest record is kept. So a long file needs little memory, and a program that reads a few
 * bytes at a time never sees half of an old number and half of a new one.
 */
#pragma once

#include "kernel/fs/entry.h"
#include "kernel/fs/file.h"
#include "lib/format.h"

#define KIB(pages) ((pages) * (PAGE_SIZE / 1024))

/* Linux shows a region of large pages as a mapping of this file. */
#define LARGE_REGION_NAME "/anon_hugepage (deleted)"

struct text {
    uint64_t start; /* where the record is in the file */
    uint32_t size;
    uint32_t next; /* which record to make next: 0 at first, and 0 again after the last */
    char bytes[];
};

/*
 * Makes the record `wanted`, and sets text->next if another follows. `task` is the process, or NULL
 * for a file about the whole system.
 */
typedef void text_maker(struct text *text, const struct task *task, uint32_t wanted);

void text_print(struct text *text, const char *pattern, ...) PRINTF_LIKE(2);
void text_add(struct text *text, const void *bytes, uint32_t size);

/* A line such as "MemFree:     512 kB", in which the number ends at column `end`. */
void text_size(struct text *text, const char *label, int end, uint32_t kib);

/* The result is valid until the next call. */
const char *path_of_entry(const struct entry *entry);

/* A file's path, with any newline in it as \012. */
void text_path(struct text *text, const struct entry *entry);

int text_open(struct file *file);
void text_close(struct file *file);
int text_read(struct file *file, text_maker *make, const struct task *task, void *buffer,
              uint32_t size);

/* maps.c */
text_maker make_maps, make_smaps;
int pagemap_read(const struct task *task, uint64_t position, void *buffer, uint32_t size);

/* numa.c */
text_maker make_numa_maps;
void print_allowed_nodes(struct text *text, const struct task *task);

/* process.c */
text_maker make_cmdline, make_comm, make_process_stat, make_statm, make_status;

/* system.c */
text_maker make_meminfo, make_vmstat, make_swaps, make_stat, make_uptime, make_loadavg, make_mounts,
    make_overcommit_memory, make_max_map_count;
