#include "lib/cpio.h"
#include "tests/fuzz/fuzz.h"

#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct cpio_reader reader = {.archive = (const char *)data, .size = size};
    const char *unread = reader.archive;
    struct cpio_file file;

    while (cpio_next(&reader, &file)) {
        assert(file.name > unread && file.name + strlen(file.name) < file.data);
        assert(strlen(file.name) <= CPIO_NAME_MAX && file.name[0] != '/');
        unread = file.data + file.size;
        assert(unread <= reader.archive + size);
    }
    assert(reader.error || size > strlen("TRAILER!!!"));
    return 0;
}
