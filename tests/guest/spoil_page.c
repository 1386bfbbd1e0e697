/* Does to thrash's memory what a broken pager would, to show that thrash notices. */
#include "lib/string.h"
#include "user/thrash/pages.c" // NOLINT(bugprone-suspicious-include)

int main(int argc, char **argv)
{
    static char old_copy[PAGE_SIZE];
    struct pages pages = pages_create(2, 7);
    char *page = (char *)pages.words;
    const char *how = argv[argc - 1];

    pages_touch(&pages, 0, true);
    pages_touch(&pages, 1, true);
    memcpy(old_copy, page, PAGE_SIZE);
    pages_touch(&pages, 0, true);

    if (!strcmp(how, "stale"))
        memcpy(page, old_copy, PAGE_SIZE);
    if (!strcmp(how, "misplaced"))
        memcpy(page, page + PAGE_SIZE, PAGE_SIZE);
    if (!strcmp(how, "zeroed"))
        memset(page, 0, PAGE_SIZE);
    if (!strcmp(how, "torn"))
        memcpy(page + 3 * 512, old_copy + 3 * 512, 512);
    pages_check_all(&pages);
    return 0;
}
