#include "kernel/fs/hostrequest.h"

#include "drivers/link.h"
#include "kernel/base/heap.h"
#include "kernel/base/log.h"
#include "kernel/fs/cache.h"
#include "kernel/fs/fs.h"
#include "lib/string.h"

static const struct link_request no_request;
static size_t names_size;

const struct link_request *host_request = &no_request;

void host_request_read(void)
{
    struct node file;

    if (!link_wants(LINK_PRESENT) || fs_look_up(LINK_REQUEST_FILE, &file) || !file.object ||
        file.object->size < sizeof no_request)
        return;

    void *copy = heap_alloc_zeroed(file.object->size + 1);
    if (!copy)
        log_and_stop(STATUS_FAILED, "too little RAM for the names of the files to get");
    host_request = memcpy(copy, kernel_address(file.object->offset), file.object->size);
    names_size = file.object->size - sizeof no_request;
}

/* 0 or a negative errno. */
static int send_file(const char *name)
{
    char page[PAGE_SIZE];
    struct node file;
    int count = fs_look_up(name, &file);

    if (count || !file.object)
        return count ? count : -EINVAL;
    object_hold(file.object);
    for (uint32_t sent = 0; (count = file_read(file.object, sent, page, sizeof page)) > 0;
         sent += count)
        link_send_large(LINK_FILE_DATA, page, count);
    object_release(file.object);
    return count;
}

void host_request_send_files(void)
{
    for (size_t at = 0; at < names_size; at += strlen(host_request->files + at) + 1) {
        uint8_t error = -send_file(host_request->files + at);

        link_send(LINK_FILE_END, &error, sizeof error);
    }
}
