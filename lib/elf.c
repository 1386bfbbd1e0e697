#include "lib/elf.h"

#include "lib/string.h"

#include <stdbool.h>

struct program_header {
    uint32_t type, offset, vaddr, paddr, filesz, memsz, flags, align;
};

enum {
    CLASS_32 = 1,
    CLASS_64 = 2,
    LITTLE_END = 1,
    MACHINE_386 = 3
};
enum {
    TYPE_EXECUTABLE = 2,
    TYPE_POSITION_INDEPENDENT = 3
};
enum {
    SEGMENT_LOAD = 1,
    SEGMENT_INTERPRETER = 3
};

#define ALIGNMENT 4096
#define PIE_BASE  0x08000000U /* where a -static-pie program goes; it relocates itself */

static const char *check_header(const struct elf_file_header *header, size_t head_size)
{
    if (memcmp(header->magic, "\177ELF", 4) != 0)
        return "not an ELF executable";
    if (header->word_size == CLASS_64)
        return "a 64-bit ELF file; build it for 32-bit x86, with i686-linux-gnu-gcc -static";
    if (head_size < sizeof *header)
        return "malformed ELF: the file is truncated inside its header";
    if (header->word_size != CLASS_32 || header->byte_order != LITTLE_END ||
        header->machine != MACHINE_386)
        return "an ELF file for another machine than 32-bit x86";
    if (header->type != TYPE_EXECUTABLE && header->type != TYPE_POSITION_INDEPENDENT)
        return "an ELF file, but not an executable; has it been linked?";
    if (header->phentsize != ELF_PHDR_SIZE)
        return "malformed ELF: the program headers have the wrong size";
    if (header->phoff + (uint64_t)header->phnum * ELF_PHDR_SIZE > head_size)
        return "malformed ELF: the program headers are truncated, or beyond the first page";
    return NULL;
}

static const char *add_segment(struct elf_image *image, const struct program_header *load,
                               uint32_t base, uint32_t file_size)
{
    uint64_t address = (uint64_t)base + load->vaddr;

    if (load->filesz > load->memsz)
        return "malformed ELF: a segment is larger in the file than in memory";
    if (load->filesz && (uint64_t)load->offset + load->filesz > file_size)
        return "malformed ELF: the file is truncated inside a segment";
    if (address < ELF_LOWEST || address + load->memsz > ELF_HIGHEST)
        return "malformed ELF: a segment lies outside the addresses that a program may use";
    if (load->filesz && (load->offset - load->vaddr) % ALIGNMENT)
        return "malformed ELF: a segment is not aligned with its place in the file";
    if (image->segment_count == ELF_MAX_SEGMENTS)
        return "the ELF file has more than 16 segments";

    /* ELF's read, write, execute are 4, 2, 1, and mmap's are 1, 2, 4. */
    uint32_t protection = (load->flags >> 2 & 1) | (load->flags & 2) | (load->flags & 1) << 2;
    image->segments[image->segment_count++] = (struct elf_segment){
        (uint32_t)address, load->memsz, load->offset, load->filesz, protection};
    return NULL;
}

uint32_t elf_base(const struct elf_file_header *header)
{
    return header->type == TYPE_POSITION_INDEPENDENT ? PIE_BASE : 0;
}

const char *elf_parse(const void *head, size_t head_size, uint32_t file_size,
                      struct elf_image *image)
{
    struct elf_file_header header = {0};
    bool entry_is_loaded = false;

    memcpy(&header, head, head_size < sizeof header ? head_size : sizeof header);
    const char *error = check_header(&header, head_size);
    if (error)
        return error;

    uint32_t base = elf_base(&header);
    *image = (struct elf_image){.entry = base + header.entry, .header_count = header.phnum};
    for (size_t i = 0; i < header.phnum; i++) {
        struct program_header entry;

        memcpy(&entry, (const char *)head + header.phoff + i * sizeof entry, sizeof entry);
        if (entry.type == SEGMENT_INTERPRETER)
            return "dynamically linked; link it with -static";
        if (entry.type != SEGMENT_LOAD || entry.memsz == 0)
            continue;
        error = add_segment(image, &entry, base, file_size);
        if (error)
            return error;
        if (header.phoff - entry.offset < entry.filesz)
            image->headers = base + entry.vaddr + (header.phoff - entry.offset);
        entry_is_loaded |= header.entry - entry.vaddr < entry.memsz;
    }
    return entry_is_loaded ? NULL : "malformed ELF: the entry point is in no segment";
}
