#include "lib/replay/scan.h"

#include "lib/macros.h"
#include "lib/string.h"

#define NO_BREAK_SPACE  "\xc2\xa0"
#define BYTE_ORDER_MARK "\xef\xbb\xbf" /* in the middle, where two files were joined */

#define DIGIT(character, value) [character] = ((value) + 1)
#define SEPARATOR(character)    [character] = CHARACTER_SEPARATOR

/* clang-format off */
const uint8_t character_kinds[256] = {
    DIGIT('0', 0), DIGIT('1', 1), DIGIT('2', 2), DIGIT('3', 3), DIGIT('4', 4),
    DIGIT('5', 5), DIGIT('6', 6), DIGIT('7', 7), DIGIT('8', 8), DIGIT('9', 9),
    DIGIT('a', 10), DIGIT('b', 11), DIGIT('c', 12), DIGIT('d', 13), DIGIT('e', 14), DIGIT('f', 15),
    DIGIT('A', 10), DIGIT('B', 11), DIGIT('C', 12), DIGIT('D', 13), DIGIT('E', 14), DIGIT('F', 15),
    SEPARATOR(' '), SEPARATOR('\t'), SEPARATOR(','), SEPARATOR(';'), SEPARATOR('|'),
    SEPARATOR('['), SEPARATOR(']'), SEPARATOR('('), SEPARATOR(')'), SEPARATOR('{'), SEPARATOR('}'),
    SEPARATOR('"'), SEPARATOR('\''), SEPARATOR('\f'), SEPARATOR(0x1a), /* DOS's end of file */
    ['\n'] = CHARACTER_LINE_END, ['\r'] = CHARACTER_LINE_END,
    ['#'] = CHARACTER_SPECIAL, ['/'] = CHARACTER_SPECIAL,
    [0xc2] = CHARACTER_SPECIAL, [0xef] = CHARACTER_SPECIAL,
};
/* clang-format on */

const char *find_line_end(const char *at)
{
    while (!at_line_end(at))
        at++;
    return at;
}

const char *find_word_end(const char *at)
{
    while (!at_word_end(at))
        at++;
    return at;
}

/* Such a cell stands where a reference should, so it mustn't pass for a comment. */
static bool is_spreadsheet_error(const char *at)
{
    static const char *const errors[] = {"#N/A",   "#DIV/0!", "#REF!", "#VALUE!",
                                         "#NAME?", "#NULL!",  "#NUM!"};

    for (size_t i = 0; i < COUNT_OF(errors); i++)
        if (!strncmp(at, errors[i], strlen(errors[i])))
            return true;
    return false;
}

const char *skip_special(const char *at)
{
    if ((at[0] == '#' && !is_spreadsheet_error(at)) || !strncmp(at, "//", 2))
        return find_line_end(at);
    if (!strncmp(at, NO_BREAK_SPACE, 2))
        return at + 2;
    return strncmp(at, BYTE_ORDER_MARK, 3) ? at : at + 3;
}
