#pragma once

#include <stddef.h>

#define EXIT_SUCCESS 0
#define EXIT_FAILURE 1
#define RAND_MAX     0x7fffffff

void *malloc(size_t size);
void *calloc(size_t count, size_t size);
void free(void *memory);

_Noreturn void exit(int status);
_Noreturn void abort(void);

long strtol(const char *text, char **end, int base);
long atol(const char *text);
int atoi(const char *text);
int abs(int number);

/* The numbers are not the same as glibc's. */
int rand(void);
void srand(unsigned seed);
