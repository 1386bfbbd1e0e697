#include "lib/elf.h"
#include "lib/elf_symbol.h"
#include "lib/macros.h"
#include "lib/string.h"
#include "tests/fuzz/fuzz.h"

#include <stdbool.h>

#define PAGE 4096

static void check_segment(const struct elf_segment *segment, size_t file_size)
{
    assert(segment->memory_size > 0 && segment->file_size <= segment->memory_size);
    assert(segment->address >= ELF_LOWEST);
    assert((uint64_t)segment->address + segment->memory_size <= ELF_HIGHEST);
    if (segment->file_size) {
        assert((uint64_t)segment->offset + segment->file_size <= file_size);
        assert(segment->offset % PAGE == segment->address % PAGE);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct elf_image image;
    bool entry_is_loaded = false;
    struct elf_symbol symbol;

    if (elf_symbol_at(data, size, ELF_FUNCTION, 0x08048100, &symbol))
        assert(strlen(symbol.name) < sizeof symbol.name);
    if (elf_parse(data, MIN(size, PAGE), size, &image))
        return 0;
    assert(image.segment_count <= ELF_MAX_SEGMENTS);
    for (uint32_t i = 0; i < image.segment_count; i++) {
        check_segment(&image.segments[i], size);
        entry_is_loaded |= image.entry - image.segments[i].address < image.segments[i].memory_size;
    }
    assert(entry_is_loaded);
    return 0;
}
