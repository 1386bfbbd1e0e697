/*
 * Page-in and page-out: moving a page between a frame and its home.
 *
 * Each of these marks the frame busy and sleeps until the device is done, even if the process is
 * killed meanwhile, so a frame is never left half filled. They return false on an I/O error.
 */
#pragma once

#include "mm/object.h"

/* Reads the frame's page from the slot attached to it. */
bool page_in_from_swap(struct frame *frame);

/* Reads page `index` of a file. What lies past the file's end reads as zeros. */
bool page_in_from_file(struct frame *frame, const struct object *file, uint32_t index);

/* Writes a dirty frame to its file or slot. It is left clean, unless the write fails. */
bool page_out(struct frame *frame);
