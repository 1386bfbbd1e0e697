/* The standard printf. lib/format.c is not enough, because programs print fractions. */
#include "user/libc/include/stdio.h"
#include "user/libc/include/stdlib.h"
#include "user/libc/include/string.h"

#include <stdbool.h>

#define MOST_DIGITS   40
#define MOST_DECIMALS 18

/* Characters go to the stream if there is one, and otherwise to the text. */
struct output {
    FILE *stream;
    char *text;
    size_t size, length;
};

struct conversion {
    bool left, zeros, alternate;
    const char *sign; /* for a number that is not negative */
    int width;
    int precision; /* negative if there is none */
    int longs;
};

static void put(struct output *output, char character, int count)
{
    for (; count > 0; count--, output->length++)
        if (output->stream)
            fputc(character, output->stream);
        else if (output->length + 1 < output->size)
            output->text[output->length] = character;
}

static void put_field(struct output *output, const struct conversion *conversion,
                      const char *prefix, const char *text, int length)
{
    int padding = conversion->width - (int)strlen(prefix) - length;

    put(output, ' ', conversion->left || conversion->zeros ? 0 : padding);
    for (; *prefix; prefix++)
        put(output, *prefix, 1);
    put(output, '0', conversion->zeros && !conversion->left ? padding : 0);
    for (int i = 0; i < length; i++)
        put(output, text[i], 1);
    put(output, ' ', conversion->left ? padding : 0);
}

/* Writes at least `least` digits just before `end`, and returns the first. */
static char *digits_before(char *end, unsigned long long value, const char *alphabet, int least)
{
    for (size_t base = strlen(alphabet); value || least > 0; value /= base, least--)
        *--end = alphabet[value % base];
    return end;
}

static void put_integer(struct output *output, const struct conversion *conversion,
                        const char *prefix, unsigned long long value, const char *alphabet)
{
    char text[MOST_DIGITS], *end = text + sizeof text;
    int least = conversion->precision < 0 ? 1 : conversion->precision;
    const char *start =
        digits_before(end, value, alphabet, least < MOST_DIGITS ? least : MOST_DIGITS);

    put_field(output, conversion, prefix, start, end - start);
}

/* Adding 2^63 to a long double and taking it away again rounds it to a whole number. */
static void put_fraction(struct output *output, const struct conversion *conversion, double value)
{
    const char *sign = value < 0 ? "-" : conversion->sign;
    long double size = value < 0 ? -value : value;
    int decimals = conversion->precision < 0 ? 6 : conversion->precision;
    char text[MOST_DIGITS], *end = text + sizeof text, *start = end;
    unsigned long long scale = 1;

    if (!(size < 0x1p63L)) {
        const char *word = __builtin_isnan(value) ? "nan" : __builtin_isinf(value) ? "inf" : "huge";

        put_field(output, conversion, sign, word, (int)strlen(word));
        return;
    }
    decimals = decimals < MOST_DECIMALS ? decimals : MOST_DECIMALS;
    for (int i = 0; i < decimals; i++)
        scale *= 10;

    unsigned long long whole = decimals ? (unsigned long long)size : 0;
    unsigned long long rest = (unsigned long long)((size - whole) * scale + 0x1p63L - 0x1p63L);
    if (decimals) {
        start = digits_before(end, rest % scale, "0123456789", decimals);
        *--start = '.';
    }
    start = digits_before(start, whole + rest / scale, "0123456789", 1);
    put_field(output, conversion, sign, start, end - start);
}

static int read_number(const char **pattern, va_list *arguments)
{
    int number = 0;

    if (**pattern == '*') {
        ++*pattern;
        return va_arg(*arguments, int);
    }
    for (; **pattern >= '0' && **pattern <= '9'; ++*pattern)
        number = number * 10 + (**pattern - '0');
    return number;
}

/* Reads what stands between the % and the conversion's letter. */
static struct conversion read_conversion(const char **pattern, va_list *arguments)
{
    struct conversion conversion = {.sign = "", .precision = -1};

