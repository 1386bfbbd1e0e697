/*
 * Input is queued as it was typed, and edited and echoed only when a program reads it. So what is
 * typed ahead is treated in the mode of whoever gets it.
 */
#include "kernel/fs/terminal.h"

#include "drivers/console.h"
#include "drivers/keyboard.h"
#include "drivers/serial.h"
#include "drivers/vga.h"
#include "kernel/fs/poll.h"
#include "kernel/fs/upcalls.h"
#include "lib/macros.h"
#include "lib/string.h"
#include "mm/usercopy.h"

#define CONTROL(letter) ((letter) - 'A' + 1)
#define DELETE          '\177'
#define SPEED           115200 /* bits a second; a program can't change it */

static struct termios modes = {.c_lflag = ISIG | ICANON | ECHO, .c_cc[VMIN] = 1};
static uint32_t foreground_group;
static struct list readers = LIST_INIT(readers);

static struct {
    char bytes[4096];
    uint32_t read, written; /* both only ever increase */
} typed;

static struct {
    char bytes[1024];
    uint32_t length;
    bool complete;
} line;

static void echo(const char *text, size_t size)
{
    if (modes.c_lflag & ECHO)
        console_print(text, size);
}

static void discard_input(void)
{
    typed.read = typed.written;
    line.length = 0;
    line.complete = false;
}

static bool has_room(void)
{
    return typed.written - typed.read < sizeof typed.bytes;
}

static void receive(char byte)
{
    if (byte == CONTROL('C') && modes.c_lflag & ISIG) {
        discard_input();
        echo("^C", 2);
        upcall_signal_group(foreground_group, SIGINT);
    } else if (has_room()) {
        typed.bytes[typed.written++ % sizeof typed.bytes] = byte == '\r' ? '\n' : byte;
        sched_wake_all(&readers);
        poll_wake();
    }
}

/* What doesn't fit stays in the serial port, which holds the sender back. */
static void drain_serial(void)
{
    for (int byte; has_room() && (byte = serial_get()) >= 0;)
        receive((char)byte);
}

void terminal_listen(uint32_t foreground)
{
    foreground_group = foreground;
    keyboard_listen(receive);
    serial_listen(drain_serial);
}

static bool take_typed(char *byte)
{
    drain_serial();
    if (typed.read == typed.written)
        return false;
    *byte = typed.bytes[typed.read++ % sizeof typed.bytes];
    return true;
}

static void edit_line(char byte)
{
    if (byte == CONTROL('D')) {
        line.complete = true;
    } else if (byte == DELETE || byte == '\b' || byte == CONTROL('U')) {
        for (bool more = true; more && line.length; more = byte == CONTROL('U')) {
            line.length--;
            echo("\b \b", 3);
        }
    } else {
        line.bytes[line.length++] = byte;
        line.complete = byte == '\n' || line.length == sizeof line.bytes;
        echo(&byte, 1);
    }
}

static bool line_is_complete(void)
{
    for (char byte; !line.complete && take_typed(&byte);)
        edit_line(byte);
    return line.complete;
}

/* Both readers give -EAGAIN if they have nothing yet. */
static int read_line(char *buffer, uint32_t size)
{
    if (!line_is_complete())
        return -EAGAIN;
    size = MIN(size, line.length);
    memcpy(buffer, line.bytes, size);
    line.length -= size;
    memmove(line.bytes, line.bytes + size, line.length);
    line.complete = line.length > 0;
    return (int)size;
}

static int read_keys(char *buffer, uint32_t size)
{
    uint32_t count = 0;

    while (count < size && take_typed(&buffer[count]))
        count++;
    echo(buffer, count);
    return count ? (int)count : -EAGAIN;
}

static int terminal_read(struct file *file, void *buffer, uint32_t size)
{
    bool timed = !(modes.c_lflag & ICANON) && modes.c_cc[VMIN] == 0;
    uint64_t deadline = timed ? time_now() + modes.c_cc[VTIME] * (SECOND / 10) : TIME_NEVER;

    while (!current->interrupted) {
        int count = modes.c_lflag & ICANON ? read_line(buffer, size) : read_keys(buffer, size);

        if (count != -EAGAIN || file->flags & O_NONBLOCK)
            return count;
        if (time_now() >= deadline)
            return 0;
        if (!current->interrupted) /* by a Ctrl-C among what we have just taken */
            sched_wait_until(&readers, deadline);
    }
    return -EINTR;
}

static int terminal_write(struct file *file, const void *buffer, uint32_t size)
{
    console_print(buffer, size);
    return (int)size;
}

static uint32_t terminal_poll(const struct file *file)
{
    bool readable = modes.c_lflag & ICANON ? line_is_complete() : typed.read != typed.written;

    return POLLOUT | (readable ? POLLIN : 0);
}

static int set_modes(vaddr_t argument, bool flush)
{
    struct termios wanted;

    if (copy_from_user(&wanted, argument, sizeof wanted))
        return -EFAULT;
    modes = wanted;
    if (flush) {
        discard_input();
        drain_serial();
    }
    return 0;
}

static int terminal_ioctl(uint32_t request, vaddr_t argument)
{
    static const struct winsize size = {.ws_row = VGA_ROWS, .ws_col = VGA_COLUMNS};
    const struct termios2 with_speeds = {modes, SPEED, SPEED};

    switch (request) {
    case TCGETS:
        return copy_to_user(argument, &modes, sizeof modes);
    case TCGETS2:
        return copy_to_user(argument, &with_speeds, sizeof with_speeds);
    case TCSETS:
    case TCSETSW:
    case TCSETS2:
    case TCSETSW2:
        return set_modes(argument, false);
    case TCSETSF:
    case TCSETSF2:
        return set_modes(argument, true);
    case TIOCGPGRP:
        return copy_to_user(argument, &foreground_group, sizeof foreground_group);
    case TIOCSPGRP:
        return copy_from_user(&foreground_group, argument, sizeof foreground_group);
    case TIOCGWINSZ:
        return copy_to_user(argument, &size, sizeof size);
    default:
        return -ENOTTY;
    }
}

const struct file_kind terminal_kind = {.mode = S_IFCHR | 0620,
                                        .stream = true,
                                        .read = terminal_read,
                                        .write = terminal_write,
                                        .ioctl = terminal_ioctl,
                                        .poll = terminal_poll};
