/* The devices in /dev that need no hardware. */
#pragma once

#include "kernel/fs/node.h"

extern const struct file_kind null_kind, zero_kind, full_kind, random_kind;

/* Every boot gives the same bytes, so that runs repeat. They must never be used as secrets. */
void random_fill(void *buffer, uint32_t size);
