#include "user/lib/stdio.h"

#include "lib/string.h"
#include "user/lib/syscall.h"

#define LINE_WIDTH 79 /* some terminals wrap as soon as the 80th column is written */

struct stream {
    int error;
    size_t length;
    char buffer[512];
};

static struct stream output;

int write_all(int descriptor, const void *buffer, size_t size)
{
    for (size_t done = 0; done < size;) {
        int written = write(descriptor, (const char *)buffer + done, size - done);

        if (written > 0)
            done += (size_t)written;
        else if (written != -EINTR)
            return written ? written : -ENOSPC;
    }
    return 0;
}

static void drain(struct stream *stream, int descriptor)
{
    int error = write_all(descriptor, stream->buffer, stream->length);

    if (!stream->error)
        stream->error = error;
    stream->length = 0;
}

static void put(struct stream *stream, int descriptor, char character)
{
    stream->buffer[stream->length++] = character;
    if (character == '\n' || stream->length == sizeof stream->buffer)
        drain(stream, descriptor);
}

int flush(void)
{
    drain(&output, STDOUT);

    int error = output.error;
    output.error = 0;
    return error;
}

int putchar(int character)
{
    put(&output, STDOUT, (char)character);
    return character;
}

int puts(const char *line)
{
    printf("%s\n", line);
    return 0;
}

struct destination {
    struct stream *stream;
    int descriptor;
};

static void sink(void *context, char character)
{
    const struct destination *destination = context;

    put(destination->stream, destination->descriptor, character);
}

void printf(const char *pattern, ...)
{
    va_list arguments;

    va_start(arguments, pattern);
    format_to(sink, &(struct destination){&output, STDOUT}, pattern, arguments);
    va_end(arguments);
}

void dprintf(int descriptor, const char *pattern, ...)
{
    struct stream stream = {0};
    va_list arguments;

    drain(&output, STDOUT);
    va_start(arguments, pattern);
    format_to(sink, &(struct destination){&stream, descriptor}, pattern, arguments);
    va_end(arguments);
    drain(&stream, descriptor);
}

void print_wrapped(size_t indent, const char *text)
{
    size_t room = LINE_WIDTH - indent;

    while (strlen(text) > room) {
        size_t length = room;

        while (length && text[length] != ' ')
            length--;
        if (!length)
            break;
        printf("%.*s\n%*s", (int)length, text, (int)indent, "");
        text += length + 1;
    }
    puts(text);
}

bool isatty(int descriptor)
{
    struct termios settings;

    return ioctl(descriptor, TCGETS, &settings) == 0;
}

static bool is_printable(char character)
{
    return character >= ' ' && character <= '~';
}

char *make_printable(char *text)
{
    for (char *next = text; *next; next++)
        if (!is_printable(*next))
            *next = '?';
    return text;
}

void print_printable(const char *text)
{
    for (; *text; text++)
        putchar(is_printable(*text) ? *text : '?');
}

void print_json_string(const char *text)
{
    putchar('"');
    for (; *text; text++) {
        if (is_printable(*text) && *text != '"' && *text != '\\')
            putchar(*text);
        else
            printf("\\u%04x", (unsigned char)*text);
    }
    putchar('"');
}
