#include "kernel/fs/hostio.h"

#include "drivers/bulk.h"
#include "drivers/link.h"
#include "drivers/serial.h"
#include "kernel/fs/hostrequest.h"
#include "lib/macros.h"
#include "lib/string.h"
#include "mm/usercopy.h"

/* One buffer is spare, because the host's bytes need not fill each buffer to its end. */
#define BULK_WANTED ((BULK_BUFFERS - 1) * BULK_PIECE)

/* The host's answer as it arrives on the serial port. With a bulk device, only the length does. */
static struct {
    uint16_t length;
    char bytes[PAGE_SIZE];
} answer;

static uint32_t received; /* bytes of `answer`, its length included */
static uint32_t consumed; /* of the answer's `length` bytes */
static bool asked;
static struct list readers = LIST_INIT(readers);

static bool answered(void)
{
    return received == sizeof answer.length + (link_has_bulk() ? 0 : answer.length);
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

bool hostio_input_ready(void)
{
    if (!asked) {
        const uint16_t wanted = link_has_bulk() ? BULK_WANTED : sizeof answer.bytes;

        received = consumed = 0;
        asked = true;
        link_send(link_has_bulk() ? LINK_WANT_BULK : LINK_WANT_INPUT, &wanted, sizeof wanted);
    }
    return answered();
}

static int input_read(struct file *file, void *buffer, uint32_t size)
{
    while (!hostio_input_ready()) {
        if (current->interrupted)
            return -EINTR;
        sched_wait(&readers, VM_SLEEPING);
    }
    size = MIN(size, answer.length - consumed);
    if (size && link_has_bulk())
        size = bulk_receive(buffer, size);
    else if (size)
        memcpy(buffer, answer.bytes + consumed, size);
    consumed += size;
    asked = consumed < answer.length;
    return (int)size;
}

static int output_write(struct file *file, const void *buffer, uint32_t size)
{
    link_send_large(file->node.kind == hostio_kind(2) ? LINK_STDERR : LINK_STDOUT, buffer, size);
    return (int)size;
}

/* A program can ask about the host's terminal, but it can't change the terminal's modes. */
static int terminal_ioctl(uint32_t request, vaddr_t argument)
{
    static const struct termios2 state = {.modes = {.c_lflag = ISIG | ICANON | ECHO}};
    const struct winsize size = {.ws_row = host_request->rows, .ws_col = host_request->columns};

    if (request == TCGETS)
        return copy_to_user(argument, &state.modes, sizeof state.modes);
    if (request == TCGETS2)
        return copy_to_user(argument, &state, sizeof state);
    return request == TIOCGWINSZ ? copy_to_user(argument, &size, sizeof size) : -ENOTTY;
}

#define PIPE     .mode = S_IFIFO | 0600, .stream = true
#define TERMINAL .mode = S_IFCHR | 0620, .stream = true, .ioctl = terminal_ioctl

const struct file_kind host_input_kind = {PIPE, .read = input_read};
const struct file_kind host_output_kind = {PIPE, .write = output_write};
const struct file_kind host_error_kind = {PIPE, .write = output_write};

static const struct file_kind output_terminal_kind = {TERMINAL, .write = output_write};
static const struct file_kind error_terminal_kind = {TERMINAL, .write = output_write};

const struct file_kind *hostio_kind(int descriptor)
{
    bool is_terminal = host_request->terminals & 1 << descriptor;

    if (descriptor == 0)
        return &host_input_kind;
    if (descriptor == 1)
        return is_terminal ? &output_terminal_kind : &host_output_kind;
    return is_terminal ? &error_terminal_kind : &host_error_kind;
}
