/* Regular files: who may change one, and when. cache.h has their contents. */
#pragma once

#include "kernel/fs/entry.h"

extern const struct file_kind regular_kind;

/*
 * A write can sleep half-way. So writers take turns, or two that append would overwrite each other.
 * A task may take a turn that it has already. False if it was killed while it waited.
 */
bool regular_take_turn(struct entry *file);
void regular_end_turn(struct entry *file);

/* 0 if the caller may make a file this long. Otherwise -EFBIG, and perhaps SIGXFSZ as well. */
int regular_check_size(uint64_t size);

/* These take the turn and call cache.h, and the file must be held. 0 or a negative errno. */
int regular_resize(struct entry *file, uint64_t size);
int regular_allocate(struct entry *file, uint64_t start, uint64_t end);
int regular_punch(struct entry *file, uint64_t start, uint64_t end);

/*
 * A program's pages are read on demand, so a write to its file would change it as it runs. A file
 * therefore has `writers` or `runners`, never both. The one that comes second gets ETXTBSY.
 */
bool regular_has_writers(const struct entry *file);
