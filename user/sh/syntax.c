#include "user/sh/syntax.h"

#include "lib/format.h"
#include "lib/macros.h"
#include "lib/string.h"
#include "user/lib/malloc.h"
#include "user/sh/shell.h"

#define NUMBER_SIZE 12

static bool is_one_of(char character, const char *set)
{
    return character && strchr(set, character);
}

static char *put(char *out, char character)
{
    if (out)
        *out++ = character;
    return out;
}

static char *put_variable(char *out, char name)
{
    int value = name == '?' ? shell.status : name == '$' ? shell.pid : shell.last_job;

    if (out && (value || name == '?'))
        out += format(out, NUMBER_SIZE, "%d", value);
    return out;
}

/* Returns the word's end, or NULL if it has none. Unless `out` is NULL, expands it there. */
static const char *scan_word(const char *text, char *out)
{
    char quote = 0;

    for (; *text && (quote || !is_one_of(*text, " \t\r\n|&;<>()`")); text++) {
        if (quote ? *text == quote : is_one_of(*text, "'\"")) {
            quote = quote ? '\0' : *text;
        } else if (*text == '$' && quote != '\'' && is_one_of(text[1], "?!$")) {
            out = put_variable(out, *++text);
        } else if (*text == '\\' && (!quote || (quote == '"' && is_one_of(text[1], "\"\\$`\n")))) {
            if (!*++text)
                return NULL;
            if (*text != '\n')
                out = put(out, *text);
        } else {
            out = put(out, *text);
        }
    }
    put(out, '\0');
    return quote ? NULL : text;
}

static const char *skip_blanks(const char *text)
{
    while (is_one_of(*text, " \t\r") || !strncmp(text, "\\\n", 2))
        text += *text == '\\' ? 2 : 1;
    if (*text == '#')
        while (*text && *text != '\n')
            text++;
    return text;
}

struct token token_at(const char *text)
{
    /* Where one starts another, the longer is first. */
    static const struct {
        char text[3];
        enum token_kind kind;
    } operators[] = {
        {"&&", TOKEN_AND},        {"||", TOKEN_OR},         {">>", TOKEN_REDIRECT},
        {">&", TOKEN_REDIRECT},   {">", TOKEN_REDIRECT},    {"<", TOKEN_REDIRECT},
        {"|", TOKEN_PIPE},        {"&", TOKEN_BACKGROUND},  {";", TOKEN_SEMICOLON},
        {"\n", TOKEN_NEWLINE},    {"(", TOKEN_UNSUPPORTED}, {")", TOKEN_UNSUPPORTED},
        {"`", TOKEN_UNSUPPORTED},
    };
    const char *start = skip_blanks(text);

    if (!*start)
        return (struct token){TOKEN_END, start, start};
    text = start + (is_one_of(*start, "0123456789") && is_one_of(start[1], "<>"));
    for (size_t i = 0; i < COUNT_OF(operators); i++) {
        size_t length = strlen(operators[i].text);

        if (!strncmp(text, operators[i].text, length))
            return (struct token){operators[i].kind, start, text + length};
    }
    text = scan_word(start, NULL);
    return (struct token){text ? TOKEN_WORD : TOKEN_UNFINISHED, start, text};
}

struct token token_after_newlines(const char *text)
{
    struct token token = token_at(text);

    while (token.kind == TOKEN_NEWLINE)
        token = token_at(token.end);
    return token;
}

struct token token_find(const char *text, enum token_kind least)
{
    struct token token = token_at(text);

    while (token.kind < least)
        token = token.kind >= TOKEN_PIPE ? token_after_newlines(token.end) : token_at(token.end);
    return token;
}

bool token_is(struct token token, const char *text)
{
    size_t length = strlen(text);

    return (size_t)(token.end - token.start) == length && !strncmp(token.start, text, length);
}

char *token_expand(struct token word)
{
    size_t size = 1;

    for (const char *next = word.start; next < word.end; next++)
        size += *next == '$' ? NUMBER_SIZE : 1;

    char *expansion = allocate(size);
    scan_word(word.start, expansion);
    return expansion;
}

static bool may_follow(enum token_kind previous, enum token_kind kind)
{
    if (previous == TOKEN_REDIRECT)
        return kind == TOKEN_WORD;
    if (kind >= TOKEN_PIPE && kind <= TOKEN_SEMICOLON)
        return previous == TOKEN_WORD;
    return kind != TOKEN_UNSUPPORTED;
}

enum syntax syntax_check(const char *text, struct token *culprit)
{
    for (enum token_kind previous = TOKEN_NEWLINE; previous != TOKEN_END;) {
        bool needs_command = previous >= TOKEN_PIPE && previous <= TOKEN_OR;

        *culprit = needs_command ? token_after_newlines(text) : token_at(text);
        if (culprit->kind == TOKEN_UNFINISHED || (needs_command && culprit->kind == TOKEN_END))
            return SYNTAX_UNFINISHED;
        if (!may_follow(previous, culprit->kind))
            return SYNTAX_BAD;
        previous = culprit->kind;
        text = culprit->end;
    }
    return SYNTAX_GOOD;
}
