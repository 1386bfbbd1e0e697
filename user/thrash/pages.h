/* Memory that knows what it should hold, so that every touch is also a test of the pager. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

struct pages {
    volatile uint32_t *words;
    uint8_t *versions; /* of each page's contents; 0 until its first touch */
    uint32_t count, key;
};

/* Memories with different keys hold different data. */
struct pages pages_create(uint32_t count, uint32_t key);

/* Checks the page, and gives it new contents if `write` is set or it never had any. */
void pages_touch(struct pages *pages, uint32_t page, bool write);

/* Checks every page that was ever touched. */
void pages_check_all(struct pages *pages);
