/* Works out how to map a static i386 ELF executable. The file is not trusted. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#define ELF_MAX_SEGMENTS 16
#define ELF_PHDR_SIZE    32

/* Every segment and the entry point lie in this range. */
#define ELF_LOWEST  0x00010000U
#define ELF_HIGHEST 0xb0000000U

struct elf_file_header {
    uint8_t magic[4], word_size, byte_order, rest_of_identity[10];
    uint16_t type, machine;
    uint32_t version, entry, phoff, shoff, flags;
    uint16_t ehsize, phentsize, phnum, shentsize, shnum, shstrndx;
};

struct elf_segment {
    uint32_t address, memory_size; /* never empty */
    uint32_t offset, file_size;    /* in the file; memory beyond file_size is zero */
    uint32_t protection;           /* PROT_ bits */
};

struct elf_image {
    uint32_t entry;
    uint32_t headers, header_count; /* where the program finds its own program headers */
    uint32_t segment_count;
    struct elf_segment segments[ELF_MAX_SEGMENTS];
};

/* What is added to each address in the file, to give its place in memory. */
uint32_t elf_base(const struct elf_file_header *header);

/*
 * `head` holds the first `head_size` bytes of the file, which must include the program headers.
 * Returns NULL, or why the file can't be run.
 */
const char *elf_parse(const void *head, size_t head_size, uint32_t file_size,
                      struct elf_image *image);
