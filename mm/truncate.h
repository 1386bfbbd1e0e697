/*
 * Taking pages out of a file while processes map it and the device moves it. Both calls sleep
 * until the pages concerned are no longer in transit. Only one task at a time may change a file.
 */
#pragma once

#include "mm/object.h"

/*
 * Cuts the file to `size` bytes. The pages beyond that leave every mapping, and so do private
 * copies of them, so a later touch is a fault beyond the file's end.
 */
void truncate_file(struct object *file, uint32_t size);

/* Makes a hole of one page that has no place on the ramdisk. Private copies of it stay. */
void truncate_page(struct object *file, uint32_t index);
