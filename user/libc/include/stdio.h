/* The three standard streams. Output is written a line at a time. */
#pragma once

#include <stdarg.h>
#include <stddef.h>

#define EOF (-1)

typedef struct stream FILE;
extern FILE *const stdin, *const stdout, *const stderr;

/* Conversions: d i u o x X c s p f %. Both %e and %g print as %f does. */
int printf(const char *pattern, ...) __attribute__((format(printf, 1, 2)));
int fprintf(FILE *stream, const char *pattern, ...) __attribute__((format(printf, 2, 3)));
int sprintf(char *text, const char *pattern, ...) __attribute__((format(printf, 2, 3)));
int snprintf(char *text, size_t size, const char *pattern, ...)
    __attribute__((format(printf, 3, 4)));
int vfprintf(FILE *stream, const char *pattern, va_list arguments);
int vsnprintf(char *text, size_t size, const char *pattern, va_list arguments);

int fputc(int character, FILE *stream);
int fputs(const char *text, FILE *stream);
int putchar(int character);
int puts(const char *line);
int fflush(FILE *stream);
void perror(const char *what);

int fgetc(FILE *stream);
char *fgets(char *line, int size, FILE *stream);
int getchar(void);
