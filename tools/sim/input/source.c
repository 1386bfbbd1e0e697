#include "tools/sim/input/source.h"

#include "lib/macros.h"
#include "lib/replay/host.h"

#include <errno.h>
#include <stdint.h>
#include <string.h>
#include <sys/stat.h>

#ifndef CHUNK /* the fuzzer makes it small, to reach the joins */
#define CHUNK ((size_t)128 << 10)
#endif

/* Decoding makes a chunk at most half as long again. The rest is for a last '\n', and padding. */
#define ROOM (2 * CHUNK)

void source_open(struct source *source, int descriptor, const char *encoding)
{
    struct stat status;

    *source = (struct source){.file = gzdopen(descriptor, "rb"), .raw = host_allocate(CHUNK, 1)};
    source->cleaner.code_page = encoding;
    if (!source->file)
        source->problem = "can't be read";
    else if (fstat(descriptor, &status) == 0 && S_ISREG(status.st_mode))
        source->file_size = (double)status.st_size;
}

/* By the byte-order mark or, without one, by where the zeros are in the first characters. */
static const char *encoding_of(const char *bytes, size_t length)
{
    if (length >= 4 && !memcmp(bytes, "\xff\xfe\0\0", 4))
        return "UTF-32LE";
    if (length >= 4 && !memcmp(bytes, "\0\0\xfe\xff", 4))
        return "UTF-32BE";
    if (length < 2)
        return NULL;
    if (!memcmp(bytes, "\xff\xfe", 2) || (length >= 4 && bytes[0] && !bytes[1] && !bytes[3]))
        return "UTF-16LE";
    if (!memcmp(bytes, "\xfe\xff", 2) || (length >= 4 && bytes[1] && !bytes[0] && !bytes[2]))
        return "UTF-16BE";
    return NULL;
}

static size_t read_chunk(struct source *source, char *to, size_t size)
{
    int count = gzread(source->file, to, (unsigned)size), error;

    gzerror(source->file, &error);
    if (error == Z_ERRNO)
        source->problem = strerror(errno);
    else if (error)
        source->problem = "the gzip data is damaged or cut short";
    source->ended = count < (int)size;
    return (size_t)MAX(count, 0);
}

static void decode(struct source *source)
{
    char *from = source->raw, *to = source->text + source->length;
    size_t room = source->capacity - source->length;
    size_t status = iconv(source->decoder, &from, &source->raw_length, &to, &room);

    if (status == (size_t)-1 && (errno != EINVAL || source->ended) && !source->problem)
        source->problem = "the text starts as UTF-16 or UTF-32, but is damaged or cut short";
    source->length = (size_t)(to - source->text);
    memmove(source->raw, from, source->raw_length);
}

static void read_first(struct source *source)
{
    size_t length = read_chunk(source, source->text, CHUNK);
    const char *encoding = encoding_of(source->text, length);

    source->started = true;
    if (!encoding) {
        source->length = length;
    } else if ((intptr_t)(source->decoder = iconv_open("UTF-8", encoding)) == -1) {
        source->problem = "this machine can't decode UTF-16 or UTF-32";
    } else {
        source->encoding = encoding;
        source->cleaner.code_page = NULL;
        memcpy(source->raw, source->text, length);
        source->raw_length = length;
        decode(source);
    }
    if (!source->problem && memchr(source->text, '\0', MIN(source->length, 16)))
        source->problem = "this is not text, or gzip of text";
}

static void read_more(struct source *source)
{
    if (source->length + ROOM > source->capacity) {
        source->capacity = 2 * (source->length + ROOM);
        char *larger = host_allocate(source->capacity, 1);
        if (source->length)
            memcpy(larger, source->text, source->length);
        host_free(source->text);
        source->text = larger;
    }
    if (!source->started) {
        read_first(source);
    } else if (source->encoding) {
        source->raw_length +=
            read_chunk(source, source->raw + source->raw_length, CHUNK - source->raw_length);
        decode(source);
    } else {
        source->length += read_chunk(source, source->text + source->length, CHUNK);
    }
}

/* The length up to the last line end after `from`, or 0. A last '\r' may be half of "\r\n". */
static size_t whole_lines(const struct source *source, size_t from)
{
    for (size_t end = source->length; end > from; end--)
        if (source->text[end - 1] == '\n' ||
            (source->text[end - 1] == '\r' && end < source->length))
            return end;
    return 0;
}

/* Reads until there are more than `least` bytes of whole lines, or no more. */
static bool give_lines(struct source *source, size_t least, struct text *text)
{
    while (source->given <= least && !source->ended && !source->problem) {
        size_t searched = source->length;

        if (searched - source->given > MAX_LINE) {
            source->problem = "the line is longer than 64 MiB";
            break;
        }
        read_more(source);
        if (source->ended)
            source->text[source->length++] = '\n';

        size_t whole = whole_lines(source, searched);
        source->given = whole ? whole : source->given;
    }
    if (!source->given || source->problem)
        return false;
    text->start = source->text;
    text->end = source->text + source->given;
    text->last = source->ended;
    source->problem = clean(&source->cleaner, text);
    return !source->problem;
}

bool source_read(struct source *source, struct text *text)
{
    source->length -= source->given;
    if (source->length)
        memmove(source->text, source->text + source->given, source->length);
    source->given = 0;
    return give_lines(source, 0, text);
}

bool source_read_further(struct source *source, struct text *text)
{
    return give_lines(source, 2 * source->given, text);
}

double source_fraction(const struct source *source)
{
    return source->file_size > 0 ? (double)gzoffset(source->file) / source->file_size : -1;
}

void source_close(struct source *source)
{
    if (source->encoding)
        iconv_close(source->decoder);
    gzclose(source->file);
    cleaner_free(&source->cleaner);
    host_free(source->raw);
    host_free(source->text);
}
