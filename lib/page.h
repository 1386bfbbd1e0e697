/* Whole pages, faster than memset and memcpy. They leave the SSE registers as they were. */
#pragma once

void page_zero(void *page);
void page_copy(void *to, const void *from);
