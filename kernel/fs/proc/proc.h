/*
 * /proc: the state of the memory system as files, in Linux's formats. Nothing is stored. A file's
 * text is made when it is read, by a function that the table in proc.c names. Nothing here sleeps.
 */
#pragma once

#include "kernel/fs/node.h"

/* For stat and /proc/PID/maps. */
#define FILES_DEVICE 1
#define PROC_DEVICE  2

/* Adds /proc to the root. */
void proc_init(void);

/* Is the node /proc, or anything in it? */
bool proc_holds(const struct node *node);

/* For something in /proc, what fs_path() gives. */
int proc_path(const struct node *node, char *path, uint32_t size);
