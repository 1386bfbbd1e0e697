#include "lib/replay/refstring.h"

#include "lib/replay/array.h"

void refstring_append(struct refstring *string, uint64_t page, bool write)
{
    struct stored_reference reference = {number_of(&string->pages, page), write};

    array_append(string->references, string->count, reference);
}

void refstring_foresee(struct refstring *string)
{
    uint32_t *upcoming = host_allocate(string->pages.count, sizeof(uint32_t));

    string->next_uses = host_allocate(string->count, sizeof(uint32_t));
    for (uint32_t number = string->count; number > 0; number--) {
        uint32_t page = string->references[number - 1].page;

        string->next_uses[number - 1] = upcoming[page];
        upcoming[page] = number;
    }
    host_free(upcoming);
}

void refstring_label(const struct refstring *string, uint32_t page, char *label)
{
    page_label(string->names, string->pages.keys[page], string->hexadecimal, label);
}

void refstring_free(struct refstring *string)
{
    host_free(string->references);
    host_free(string->next_uses);
    numbering_free(&string->pages);
    *string = (struct refstring){0};
}
