/*
 *     line     = { list (";" | "&" | newline) } [ list ]
 *     list     = pipeline { ("&&" | "||") pipeline }
 *     pipeline = [ "time" ] command { "|" command }
 *     command  = ( word | redirection word )...
 *
 * There is no tree. The text is checked once, and then run straight from its tokens.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>

/* Operators are in order of how much they end: a command, a pipeline, a list, everything. */
enum token_kind {
    TOKEN_WORD,
    TOKEN_REDIRECT, /* <, >, >> or >&, perhaps after a digit */
    TOKEN_PIPE,
    TOKEN_AND,
    TOKEN_OR,
    TOKEN_BACKGROUND,
    TOKEN_SEMICOLON,
    TOKEN_NEWLINE,
    TOKEN_END,
    TOKEN_UNFINISHED,  /* an open quote, or a backslash with nothing after it */
    TOKEN_UNSUPPORTED, /* what a larger shell would take for a subshell */
};

struct token {
    enum token_kind kind;
    const char *start, *end;
};

/* The first token at or after `text`. */
struct token token_at(const char *text);

/* The same, but past any newlines, as where a command must come. */
struct token token_after_newlines(const char *text);

/* The first operator of kind `least` or a later one. */
struct token token_find(const char *text, enum token_kind least);

bool token_is(struct token token, const char *text);

/* A word without its quotes, and with $?, $! and $$ replaced. The caller frees it. */
char *token_expand(struct token word);

enum syntax {
    SYNTAX_GOOD,
    SYNTAX_UNFINISHED,
    SYNTAX_BAD
};

/* For SYNTAX_BAD, `culprit` is the token that doesn't belong. */
enum syntax syntax_check(const char *text, struct token *culprit);
