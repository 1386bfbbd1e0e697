/* Finds the function or the variable at an address, in an ELF file. The file is not trusted. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum elf_symbol_type {
    ELF_VARIABLE = 1,
    ELF_FUNCTION = 2,
};

struct elf_symbol {
    char name[48];
    uint32_t offset; /* of the address, from the symbol's start */
};

/* False if there is none, or if the file's symbol table has been stripped or is damaged. */
bool elf_symbol_at(const void *file, size_t file_size, enum elf_symbol_type type, uint32_t address,
                   struct elf_symbol *found);
