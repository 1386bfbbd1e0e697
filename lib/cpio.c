#include "lib/cpio.h"

#include "lib/string.h"

/* A header is six bytes of magic and 13 fields of eight hexadecimal digits. */
#define MAGIC_SIZE  6
#define FIELDS      13
#define HEADER_SIZE (MAGIC_SIZE + FIELDS * 8)

enum field {
    MODE = 1,
    FILE_SIZE = 6,
    NAME_SIZE = 11
};

#define MODE_TYPE    0170000
#define MODE_REGULAR 0100000
#define MODE_FOLDER  0040000

static bool read_fields(const char *digit, uint32_t fields[FIELDS])
{
    for (int i = 0; i < FIELDS * 8; i++, digit++) {
        int letter = *digit | 0x20;

        if (*digit >= '0' && *digit <= '9')
            fields[i / 8] = fields[i / 8] << 4 | (uint32_t)(*digit - '0');
        else if (letter >= 'a' && letter <= 'f')
            fields[i / 8] = fields[i / 8] << 4 | (uint32_t)(letter - 'a' + 10);
        else
            return false;
    }
    return true;
}

static uint64_t padded(uint64_t offset)
{
    return (offset + 3) & ~3ULL;
}

/* Reads one entry of any type and steps past it, or says what is wrong with it. */
static const char *read_entry(struct cpio_reader *reader, struct cpio_file *file, uint32_t *mode)
{
    uint32_t fields[FIELDS] = {0};

    if ((uint64_t)reader->offset + HEADER_SIZE > reader->size)
        return "it ends before its trailer";

    const char *header = reader->archive + reader->offset, *name = header + HEADER_SIZE;
    if (memcmp(header, "070701", MAGIC_SIZE) != 0 && memcmp(header, "070702", MAGIC_SIZE) != 0)
        return "it is not a cpio archive in the newc format";
    if (!read_fields(header + MAGIC_SIZE, fields))
        return "a header is not hexadecimal";

    uint64_t data = padded((uint64_t)reader->offset + HEADER_SIZE + fields[NAME_SIZE]);
    if (data + fields[FILE_SIZE] > reader->size)
        return "a file runs past the end";
    if (fields[NAME_SIZE] == 0 || name[fields[NAME_SIZE] - 1] != '\0')
        return "a name has no terminator";
    while (name[0] == '/' || (name[0] == '.' && name[1] == '/'))
        name++;
    if (strlen(name) > CPIO_NAME_MAX)
        return "a name is longer than 255 bytes";

    *file = (struct cpio_file){name, reader->archive + data, fields[FILE_SIZE],
                               (fields[MODE] & MODE_TYPE) == MODE_FOLDER};
    *mode = fields[MODE];
    reader->offset = (size_t)padded(data + fields[FILE_SIZE]);
    return NULL;
}

bool cpio_next(struct cpio_reader *reader, struct cpio_file *file)
{
    uint32_t mode = 0;

    while (!(reader->error = read_entry(reader, file, &mode))) {
        if (strcmp(file->name, "TRAILER!!!") == 0)
            break;
        if ((mode & MODE_TYPE) == MODE_REGULAR || file->is_folder)
            return true;
    }
    return false;
}
