#include "lib/format.h"

#include <stdbool.h>
#include <stdint.h>

/* One conversion being written. */
struct field {
    format_sink *sink;
    void *context;
    int width;
    bool left;
    char padding;
};

static void put_text(const struct field *field, const char *text, int length)
{
    for (int i = length; !field->left && i < field->width; i++)
        field->sink(field->context, field->padding);
    for (int i = 0; i < length; i++)
        field->sink(field->context, text[i]);
    for (int i = length; field->left && i < field->width; i++)
        field->sink(field->context, ' ');
}

static void put_string(const struct field *field, const char *text, int precision)
{
    int length = 0;

    while (length != precision && text[length])
        length++;
    put_text(field, text, length);
}

static void put_number(struct field *field, uint64_t value, unsigned base, bool negative)
{
    char digits[21];
    char *end = digits + sizeof digits, *first = end;

    do {
        *--first = "0123456789abcdef"[value % base];
        value /= base;
    } while (value);
    if (negative && field->padding == '0') {
        field->sink(field->context, '-');
        field->width--;
    } else if (negative) {
        *--first = '-';
    }
    put_text(field, first, (int)(end - first));
}

static int read_count(const char **pattern, va_list *arguments)
{
    int count = 0;

    if (**pattern == '*') {
        ++*pattern;
        return va_arg(*arguments, int);
    }
    for (; **pattern >= '0' && **pattern <= '9'; ++*pattern)
        count = count * 10 + (**pattern - '0');
    return count;
}

/* Writes the conversion that starts after a '%', and returns what follows it. */
static const char *convert(struct field field, const char *pattern, va_list *arguments)
{
    int precision = -1, longs = 0;

    for (; *pattern == '-' || *pattern == '0'; pattern++) {
        if (*pattern == '-')
            field.left = true;
        else
            field.padding = '0';
    }
    field.width = read_count(&pattern, arguments);
    if (*pattern == '.') {
        pattern++;
        precision = read_count(&pattern, arguments);
    }
    for (; *pattern == 'l' || *pattern == 'z'; pattern++)
        longs++;
    bool wide = longs == 2 || (longs == 1 && sizeof(long) == 8);

    if (*pattern == 'd' || *pattern == 'i') {
        int64_t value = wide ? va_arg(*arguments, int64_t) : va_arg(*arguments, int);
        put_number(&field, value < 0 ? -(uint64_t)value : (uint64_t)value, 10, value < 0);
    } else if (*pattern == 'u' || *pattern == 'x') {
        uint64_t value = wide ? va_arg(*arguments, uint64_t) : va_arg(*arguments, unsigned);
        put_number(&field, value, *pattern == 'u' ? 10 : 16, false);
    } else if (*pattern == 'p') {
        field.width = 0;
        put_text(&field, "0x", 2);
        put_number(&field, (uintptr_t)va_arg(*arguments, void *), 16, false);
    } else if (*pattern == 's') {
        put_string(&field, va_arg(*arguments, const char *), precision);
    } else if (*pattern == 'c') {
        char character = (char)va_arg(*arguments, int);
        put_text(&field, &character, 1);
    } else if (*pattern) {
        put_text(&field, pattern, 1);
    }
    return *pattern ? pattern + 1 : pattern;
}

void format_to(format_sink *sink, void *context, const char *pattern, va_list arguments)
{
    const struct field plain = {.sink = sink, .context = context, .padding = ' '};
    va_list rest;

    va_copy(rest, arguments);
    while (*pattern) {
        if (*pattern == '%')
            pattern = convert(plain, pattern + 1, &rest);
        else
            sink(context, *pattern++);
    }
    va_end(rest);
}

struct room {
    char *next, *last;
};

static void store(void *context, char character)
{
    struct room *room = context;

    if (room->next < room->last)
        *room->next++ = character;
}

size_t vformat(char *buffer, size_t size, const char *pattern, va_list arguments)
{
    struct room room = {buffer, buffer + size - 1};

    format_to(store, &room, pattern, arguments);
    *room.next = '\0';
    return (size_t)(room.next - buffer);
}

size_t format(char *buffer, size_t size, const char *pattern, ...)
{
    va_list arguments;

    va_start(arguments, pattern);
    size_t length = vformat(buffer, size, pattern, arguments);
    va_end(arguments);
    return length;
}
