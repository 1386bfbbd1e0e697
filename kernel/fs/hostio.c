#include "kernel/fs/hostio.h"

#include "drivers/link.h"
#include "drivers/serial.h"
#include "lib/macros.h"
#include "lib/string.h"

/* The host's answer to LINK_WANT_INPUT, as it arrives on the serial port. */
static struct {
    uint16_t length;
    char bytes[PAGE_SIZE];
} answer;

static uint32_t received; /* bytes of `answer`, its length included */
static uint32_t consumed; /* of its bytes */
static bool asked;
static struct list readers = LIST_INIT(readers);

static bool answered(void)
{
    return received == sizeof answer.length + answer.length;
}

static void drain_serial(void)
{
    for (int byte; (byte = serial_get()) >= 0;)
        if (received < sizeof answer)
            ((char *)&answer)[received++] = (char)byte;
    if (answered())
        sched_wake_all(&readers);
}

void hostio_listen(void)
{
    serial_listen(drain_serial);
}

static int input_read(struct file *file, void *buffer, uint32_t size)
{
    while (!asked || !answered()) {
        if (!asked) {
            const uint16_t wanted = sizeof answer.bytes;

            received = consumed = 0;
            asked = true;
            link_send(LINK_WANT_INPUT, &wanted, sizeof wanted);
        }
        if (current->interrupted)
            return -EINTR;
        sched_wait(&readers, VM_SLEEPING);
    }
    size = MIN(size, answer.length - consumed);
    memcpy(buffer, answer.bytes + consumed, size);
    consumed += size;
    asked = consumed < answer.length;
    return (int)size;
}

static int output_write(struct file *file, const void *buffer, uint32_t size)
{
    link_send(file->node.kind == &host_error_kind ? LINK_STDERR : LINK_STDOUT, buffer, size);
    return (int)size;
}

#define STREAM .mode = S_IFIFO | 0600, .stream = true

const struct file_kind host_input_kind = {STREAM, .read = input_read};
const struct file_kind host_output_kind = {STREAM, .write = output_write};
const struct file_kind host_error_kind = {STREAM, .write = output_write};