    for (; **pattern && strchr("-0#+ ", **pattern); ++*pattern) {
        conversion.left |= **pattern == '-';
        conversion.zeros |= **pattern == '0';
        conversion.alternate |= **pattern == '#';
        if (**pattern == '+' || (**pattern == ' ' && !*conversion.sign))
            conversion.sign = **pattern == '+' ? "+" : " ";
    }
    conversion.width = read_number(pattern, arguments);
    conversion.left |= conversion.width < 0;
    conversion.width = abs(conversion.width);
    if (**pattern == '.') {
        ++*pattern;
        conversion.precision = read_number(pattern, arguments);
    }
    for (; **pattern && strchr("hljzt", **pattern); ++*pattern)
        conversion.longs += **pattern == 'j' ? 2 : **pattern == 'l';
    return conversion;
}

static void convert(struct output *output, const struct conversion *conversion, char letter,
                    va_list *arguments)
{
    bool wide = conversion->longs > 1;

    if (letter == 'd' || letter == 'i') {
        long long value = wide ? va_arg(*arguments, long long) : va_arg(*arguments, int);

        put_integer(output, conversion, value < 0 ? "-" : conversion->sign,
                    value < 0 ? -(unsigned long long)value : (unsigned long long)value,
                    "0123456789");
    } else if (strchr("uoxXp", letter)) {
        unsigned long long value =
            wide ? va_arg(*arguments, unsigned long long) : va_arg(*arguments, unsigned);
        const char *prefix = letter == 'u' ? "" : letter == 'o' ? "0" : letter == 'X' ? "0X" : "0x";
        const char *alphabet = letter == 'u'   ? "0123456789"
                               : letter == 'o' ? "01234567"
                               : letter == 'X' ? "0123456789ABCDEF"
                                               : "0123456789abcdef";

        put_integer(output, conversion,
                    letter == 'p' || (conversion->alternate && value) ? prefix : "", value,
                    alphabet);
    } else if (strchr("fFeEgG", letter)) {
        put_fraction(output, conversion, va_arg(*arguments, double));
    } else if (letter == 's') {
        const char *text = va_arg(*arguments, const char *);
        int length = 0;

        while (length != conversion->precision && text[length])
            length++;
        put_field(output, conversion, "", text, length);
    } else {
        char character = letter == 'c' ? (char)va_arg(*arguments, int) : letter;

        put_field(output, conversion, "", &character, 1);
    }
}

static int print(struct output *output, const char *pattern, va_list arguments)
{
    va_list rest;

    va_copy(rest, arguments);
    while (*pattern) {
        if (*pattern++ != '%') {
            put(output, pattern[-1], 1);
            continue;
        }

        struct conversion conversion = read_conversion(&pattern, &rest);
        if (*pattern)
            convert(output, &conversion, *pattern++, &rest);
    }
    va_end(rest);
    return (int)output->length;
}

int vfprintf(FILE *stream, const char *pattern, va_list arguments)
{
    return print(&(struct output){.stream = stream}, pattern, arguments);
}

int vsnprintf(char *text, size_t size, const char *pattern, va_list arguments)
{
    size_t length = print(&(struct output){.text = text, .size = size}, pattern, arguments);

    if (size)
        text[length < size ? length : size - 1] = '\0';
    return (int)length;
}

/* The body of a function that hands its variable arguments to `function`. */
#define RETURN_WITH_ARGUMENTS(function, ...)                                                       \
    va_list arguments;                                                                             \
    va_start(arguments, pattern);                                                                  \
    int length = function(__VA_ARGS__, pattern, arguments);                                        \
    va_end(arguments);                                                                             \
    return length

int printf(const char *pattern, ...)
{
    RETURN_WITH_ARGUMENTS(vfprintf, stdout);
}

int fprintf(FILE *stream, const char *pattern, ...)
{
    RETURN_WITH_ARGUMENTS(vfprintf, stream);
}

int sprintf(char *text, const char *pattern, ...)
{
    RETURN_WITH_ARGUMENTS(vsnprintf, text, __SIZE_MAX__);
}

int snprintf(char *text, size_t size, const char *pattern, ...)
{
    RETURN_WITH_ARGUMENTS(vsnprintf, text, size);
}
