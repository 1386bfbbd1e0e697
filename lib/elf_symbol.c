#include "lib/elf_symbol.h"

#include "lib/elf.h"
#include "lib/string.h"

#define SECTION_SYMBOL_TABLE 2

struct section_header {
    uint32_t name, type, flags, address, offset, size, link, info, align, entry_size;
};

struct symbol_entry {
    uint32_t name, value, size;
    uint8_t type_and_binding, other;
    uint16_t section;
};

struct bytes {
    const char *start;
    size_t size;
};

/* Copies element `index` of the array at `offset`. False if that element is not in the file. */
static bool fetch(struct bytes file, uint32_t offset, uint32_t index, void *element, size_t size)
{
    uint64_t start = offset + (uint64_t)index * size;

    if (start + size > file.size)
        return false;
    memcpy(element, file.start + start, size);
    return true;
}

static bool find_tables(struct bytes file, const struct elf_file_header *header,
                        struct section_header *symbols, struct section_header *names)
{
    for (uint32_t i = 0; i < header->shnum; i++)
        if (fetch(file, header->shoff, i, symbols, sizeof *symbols) &&
            symbols->type == SECTION_SYMBOL_TABLE)
            return fetch(file, header->shoff, symbols->link, names, sizeof *names);
    return false;
}

/* What follows a dot was added by the compiler, as in `count.0` or `main.cold`. */
static void copy_name(struct bytes file, uint32_t offset, struct elf_symbol *found)
{
    size_t length = 0;

    for (char next; length < sizeof found->name - 1; found->name[length++] = next)
        if (!fetch(file, offset, length, &next, 1) || !next || next == '.')
            break;
    found->name[length] = '\0';
}

bool elf_symbol_at(const void *file, size_t file_size, enum elf_symbol_type type, uint32_t address,
                   struct elf_symbol *found)
{
    const struct bytes bytes = {file, file_size};
    struct elf_file_header header;
    struct section_header symbols, names;
    struct symbol_entry entry;

    if (!fetch(bytes, 0, 0, &header, sizeof header) ||
        !find_tables(bytes, &header, &symbols, &names))
        return false;
    address -= elf_base(&header);
    for (uint32_t i = 0; i < symbols.size / sizeof entry; i++) {
        if (!fetch(bytes, symbols.offset, i, &entry, sizeof entry))
            break;
        if ((entry.type_and_binding & 0xf) == type && address - entry.value < entry.size) {
            copy_name(bytes, names.offset + entry.name, found);
            found->offset = address - entry.value;
            return true;
        }
    }
    return false;
}
