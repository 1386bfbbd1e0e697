#include "user/libc/include/errno.h"
#include "user/libc/include/stdio.h"
#include "user/libc/include/unistd.h"

struct stream {
    int descriptor;
    size_t used, taken; /* bytes in the buffer; and for input, how many of them have been read */
    char buffer[512];
};

static FILE streams[] = {{.descriptor = 0}, {.descriptor = 1}, {.descriptor = 2}};

FILE *const stdin = &streams[0], *const stdout = &streams[1], *const stderr = &streams[2];

int fflush(FILE *stream)
{
    if (!stream)
        stream = stdout;
    if (stream == stdin)
        return 0;

    size_t size = stream->used;
    stream->used = 0;
    for (size_t done = 0; done < size;) {
        ssize_t written = write(stream->descriptor, stream->buffer + done, size - done);

        if (written <= 0)
            return EOF;
        done += written;
    }
    return 0;
}

int fputc(int character, FILE *stream)
{
    if (stream == stdin)
        return EOF;
    stream->buffer[stream->used++] = (char)character;
    if (character == '\n' || stream->used == sizeof stream->buffer || stream == stderr)
        return fflush(stream) ? EOF : (unsigned char)character;
    return (unsigned char)character;
}

int fputs(const char *text, FILE *stream)
{
    for (; *text; text++)
        if (fputc(*text, stream) == EOF)
            return EOF;
    return 0;
}

int putchar(int character)
{
    return fputc(character, stdout);
}

int puts(const char *line)
{
    return fputs(line, stdout) == EOF ? EOF : putchar('\n');
}

void perror(const char *what)
{
    fprintf(stderr, "%s: error %d\n", what, errno);
}

int fgetc(FILE *stream)
{
    if (stream->taken == stream->used) {
        fflush(stdout); /* a prompt must appear before we wait for its answer */

        ssize_t size = read(stream->descriptor, stream->buffer, sizeof stream->buffer);
        if (size <= 0)
            return EOF;
        stream->used = size;
        stream->taken = 0;
    }
    return (unsigned char)stream->buffer[stream->taken++];
}

char *fgets(char *line, int size, FILE *stream)
{
    int length = 0;

    for (int next = 0; next != '\n' && length < size - 1 && (next = fgetc(stream)) != EOF;)
        line[length++] = (char)next;
    if (!length)
        return NULL;
    line[length] = '\0';
    return line;
}

int getchar(void)
{
    return fgetc(stdin);
}
